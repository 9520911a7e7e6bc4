/** Commits made beside the work tree and the index, which change only once all of them exist. */
import type { FileChange, Step } from "../engine/plan.ts";
import { commitMessage } from "../report/commit-message.ts";
import { Failure } from "./failure.ts";
import { git, gitAuthor } from "./git.ts";
import { withScratchFile } from "./scratch.ts";

/** Gives the commit to build on. */
export function requireCleanTree(root: string, inGit: boolean): string {
  if (!inGit) throw new Failure("--commit needs a git repository");
  const status = git(root, [
    "status",
    "--porcelain=v2",
    "--branch",
    "--untracked-files=no",
    "--ignore-submodules=dirty",
  ]);
  if (/^[^#\n]/m.test(status))
    throw new Failure("the work tree has uncommitted changes: commit or stash them before --commit");
  const head = /^# branch\.oid (\w+)$/m.exec(status)?.[1];
  if (!head) throw new Failure("--commit needs a commit to build on, and this branch has none");
  if (!gitAuthor(root))
    throw new Failure("git does not know who you are: set user.name and user.email before --commit");
  return head;
}

/** Expects the work tree to hold the result of the last step already. */
export function commitSteps(root: string, base: string, steps: readonly Step[]): void {
  const modes = new Map(
    Array.from(git(root, ["ls-tree", "-rz", base]).matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g), ([, mode, blob, path]) => [
      path,
      { mode, blob },
    ]),
  );
  const entryOf = (path: string, blob = modes.get(path)?.blob ?? ""): string =>
    `${modes.get(path)?.mode ?? ""} ${blob}\t${path}\0`;
  const blobOf = ({ path, after }: FileChange): string =>
    git(root, ["hash-object", "-w", "--stdin", `--path=${path}`], { input: after.encode() }).trim();
  const setEntries = (entries: string[], env?: Record<string, string>): void =>
    void git(root, ["update-index", "-z", "--index-info"], { input: entries.join(""), env });
  const signing =
    git(root, ["config", "--type=bool", "--default=false", "commit.gpgSign"]).trim() === "true" ? ["-S"] : [];
  const entries = steps.map(({ changes }) => changes.map((change) => entryOf(change.path, blobOf(change))));

  const tip = withScratchFile((index) => {
    const env = { GIT_INDEX_FILE: index };
    git(root, ["read-tree", base], { env });
    return steps.reduce((parent, step, number) => {
      setEntries(entries[number] ?? [], env);
      const { subject, body } = commitMessage(step);
      const tree = git(root, ["write-tree"], { env }).trim();
      return git(root, ["commit-tree", ...signing, "-p", parent, tree], { input: `${subject}\n\n${body}` }).trim();
    }, base);
  });

  setEntries(entries.flat());
  try {
    git(root, ["update-ref", "-m", "shellshift apply --commit", "HEAD", tip, base]);
  } catch (error) {
    setEntries(steps.flatMap(({ changes }) => changes.map(({ path }) => entryOf(path))));
    throw error;
  }
  try {
    git(root, ["update-index", "-q", "--refresh"]);
  } catch {
    // The commits are made. Git refreshes its record of the files' times again when it next needs it.
  }
}
