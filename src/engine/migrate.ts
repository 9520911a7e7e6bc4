/** The engine's entry: from a request to a plan. It changes no file. */
import { Database } from "../analysis/db/database.ts";
import { groupBy } from "../util/collections.ts";
import { newlyRejected } from "./gates/syntax-checks.ts";
import { Migration, type Results, type RetryState } from "./migration.ts";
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
  const retry: RetryState = { rejectedFiles: new Set(), unsettled: new Set() };
  const { rejectedFiles } = retry;
  for (;;) {
    const plan = await migrateRoots(request, retry);
    if (!plan) continue;
    const rejected = newlyRejected(plan.changes, request.checkSyntax).map(({ path }) => path);
    if (rejected.length === 0) return plan;
    if (rejected.every((path) => rejectedFiles.has(path)))
      throw new Error(`Bash rejects the rewritten ${rejected.join(", ")}`);
    for (const path of rejected) rejectedFiles.add(path);
  }
}

/** Undefined if a rewrite did not settle. That is recorded, so that the next attempt leaves it out. */
async function migrateRoots(request: Request, retry: RetryState): Promise<Plan | undefined> {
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
    const { files } = await new Migration({ ...request, sources }, db, results, retry).run();
    for (const path of sources.selected) if (files.isScript(path)) scripts.add(path);
    for (const file of files.skipped) skipped.set(file.path, file);
  }
  const { overlay, worklist, series } = results;
  for (const baseId of worklist.unsettled) retry.unsettled.add(baseId);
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
