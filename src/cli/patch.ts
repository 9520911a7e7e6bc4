import { Failure } from "#util";
import type { Step } from "../engine/plan.ts";
import { mailsOf } from "../report/mailbox.ts";
import { printable } from "../report/printable.ts";
import { plural } from "../report/style.ts";
import { extentOf } from "../report/summary.ts";
import type { FileChange } from "../text/file-change.ts";
import { gitAuthor } from "../workspace/git/git.ts";
import { changesToHead } from "../workspace/git/stored-changes.ts";
import { writeSeries } from "../workspace/output-files.ts";
import { asTyped, nextSteps } from "./next-steps.ts";
import type { PatchOptions } from "./options.ts";
import { Run } from "./run.ts";

/** `git am` wants an author even where git has been told of none. */
const NOBODY = "shellshift <shellshift@localhost>";

function authorIn(root: string, inGit: boolean): string {
  try {
    return gitAuthor(root) ?? NOBODY;
  } catch (error) {
    // Outside a repository, git need not be installed.
    if (inGit) throw error;
    return NOBODY;
  }
}

function stepsOnHead(root: string, steps: readonly Step[]): Step[] {
  const rebased = changesToHead(root, steps);
  const onHead = (change: FileChange): FileChange => {
    const found = rebased.get(change);
    if (found) return found;
    throw new Failure(
      `git stores ${change.path} encrypted by a filter, so a patch cannot change it: use apply --commit, or --exclude it`,
    );
  };
  return steps.map((step) => ({ ...step, changes: step.changes.map(onHead) }));
}

export async function patch(paths: string[], options: PatchOptions): Promise<void> {
  const run = await Run.start(paths, options, "last commit");
  const outcome = await run.plan({ verdictsOnly: true });
  const { root, inGit } = run.workspace;
  const steps = run.readsGitFiles ? stepsOnHead(root, outcome.steps) : outcome.steps;
  const written = writeSeries(options.output, mailsOf(steps, authorIn(root, inGit), new Date()));
  run.warnOfUncommitted(outcome);
  run.terminal.print(written.map((path) => `${printable(path)}\n`).join(""));
  run.summarise(outcome, [
    `Wrote ${plural(written.length, "patch", "patches")} with ${extentOf(outcome)}.`,
    ...(written.length > 0 ? [`To commit them: git am ${asTyped(options.output.replace(/\/+$/, ""))}/*.patch`] : []),
    ...nextSteps("patch", outcome, run),
  ]);
}
