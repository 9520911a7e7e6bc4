import { attempt, causeOf, ChangedOnDisk, yieldToEventLoop } from "#util";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import type { FileChange } from "../text/file-change.ts";
import { StagedFile } from "./staged-file.ts";

interface Touched {
  path: string;
  location: string;
  original: Buffer;
  /** What the file holds, unless someone else has written to it. */
  current: Buffer;
  /** Made before the first change, so that undoing works on a full disk. */
  backup?: StagedFile;
}

/** Changes files all together, and can put them back until it is told to keep them. */
export class WorkTree {
  /** Files whose other names still hold the old text, as a rename replaces only one. */
  readonly hardLinked = new Set<string>();
  private readonly touched = new Map<string, Touched>();
  private staged: { file: Touched; bytes: Buffer; next: StagedFile }[] = [];

  /** `backupFolder` is a folder for the backups, where the command given to `--verify` does not meet them. */
  constructor(
    private readonly root: string,
    private readonly backupFolder?: string,
  ) {}

  /** Makes the tree the original with just these changes. If it throws, `restore` undoes any part that was done. */
  async write(changes: readonly FileChange[]): Promise<void> {
    const wanted = new Map(changes.map(({ path, after }) => [path, after.encode()]));
    for (const { path, before } of changes.filter(({ path }) => !this.touched.has(path))) {
      const original = before.encode();
      const location = attempt("read", path, () => realpathSync(join(this.root, path)));
      this.touched.set(path, { path, location, original, current: original });
    }
    for (const file of this.touched.values()) this.stage(file, wanted.get(file.path) ?? file.original);
    // From here the renames follow with no pause between them.
    await yieldToEventLoop();
    for (const file of this.touched.values()) assertUntouched(file);
    for (const { file, bytes, next } of this.staged) {
      attempt("write", file.path, () => next.publish());
      file.current = bytes;
    }
    this.staged = [];
  }

  /** Gives a sentence for each file that could not be put back. What someone else wrote is never overwritten. */
  restore(): string[] {
    const problems = [...this.touched.values()].flatMap((file) => {
      if (file.current.equals(file.original)) return [];
      try {
        assertUntouched(file);
        file.backup?.publish();
        return [];
      } catch (error) {
        return [`${file.path} was not put back: ${causeOf(error)}`];
      }
    });
    this.keep();
    return problems;
  }

  /** Leaves the files as they are now, and removes the backups. */
  keep(): void {
    for (const { next } of this.staged) next.discard();
    for (const { backup } of this.touched.values()) backup?.discard();
    this.staged = [];
    this.touched.clear();
  }

  private stage(file: Touched, bytes: Buffer): void {
    if (bytes.equals(file.current)) return;
    attempt("write", file.path, () => {
      if (!file.backup && statSync(file.location).nlink > 1) this.hardLinked.add(file.path);
      file.backup ??= StagedFile.backUp(file.location, this.backupFolder);
      this.staged.push({ file, bytes, next: StagedFile.write(file.location, bytes) });
    });
  }
}

function assertUntouched({ path, location, current }: Touched): void {
  if (!attempt("read", path, () => readFileSync(location)).equals(current)) throw new ChangedOnDisk(path);
}
