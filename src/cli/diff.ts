import { patchOf } from "../report/patch.ts";
import { extentOf } from "../report/summary.ts";
import { terminalPatch } from "../report/terminal-patch.ts";
import { changesForGitApply } from "../workspace/git/stored-changes.ts";
import { nextSteps } from "./next-steps.ts";
import type { SharedOptions } from "./options.ts";
import { Run } from "./run.ts";

export async function diff(paths: string[], options: SharedOptions): Promise<void> {
  const run = await Run.start(paths, options, "seen by git");
  const outcome = await run.plan({ verdictsOnly: true });
  const paint = run.terminal.paintResults;
  const forPeople = process.stdout.isTTY || paint.isColorSupported;
  run.terminal.print(
    forPeople
      ? terminalPatch(outcome.changes, paint)
      : patchOf(run.readsGitFiles ? changesForGitApply(run.workspace.root, outcome.changes) : outcome.changes),
  );
  run.warnOfUncommitted(outcome);
  run.summarise(outcome, [`Would make ${extentOf(outcome)}.`, ...nextSteps("diff", outcome, run)]);
}
