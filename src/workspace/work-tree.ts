import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { FileChange } from "../engine/plan.ts";
import { causeOf, Failure } from "./failure.ts";

interface Touched {
  location: string;
  original: Buffer;
  /** What the file holds, unless someone else has written to it. */
  current: Buffer;
}

interface Staged {
  path: string;
  file: Touched;
  bytes: Buffer;
  temporary: string;
}

/** Changes files all together, and can put them back until it is told to keep them. */
export class WorkTree {
  /** Files whose other names still hold the old text, as a rename replaces only one. */
  readonly hardLinked = new Set<string>();
  private readonly touched = new Map<string, Touched>();
  private staged: Staged[] = [];

  constructor(private readonly root: string) {}

  /** Makes the tree the original with just these changes. If it throws, `restore` undoes any part that was done. */
  async write(changes: readonly FileChange[]): Promise<void> {
    const wanted = new Map(changes.map(({ path, after }) => [path, after.encode()]));
    for (const { path, before } of changes.filter(({ path }) => !this.touched.has(path))) {
      const original = before.encode();
      const location = attempt("read", path, () => fs.realpathSync(join(this.root, path)));
      this.touched.set(path, { location, original, current: original });
    }
    for (const [path, file] of this.touched) this.stage(path, file, wanted.get(path) ?? file.original);
    // A Ctrl-C that came while staging is heard here, and the renames then follow with no pause between them.
    await new Promise(setImmediate);
    for (const [path, file] of this.touched) assertUntouched(path, file);
    for (const staged of this.staged) rename(staged);
    this.staged = [];
  }

  /** Gives a sentence for each file that could not be put back. What someone else wrote is never overwritten. */
  restore(): string[] {
    this.discardStaged();
    const problems = [...this.touched].flatMap(([path, file]) => {
      if (file.current.equals(file.original)) return [];
      try {
        assertUntouched(path, file);
        this.stage(path, file, file.original);
        this.staged.forEach(rename);
        return [];
      } catch (error) {
        return [`${path} was not put back: ${causeOf(error)}`];
      } finally {
        this.discardStaged();
      }
    });
    this.touched.clear();
    return problems;
  }

  private stage(path: string, file: Touched, bytes: Buffer): void {
    if (bytes.equals(file.current)) return;
    const temporary = join(dirname(file.location), `.shellshift-${randomUUID()}.tmp`);
    attempt("write", path, () => {
      const stats = fs.statSync(file.location);
      if (stats.nlink > 1) this.hardLinked.add(path);
      const descriptor = fs.openSync(temporary, "wx", 0o600);
      this.staged.push({ path, file, bytes, temporary });
      try {
        fs.writeFileSync(descriptor, bytes);
        keepOwner(descriptor, stats);
        fs.fchmodSync(descriptor, stats.mode & 0o7777);
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }

  private discardStaged(): void {
    for (const { temporary } of this.staged) fs.rmSync(temporary, { force: true });
    this.staged = [];
  }
}

function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new Failure(`cannot ${verb} ${path}: ${causeOf(cause)}`, { cause });
  }
}

function assertUntouched(path: string, { location, current }: Touched): void {
  if (!attempt("read", path, () => fs.readFileSync(location)).equals(current))
    throw new Failure(`${path} changed after it was read`);
}

function rename({ path, file, bytes, temporary }: Staged): void {
  attempt("write", path, () => fs.renameSync(temporary, file.location));
  file.current = bytes;
}

function keepOwner(descriptor: number, { uid, gid }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away. An editor's save would make it ours too.
  }
}
