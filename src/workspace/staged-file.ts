/** The next version of a file, written in full beside it. Putting it in place is then a rename, which needs no space. */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";

const temporaryIn = (folder: string): string => join(folder, `.shellshift-${randomUUID()}.tmp`);

export class StagedFile {
  private constructor(
    private readonly temporary: string,
    private readonly location: string,
  ) {}

  /** It gets the mode and, where allowed, the owner of the file that it is to replace. */
  static write(location: string, bytes: Buffer | string): StagedFile {
    const old = fs.statSync(location, { throwIfNoEntry: false });
    const staged = new StagedFile(temporaryIn(dirname(location)), location);
    const descriptor = fs.openSync(staged.temporary, "wx", old ? 0o600 : 0o666);
    try {
      fs.writeFileSync(descriptor, bytes);
      if (old) copyOwnerAndMode(descriptor, old);
      fs.fsyncSync(descriptor);
      return staged;
    } catch (error) {
      staged.discard();
      throw error;
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** The file as it is now, for putting back later. `backupFolder` is a folder that is out of the way, if there is one. */
  static backUp(location: string, backupFolder: string | undefined): StagedFile {
    for (const folder of [backupFolder ?? [], dirname(location)].flat()) {
      try {
        const backup = new StagedFile(temporaryIn(folder), location);
        fs.linkSync(location, backup.temporary);
        return backup;
      } catch {
        // The folder is on another file system, or on one that has no hard links.
      }
    }
    return StagedFile.write(location, fs.readFileSync(location));
  }

  publish(): void {
    fs.renameSync(this.temporary, this.location);
  }

  discard(): void {
    fs.rmSync(this.temporary, { force: true });
  }
}

function copyOwnerAndMode(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away. An editor's save would make it ours too.
  }
  fs.fchmodSync(descriptor, mode & 0o7777);
}
