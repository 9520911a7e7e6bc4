/** How the work tree stands against what git has stored. */
import { distinct } from "#util";
import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { commitNamed, gitRecords } from "./git.ts";
import { hashFiles, indexEntries, isRegular } from "./objects.ts";

/** The tracked files that git sees to differ from a commit, or with none from the index. */
export function modifiedPaths(root: string, ...commit: string[]): string[] {
  return gitRecords(root, ["diff", "--name-only", "-z", "--no-renames", "--ignore-submodules=dirty", ...commit, "--"]);
}

/** The files whose changes git does not see, because of `--skip-worktree` or `--assume-unchanged`. */
export function hiddenChanges(root: string): string[] {
  const flagged = [...indexEntries(root)].filter(
    ([path, entry]) =>
      entry.flags.length > 0 &&
      isRegular(entry) &&
      existsSync(join(root, path)) &&
      lstatSync(join(root, path)).isFile(),
  );
  const paths = flagged.map(([path]) => path);
  // A file that is stored with CRLF matches only before conversion, and one that is converted matches only after.
  const [raw, converted] = [hashFiles(root, paths, ["--no-filters"]), hashFiles(root, paths, [])];
  return flagged
    .filter(([, { blob }], index) => blob !== raw[index] && blob !== converted[index])
    .map(([path]) => path);
}

/** The tracked files whose text in the work tree is not that of the last commit, whether git sees it or not. */
export function uncommittedPaths(root: string): string[] {
  const seen = commitNamed(root, "HEAD") ? modifiedPaths(root, "HEAD") : modifiedPaths(root);
  return distinct([...seen, ...hiddenChanges(root)]);
}
