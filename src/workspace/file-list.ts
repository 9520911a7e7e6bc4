import { type Dirent, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { gitRecords } from "./git/git.ts";
import { type GivenPaths } from "./given-paths.ts";
import { isUnder } from "./paths.ts";

const VERSION_CONTROL = new Set([".git", ".hg", ".svn"]);

/** The names of files, from git where there is a repository. */
export class FileList {
  private known: string[] | undefined;

  constructor(
    private readonly paths: GivenPaths,
    /** Files that count as tracked, though the index may not hold them. */
    private readonly others: readonly string[],
    private readonly onUnreadable: (folder: string, error: unknown) => void,
  ) {}

  /** Tracked files, and untracked ones that are not ignored. Outside git there are none. */
  inGit(): string[] {
    const { root, inGit } = this.paths;
    const list = (): string[] => gitRecords(root, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    return (this.known ??= inGit ? [...list().map((path) => path.replace(/\/$/, "")), ...this.others] : []);
  }

  /** A folder of which git lists nothing is ignored, and was asked for all the same. */
  under(folder: string): string[] {
    const listed = this.inGit().filter((path) => isUnder(path, folder));
    return listed.length > 0 || (this.paths.inGit && folder === "") ? listed : this.walk(folder);
  }

  /** Links to folders are not followed, so no loop is possible. */
  private walk(folder: string): string[] {
    return this.entries(folder).flatMap((entry) => {
      if (VERSION_CONTROL.has(entry.name)) return [];
      const path = posix.join(folder, entry.name);
      return entry.isDirectory() ? this.walk(path) : [path];
    });
  }

  private entries(folder: string): Dirent[] {
    try {
      return readdirSync(join(this.paths.root, folder), { withFileTypes: true });
    } catch (error) {
      this.onUnreadable(folder, error);
      return [];
    }
  }
}
