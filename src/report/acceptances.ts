/** The lists of reasons for `--accept` that would take the most rewrites. */
import { commonestFirst, distinct } from "#util";
import { type Finding, reasonsOf } from "../engine/plan.ts";
import { isWanted, type Policy } from "../engine/request.ts";

const MOST_SUGGESTIONS = 3;

/** The values of `--accept` that would make the most further rewrites, each with how many. */
export function commonestAcceptances(
  findings: readonly Finding[],
  policy: Policy,
): { accept: string[]; count: number }[] {
  const left = findings.filter(
    (finding) => !isWanted(finding, policy) && isWanted(finding, { ...policy, unsafe: true }),
  );
  const withReasonsOf = (finding: Finding): string =>
    distinct([...policy.accept, ...reasonsOf(finding)])
      .sort()
      .join(",");
  return commonestFirst(left, withReasonsOf)
    .slice(0, MOST_SUGGESTIONS)
    .map(([list]) => {
      const accept = list.split(",");
      return { accept, count: left.filter((finding) => isWanted(finding, { ...policy, accept })).length };
    });
}
