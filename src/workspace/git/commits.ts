/** Makes commits with git's plumbing. The branch and the index change only once all the commits exist. */
import { attempt } from "#util";
import { closeSync, copyFileSync, openSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Step } from "../../engine/plan.ts";
import { commitMessage } from "../../report/commit-message.ts";
import type { FileChange } from "../../text/file-change.ts";
import { withScratchFolder } from "../scratch.ts";
import { commitNamed, git, gitFolder, gitPath } from "./git.ts";
import { headEntries, HIDING_FLAGS, indexEntries, type IndexEntry } from "./objects.ts";
import { changesToHead } from "./stored-changes.ts";

/** Commits that no branch leads to yet. */
interface Commits {
  base: string;
  tip: string;
  /** The files that differ between the two, as the index is to hold them. */
  entries: Map<string, IndexEntry>;
}

function updateIndex(root: string, index: string, args: string[], records: readonly string[]): void {
  if (records.length === 0) return;
  const input = records.map((record) => `${record}\0`).join("");
  git(root, ["update-index", "-z", ...args], { input, env: { GIT_INDEX_FILE: index } });
}

function setEntries(root: string, index: string, entries: Commits["entries"]): void {
  const records = Array.from(entries, ([path, { mode, blob }]) => `${mode} ${blob}\t${path}`);
  updateIndex(root, index, ["--index-info"], records);
}

/** One commit for each step. `base` is the last commit. */
export function writeCommits(root: string, base: string, steps: readonly Step[]): Commits {
  const [committed, indexed] = [headEntries(root), indexEntries(root)];
  const rebased = changesToHead(root, steps);
  // Where a filter such as git-crypt stores something that is not the text, only that filter can make the new blob.
  const blobOf = (change: FileChange): string =>
    git(root, ["hash-object", "-w", "--stdin", rebased.has(change) ? "--no-filters" : `--path=${change.path}`], {
      input: (rebased.get(change) ?? change).after.encode(),
    });
  const signs = git(root, ["config", "--type=bool", "--default=false", "commit.gpgSign"]) === "true";
  const entries: Commits["entries"] = new Map();

  const tip = withScratchFolder((folder) => {
    const env = { GIT_INDEX_FILE: join(folder, "index") };
    git(root, ["read-tree", base], { env });
    return steps.reduce((parent, step) => {
      for (const change of step.changes) {
        const { path } = change;
        entries.set(path, {
          mode: committed.get(path)?.mode ?? "",
          blob: blobOf(change),
          flags: indexed.get(path)?.flags ?? [],
        });
      }
      setEntries(root, env.GIT_INDEX_FILE, entries);
      const { subject, body } = commitMessage(step);
      const tree = git(root, ["write-tree"], { env });
      return git(root, ["commit-tree", ...(signs ? ["-S"] : []), "-p", parent, tree], {
        input: `${subject}\n\n${body}`,
      });
    }, base);
  }, gitFolder(root));
  return { base, tip, entries };
}

/**
 * Moves the branch, as `git commit` does: the new index is written under git's lock, and is renamed into place after
 * the branch has moved. So a full disk stops it while there is nothing to undo. The work tree must match the tip.
 */
export function advanceBranch(root: string, { base, tip, entries }: Commits): void {
  const index = gitPath(root, "index");
  const locked = `${index}.lock`;
  attempt("create", locked, () => closeSync(openSync(locked, "wx")));
  try {
    attempt("write", locked, () => copyFileSync(index, locked));
    setEntries(root, locked, entries);
    git(root, ["update-index", "-q", "--refresh"], { env: { GIT_INDEX_FILE: locked } });
    for (const flag of HIDING_FLAGS) {
      const paths = [...entries].filter(([, { flags }]) => flags.includes(flag)).map(([path]) => path);
      updateIndex(root, locked, [flag, "--stdin"], paths);
    }
    git(root, ["update-ref", "-m", "shellshift apply --commit", "HEAD", tip, base]);
  } catch (error) {
    // A signal can end git after it has moved the branch.
    if (commitNamed(root, "HEAD") !== tip) {
      rmSync(locked, { force: true });
      throw error;
    }
  }
  renameSync(locked, index);
}
