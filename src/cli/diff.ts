import { patchOf } from "../report/patch.ts";
import { extentOf } from "../report/summary.ts";
import { terminalPatch } from "../report/terminal-patch.ts";
import { nextSteps } from "./next-steps.ts";
import type { SharedOptions } from "./options.ts";
import { Run } from "./run.ts";

export async function diff(paths: string[], options: SharedOptions): Promise<void> {
  const run = await Run.start(paths, options);
  const outcome = await run.plan();
  const paint = run.terminal.paintResults;
  const forPeople = process.stdout.isTTY || paint.isColorSupported;
  run.terminal.print(forPeople ? terminalPatch(outcome.changes, paint) : patchOf(outcome.changes));
  run.summarise(outcome, [`Would make ${extentOf(outcome)}.`, ...nextSteps("diff", outcome, run)]);
}
