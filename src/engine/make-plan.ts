import { clashing, joinPlans, type IslandPlan } from "./island-plan.ts";
import { islandsOf, largestFirst, type Island } from "./islands.ts";
import { Migration } from "./migration.ts";
import { byPath, type Plan } from "./plan.ts";
import type { Chooser, Claim, Request } from "./request.ts";
import { newlyRejected } from "./syntax-guard.ts";

/**
 * Islands are migrated apart, and those that turn out to clash are migrated again as one. Bash is then asked once,
 * about the finished files. In the rare case that it rejects one, that island is migrated again with Bash asked about
 * every pass over the file, which finds the rewrite at fault.
 */
export async function makePlan(given: Request): Promise<Plan> {
  const request = { ...given, choose: given.choose && remembering(given.choose) };
  const suspect = new Set<string>();
  const migrate = (island: Island): Promise<IslandPlan> => new Migration(request, island, suspect).run();
  let plans = await migrateApart(request, islandsOf(request));
  for (;;) {
    const groups = clashing(plans.sort(byIsland));
    if (groups.length < plans.length) {
      plans = [];
      for (const group of groups)
        plans.push(
          group.length > 1 ? await migrate(group.flatMap(({ island }) => island).sort()) : (group[0] as IslandPlan),
        );
      continue;
    }
    const plan = joinPlans(plans, request);
    const rejected = newlyRejected(plan.changes, request.checkSyntax).map(({ path }) => path);
    if (rejected.length === 0) return plan;
    if (rejected.every((path) => suspect.has(path)))
      throw new Error(`Bash rejects the rewritten ${rejected.join(", ")}`);
    for (const path of rejected) suspect.add(path);
    for (const [index, { island, changes }] of plans.entries())
      if (rejected.some((path) => changes.has(path))) plans[index] = await migrate(island);
  }
}

const byIsland = (a: IslandPlan, b: IslandPlan): number =>
  byPath({ path: a.island[0] ?? "" }, { path: b.island[0] ?? "" });

function migrateApart(request: Request, islands: readonly Island[]): Promise<IslandPlan[]> {
  let next = 0;
  if (!request.crew || islands.length === 1) return migrateClaimed(request, islands, () => next++);
  const queue = largestFirst(islands, request.sources);
  return request.crew(queue, (claim) => migrateClaimed(request, queue, claim));
}

/** One thread's part of the work. */
export async function migrateClaimed(
  request: Request,
  islands: readonly Island[],
  claim: Claim,
): Promise<IslandPlan[]> {
  const plans: IslandPlan[] = [];
  for (let index = claim(); index < islands.length; index = claim()) {
    const part = islands.length > 1 ? `part ${index + 1} of ${islands.length}: ` : "";
    const onProgress: Request["onProgress"] = (activity, done, total) =>
      request.onProgress?.(part + activity, done, total);
    plans.push(await new Migration({ ...request, onProgress }, islands[index] as Island, new Set()).run());
  }
  return plans;
}

function remembering(choose: Chooser): Chooser {
  const answers = new Map<string, ReturnType<Chooser>>();
  return (finding, preview) => {
    const key = `${finding.verdict} ${finding.id}`;
    const answer = answers.get(key) ?? choose(finding, preview);
    answers.set(key, answer);
    return answer;
  };
}
