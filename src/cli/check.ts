import { Failure } from "#util";
import { relative } from "node:path";
import { githubReport } from "../report/github.ts";
import { jsonReport } from "../report/json.ts";
import { markdownReport } from "../report/markdown.ts";
import { failsCheck, listedIn, type Outcome } from "../report/outcome.ts";
import { printable } from "../report/printable.ts";
import { sarifReport } from "../report/sarif.ts";
import { statisticsJson, statisticsText } from "../report/statistics.ts";
import { type Paint, plural } from "../report/style.ts";
import { extentOf } from "../report/summary.ts";
import { conciseText, findingsText } from "../report/text.ts";
import { BaselineFile } from "../workspace/baseline-file.ts";
import { nextSteps } from "./next-steps.ts";
import type { CheckOptions } from "./options.ts";
import { Run } from "./run.ts";

type Report = (outcome: Outcome, showAll: boolean, paint: Paint) => string;

const REPORTS: Record<CheckOptions["format"], Report> = {
  text: (outcome, showAll, paint) => findingsText(listedIn(outcome, showAll), paint),
  concise: (outcome, showAll, paint) => conciseText(listedIn(outcome, showAll), paint),
  json: jsonReport,
  sarif: sarifReport,
  github: githubReport,
  markdown: markdownReport,
};

function reportFor({ format, statistics }: CheckOptions): Report {
  if (!statistics) return REPORTS[format];
  if (format === "json") return statisticsJson;
  if (format === "text" || format === "concise") return (outcome, _, paint) => statisticsText(outcome, paint);
  throw new Failure(`--statistics has no ${format} format: use text or json`);
}

export async function check(paths: string[], options: CheckOptions): Promise<void> {
  const report = reportFor(options);
  const run = await Run.start(paths, options);
  if (options.writeBaseline !== undefined) return writeBaseline(options.writeBaseline, run);
  const name = options.baseline ?? (run.settings.baseline && relative(".", run.settings.baseline)) ?? false;
  const baseline = name === false ? undefined : BaselineFile.read(name, run.workspace);
  const whole = { ...(await run.plan()), failOn: options.failOn };
  const { outcome, stale } = baseline?.subtractFrom(whole) ?? { outcome: whole, stale: 0 };
  if (outcome.findings.some((finding) => failsCheck(finding, outcome))) process.exitCode ??= 1;
  run.terminal.print(report(outcome, options.showAll ?? false, run.terminal.paintResults));
  run.summarise(outcome, [`Would make ${extentOf(outcome)}.`, ...nextSteps("check", outcome, run)]);
  if (!baseline) return;
  const known = plural(whole.findings.length - outcome.findings.length, "known finding");
  const advice = stale > 0 ? ": --write-baseline drops them" : "";
  run.terminal.note(
    printable(
      `${baseline.name} leaves out ${known}, and has ${plural(stale, "stale entry", "stale entries")}${advice}.`,
    ),
  );
}

async function writeBaseline(name: string, run: Run): Promise<void> {
  if (run.selects) throw new Failure("--write-baseline records whole files, so it takes no --since or line numbers");
  if (run.workspace.unreadable.length > 0)
    throw new Failure("the baseline would lack what could not be read: make it readable, or pass --exclude");
  const baseline = BaselineFile.toWrite(name, run.workspace);
  const outcome = await run.plan();
  baseline.write(outcome);
  run.summarise(outcome, []);
  run.terminal.note(printable(`Recorded ${plural(outcome.findings.length, "finding")} in ${name}.`));
}
