import { Failure, yieldToEventLoop } from "#util";
import { markdownReport } from "../report/markdown.ts";
import type { Outcome } from "../report/outcome.ts";
import { patchOf } from "../report/patch.ts";
import { printableLines } from "../report/printable.ts";
import { plural } from "../report/style.ts";
import { extentOf } from "../report/summary.ts";
import { advanceBranch, writeCommits } from "../workspace/git/commits.ts";
import { gitFolder } from "../workspace/git/git.ts";
import { requireReadyToCommit } from "../workspace/git/ready-to-commit.ts";
import { uncommittedPaths } from "../workspace/git/status.ts";
import { publishReport, requireWritable, stageReport } from "../workspace/output-files.ts";
import type { StagedFile } from "../workspace/staged-file.ts";
import { WorkTree } from "../workspace/work-tree.ts";
import { endOn, keepChanges, undoOnEarlyEnd } from "./ending.ts";
import { nextSteps } from "./next-steps.ts";
import type { ApplyOptions } from "./options.ts";
import { readsInput, Run } from "./run.ts";
import { Verifier } from "./verifier.ts";

export async function apply(paths: string[], options: ApplyOptions): Promise<void> {
  if (options.report !== undefined) requireWritable(options.report);
  if (readsInput(paths, options)) return applyToInput(paths, options);
  let run = await Run.start(paths, options, options.commit ? "last commit" : "work tree");
  const { root, inGit, unreadable } = run.workspace;
  const tree = new WorkTree(root, inGit && options.verify !== undefined ? gitFolder(root) : undefined);
  const verifier = options.verify === undefined ? undefined : new Verifier(options.verify, run.terminal, tree);
  let report: StagedFile | undefined = undefined;
  undoOnEarlyEnd(() => {
    verifier?.stop();
    report?.discard();
    return tree.restore();
  });
  if (unreadable.length > 0)
    throw new Failure("a rewrite may depend on what could not be read: make it readable, or pass --exclude");
  const base = options.commit ? requireReadyToCommit(root, inGit) : undefined;
  const hiddenChanges = run.workspace.uncommitted;

  // Until there is something to undo, these signals are left to end the process at once.
  const guard = (): void => endOn("SIGTERM", "SIGHUP");
  if (verifier) {
    guard();
    await verifier.checkUntouchedTree();
    // What the command wrote is not in the last commit, and so must not be read.
    if (base !== undefined && uncommittedPaths(root).length > 0) run = await Run.start(paths, options, "last commit");
  }
  let outcome = options.interactive
    ? await (await import("./prompt.ts")).planByAsking(run)
    : await run.plan({ verdictsOnly: options.report === undefined });
  if (run.workspace.uncommitted.size > 0) await requireIndependence(outcome, run, hiddenChanges);
  if (verifier) outcome = await verifier.narrow(outcome, run);
  else guard();
  await tree.write(outcome.changes);
  report = reportOf(outcome, options);
  if (base !== undefined && outcome.steps.length > 0) {
    const commits = writeCommits(root, base, outcome.steps);
    await yieldToEventLoop();
    advanceBranch(root, commits);
  }
  keepChanges();
  tree.keep();
  publishReport(options.report ?? "", report);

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

/**
 * A commit must suit both the committed and the local text of a file that differs. `hiddenChanges` are the files that
 * differed although git called the tree clean. The `--verify` command changed any others.
 */
async function requireIndependence(outcome: Outcome, run: Run, hiddenChanges: ReadonlySet<string>): Promise<void> {
  const changed = [...run.workspace.uncommitted];
  const failure = (paths: string[], consequence: string): Failure => {
    const cause = paths.some((path) => hiddenChanges.has(path))
      ? "has local changes that git is told to ignore, by --skip-worktree or --assume-unchanged"
      : "was changed by the --verify command";
    return new Failure(`${paths.join(" or ")} ${cause}, and ${consequence}`);
  };
  const edited = changed.find((path) => outcome.changes.some((change) => change.path === path));
  if (edited) throw failure([edited], "has a rewrite: put those changes aside, or --exclude it");
  const made = new Set(outcome.findings.filter(({ applied }) => applied).map(({ id }) => id));
  const local = await Run.start(run.paths, run.options, "unchanged files");
  const { changes } = await local.plan({ unsafe: true, thorough: true, choose: ({ id }) => made.has(id) });
  if (!patchOf(changes).equals(patchOf(outcome.changes)))
    throw failure(changed, "a rewrite elsewhere would not suit that text: put those changes aside");
}

async function applyToInput(paths: string[], options: ApplyOptions): Promise<void> {
  const needsFiles = (["commit", "verify", "interactive"] as const).find((name) => options[name] !== undefined);
  if (needsFiles) throw new Failure(`--${needsFiles} cannot be used with standard input`);
  const run = await Run.start(paths, options);
  const outcome = await run.plan();
  publishReport(options.report ?? "", reportOf(outcome, options));
  const [input = ""] = run.workspace.given;
  const result = outcome.changes[0]?.after ?? run.workspace.saved(input);
  run.terminal.print(process.stdout.isTTY ? printableLines(result.text) : result.encode());
  run.summarise(outcome, [`Made ${extentOf(outcome)}.`, ...nextSteps("apply", outcome, run)]);
}

function reportOf(outcome: Outcome, { report, showAll }: ApplyOptions): StagedFile | undefined {
  return report === undefined ? undefined : stageReport(report, markdownReport(outcome, showAll));
}
