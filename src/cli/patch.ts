import { mailsOf } from "../report/mailbox.ts";
import { plural, printable } from "../report/style.ts";
import { extentOf } from "../report/summary.ts";
import { gitAuthor } from "../workspace/git.ts";
import { writeSeries } from "../workspace/output-files.ts";
import { asTyped, nextSteps } from "./next-steps.ts";
import type { PatchOptions } from "./options.ts";
import { Run } from "./run.ts";

/** `git am` wants an author even where git has been told of none. */
const NOBODY = "shellshift <shellshift@localhost>";

export async function patch(paths: string[], options: PatchOptions): Promise<void> {
  const run = await Run.start(paths, options, true);
  const outcome = await run.plan();
  const written = writeSeries(
    options.output,
    mailsOf(outcome.steps, gitAuthor(run.workspace.root) ?? NOBODY, new Date()),
  );
  run.terminal.print(written.map((path) => `${printable(path)}\n`).join(""));
  run.summarise(outcome, [
    `Wrote ${plural(written.length, "patch", "patches")} with ${extentOf(outcome)}.`,
    ...(written.length > 0 ? [`To commit them: git am ${asTyped(options.output.replace(/\/+$/, ""))}/*.patch`] : []),
    ...nextSteps("patch", outcome, run),
  ]);
}
