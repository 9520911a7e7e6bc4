/** What `--commit` needs of a repository. */
import { Failure } from "#util";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { commitNamed, gitAuthor, gitFolder } from "./git.ts";
import { modifiedPaths } from "./status.ts";

/** What git keeps in its folder during an operation, and the command that began it. The first that is found counts. */
const OPERATIONS = [
  ["rebase-apply/applying", "git am"],
  ["rebase-apply", "git rebase"],
  ["rebase-merge", "git rebase"],
  ["MERGE_HEAD", "git merge"],
  ["CHERRY_PICK_HEAD", "git cherry-pick"],
  ["REVERT_HEAD", "git revert"],
  ["sequencer", "git cherry-pick or git revert"],
  ["BISECT_LOG", "git bisect"],
] as const;

function unfinishedOperation(root: string): string | undefined {
  const folder = gitFolder(root);
  // With the reftable format, these two are references and not files.
  const isReference = (name: string): boolean => /^(CHERRY|REVERT)/.test(name) && commitNamed(root, name) !== undefined;
  return OPERATIONS.find(([name]) => existsSync(join(folder, name)) || isReference(name))?.[1];
}

/** Gives the commit to build on. */
export function requireReadyToCommit(root: string, inGit: boolean): string {
  if (!inGit) throw new Failure("--commit needs a git repository");
  const operation = unfinishedOperation(root);
  if (operation) throw new Failure(`${operation} is not finished: complete or abort it before --commit`);
  const head = commitNamed(root, "HEAD");
  if (!head) throw new Failure("--commit needs a commit to build on, and this branch has none");
  const [changed] = [...modifiedPaths(root), ...modifiedPaths(root, "--cached")];
  if (changed) throw new Failure(`${changed} has uncommitted changes: commit or stash them before --commit`);
  if (!gitAuthor(root))
    throw new Failure("git does not know who you are: set user.name and user.email before --commit");
  return head;
}
