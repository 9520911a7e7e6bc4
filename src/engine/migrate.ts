/** The engine's entry: from a request to a plan. It changes no file. */
import { Database } from "../analysis/db/database.ts";
import { groupBy } from "../util/collections.ts";
import { newlyRejected } from "./gates/syntax-guard.ts";
import { type Lessons, Migration, type Results } from "./migration.ts";
import { Overlay } from "./overlay.ts";
import { PatchSeries } from "./patch-series.ts";
import { type Plan, type Skipped, type Warning, warningText } from "./plan.ts";
import type { Chooser, Request } from "./request.ts";
import { splitByRoot } from "./roots.ts";
import { Worklist } from "./worklist.ts";

/**
 * `bash -n` checks only the finished files. In the rare case that it rejects one, the migration is run again, checking
 * that file after every pass to find the rewrite at fault. It is also run again without any rewrite that did not settle.
 */
export async function migrate(given: Request): Promise<Plan> {
  const request = { ...given, choose: given.choose && remembering(given.choose) };
  const lessons: Lessons = { suspect: new Set(), unsettled: new Set() };
  const { suspect } = lessons;
  for (;;) {
    const plan = await migrateRoots(request, lessons);
    if (!plan) continue;
    const rejected = newlyRejected(plan.changes, request.checkSyntax).map(({ path }) => path);
    if (rejected.length === 0) return plan;
    if (rejected.every((path) => suspect.has(path)))
      throw new Error(`Bash rejects the rewritten ${rejected.join(", ")}`);
    for (const path of rejected) suspect.add(path);
  }
}

/** Nothing if a rewrite did not settle, which is then among the lessons. */
async function migrateRoots(request: Request, lessons: Lessons): Promise<Plan | undefined> {
  const warnings = new Map<string, Warning>();
  const results: Results = {
    overlay: new Overlay(request.sources),
    worklist: new Worklist(),
    series: new PatchSeries(request.transforms),
    warn: (warning) => void warnings.set(warningText(warning), warning),
  };
  const scripts = new Set<string>();
  const skipped = new Map<string, Skipped>();
  for (const { root, sources } of splitByRoot(request)) {
    const db = request.databases?.get(root) ?? new Database(sources, request, results.overlay.snapshot);
    request.databases?.set(root, db);
    const { files } = await new Migration({ ...request, sources }, db, results, lessons).run();
    for (const path of sources.selected) if (files.isScript(path)) scripts.add(path);
    for (const file of files.skipped) skipped.set(file.path, file);
  }
  const { overlay, worklist, series } = results;
  for (const origin of worklist.unsettled) lessons.unsettled.add(origin);
  if (worklist.unsettled.size > 0) return undefined;
  const changes = overlay.changes();
  for (const { path } of changes) scripts.add(path);
  const selected = groupBy(worklist.findings(), (finding) => request.selects?.(finding) ?? true);
  return {
    files: scripts.size,
    findings: selected.get(true) ?? [],
    leftOut: selected.get(false) ?? [],
    steps: series.steps(request.sources),
    changes,
    skipped: [...skipped.values()],
    warnings: [...warnings.values()],
  };
}

/** Asks about a rewrite only once, however often its site is checked. */
function remembering(choose: Chooser): Chooser {
  const answers = new Map<string, ReturnType<Chooser>>();
  return (finding, preview) => {
    const key = `${finding.verdict} ${finding.id}`;
    const answer = answers.get(key) ?? choose(finding, preview);
    answers.set(key, answer);
    return answer;
  };
}
