import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { kindByName } from "./classify.ts";
import { causeOf, codeOf } from "./failure.ts";
import { isOutside, relativeTo } from "./roots.ts";
import { contentOnDisk, SourceFile } from "./source-file.ts";

/** What a path turned out to be. With neither a file nor a reason, it is nothing worth a word. */
export interface Entry {
  /** For a link within the tree, the file that it leads to, under that file's own path. */
  file?: SourceFile;
  skipped?: string;
  unreadable?: string;
  leavesTree?: boolean;
}

/** Most texts are needed several times. Past this many bytes, they are read again each time. */
const MOST_KEPT_BYTES = 20_000_000;

/** Looks at each path once. Only regular files are ever opened, so a FIFO cannot block the run. */
export class Disk {
  private readonly entries = new Map<string, Entry>();
  private room = MOST_KEPT_BYTES;
  private readonly mayKeep = (size: number): boolean => size <= this.room && (this.room -= size) >= 0;

  constructor(
    private readonly root: string,
    private readonly presumedScripts: ReadonlySet<string>,
  ) {}

  entry(path: string): Entry {
    let entry = this.entries.get(path);
    if (!entry) this.entries.set(path, (entry = this.inspect(path)));
    return entry;
  }

  private inspect(path: string): Entry {
    const location = join(this.root, path);
    const ifScript = (skipped: string): Entry =>
      kindByName(path) || this.presumedScripts.has(path) ? { skipped } : {};
    try {
      let stats = lstatSync(location);
      const isLink = stats.isSymbolicLink();
      if (isLink) {
        const target = relativeTo(this.root, realpathSync(location));
        if (!isOutside(target)) return { file: this.entry(target).file };
        stats = statSync(location);
      }
      if (stats.isDirectory()) {
        return !isLink && existsSync(join(location, ".git"))
          ? { skipped: "it is a submodule or another repository: run shellshift in it" }
          : {};
      }
      if (!stats.isFile()) return ifScript("it is not a regular file");
      return {
        file: new SourceFile(path, contentOnDisk(location, stats), this.presumedScripts.has(path), this.mayKeep),
        leavesTree: isLink,
      };
    } catch (error) {
      const code = codeOf(error);
      if (code === "ELOOP") return ifScript("it is a loop of links");
      if (code !== "ENOENT" && code !== "ENOTDIR") return { unreadable: causeOf(error) };
      if (path.includes("\ufffd")) return ifScript("its name is not valid UTF-8");
      return code === "ENOENT" && lstatSync(location, { throwIfNoEntry: false })
        ? ifScript("it is a link to nothing")
        : {};
    }
  }
}
