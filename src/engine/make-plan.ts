import { Migration } from "./migration.ts";
import type { Plan } from "./plan.ts";
import type { Chooser, Request } from "./request.ts";
import { newlyRejected } from "./syntax-guard.ts";

/**
 * Bash is asked once, about the finished files. In the rare case that it rejects one, the plan is made again with
 * Bash asked about every pass over that file, which finds the rewrite at fault.
 */
export async function makePlan(request: Request): Promise<Plan> {
  const askingOnce = { ...request, choose: request.choose && remembering(request.choose) };
  const suspect = new Set<string>();
  for (;;) {
    const plan = await new Migration(askingOnce, suspect).run();
    const rejected = newlyRejected(plan.changes, request.checkSyntax).map(({ path }) => path);
    if (rejected.length === 0) return plan;
    if (rejected.every((path) => suspect.has(path)))
      throw new Error(`Bash rejects the rewritten ${rejected.join(", ")}`);
    for (const path of rejected) suspect.add(path);
  }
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
