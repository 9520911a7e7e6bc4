import { markdownReport } from "../report/markdown.ts";
import type { Outcome } from "../report/outcome.ts";
import { plural, printable } from "../report/style.ts";
import { extentOf } from "../report/summary.ts";
import { commitSteps, requireCleanTree } from "../workspace/commits.ts";
import { Failure } from "../workspace/failure.ts";
import { requireWritable, writeReport } from "../workspace/output-files.ts";
import { STANDARD_INPUT } from "../workspace/standard-input.ts";
import { WorkTree } from "../workspace/work-tree.ts";
import { endOn, settle, undoOnEarlyEnd } from "./ending.ts";
import { nextSteps } from "./next-steps.ts";
import type { ApplyOptions } from "./options.ts";
import { Run } from "./run.ts";
import { Verifier } from "./verifier.ts";

export async function apply(paths: string[], options: ApplyOptions): Promise<void> {
  if (options.report !== undefined) requireWritable(options.report);
  if (paths.includes("-")) return applyToInput(paths, options);
  const run = await Run.start(paths, options, options.commit);
  const { root, inGit, unreadable } = run.workspace;
  const tree = new WorkTree(root);
  const verifier = options.verify === undefined ? undefined : new Verifier(options.verify, run, tree);
  undoOnEarlyEnd(() => {
    verifier?.stop();
    return tree.restore();
  });
  if (unreadable.length > 0)
    throw new Failure("a rewrite may depend on what could not be read: make it readable, or pass --exclude");
  const base = options.commit ? requireCleanTree(root, inGit) : undefined;

  // Until there is something to undo, these signals are left to end the process at once.
  const guard = (): void => endOn("SIGTERM", "SIGHUP");
  if (verifier) guard();
  await verifier?.checkUntouchedTree();
  let outcome = options.interactive ? await (await import("./interview.ts")).planByAsking(run) : await run.plan();
  if (verifier) outcome = await verifier.narrow(outcome);
  else guard();
  await tree.write(outcome.changes);
  report(outcome, options);
  if (base !== undefined && outcome.steps.length > 0) commitSteps(root, base, outcome.steps);
  settle();

  for (const path of tree.hardLinked)
    run.terminal.warn("warning", `${path} had other hard links, and no longer shares their text`);
  const commits = base === undefined ? "" : `, as ${plural(outcome.steps.length, "commit")}`;
  const review = base === undefined ? "git diff" : `git log -p ${base.slice(0, 12)}..`;
  run.summarise(outcome, [
    `Made ${extentOf(outcome)}${commits}.`,
    ...(inGit && outcome.changes.length > 0 ? [`To review them: ${review}`] : []),
    ...nextSteps("apply", outcome, run),
  ]);
}

async function applyToInput(paths: string[], options: ApplyOptions): Promise<void> {
  const needsFiles = (["commit", "verify", "interactive"] as const).find((name) => options[name] !== undefined);
  if (needsFiles) throw new Failure(`--${needsFiles} cannot be used with standard input`);
  const run = await Run.start(paths, options);
  const outcome = await run.plan();
  report(outcome, options);
  const result = outcome.changes[0]?.after ?? run.workspace.saved(STANDARD_INPUT);
  run.terminal.print(process.stdout.isTTY ? result.text.split("\n").map(printable).join("\n") : result.encode());
  run.summarise(outcome, [`Made ${extentOf(outcome)}.`, ...nextSteps("apply", outcome, run)]);
}

function report(outcome: Outcome, options: ApplyOptions): void {
  if (options.report !== undefined) writeReport(options.report, markdownReport(outcome));
}
