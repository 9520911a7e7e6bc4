import { causeOf, errorCodeOf } from "#util";
import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { kindByName } from "./classify.ts";
import { type Content, contentOnDisk } from "./content.ts";
import { isOutside, relativeTo } from "./paths.ts";
import { type SourceFile } from "./source-file.ts";

/** What a path turned out to be. With neither a file nor a reason, it is nothing worth a word. */
interface Entry {
  /** For a link within the tree, the file that it leads to, under that file's own path. */
  file?: SourceFile;
  skipped?: string;
  unreadable?: string;
  leavesTree?: boolean;
  /** Nothing is there, or only a link to nothing. */
  absent?: boolean;
}

/** Looks at each path once. Only regular files are ever opened, so a FIFO cannot block the run. */
export class Disk {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly root: string,
    private readonly presumedScripts: ReadonlySet<string>,
    private readonly fileOf: (path: string, content: Content) => SourceFile,
    /** What is read in place of some files, whatever is on disk. */
    private readonly standIns: ReadonlyMap<string, Content>,
  ) {}

  entry(path: string): Entry {
    let entry = this.entries.get(path);
    if (!entry) this.entries.set(path, (entry = this.inspect(path)));
    return entry;
  }

  private inspect(path: string): Entry {
    const standIn = this.standIns.get(path);
    if (standIn) return { file: this.fileOf(path, standIn) };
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
      return { file: this.fileOf(path, contentOnDisk(location, stats)), leavesTree: isLink };
    } catch (error) {
      const code = errorCodeOf(error);
      if (code === "ELOOP") return ifScript("it is a loop of links");
      if (code !== "ENOENT" && code !== "ENOTDIR") return { unreadable: causeOf(error) };
      if (path.includes("\ufffd")) return ifScript("its name is not valid UTF-8");
      const dangles = code === "ENOENT" && lstatSync(location, { throwIfNoEntry: false });
      return { absent: true, ...(dangles ? ifScript("it is a link to nothing") : {}) };
    }
  }
}
