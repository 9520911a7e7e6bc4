import type { Target } from "../analysis/target.ts";
import type { Location, Plan, Verdict, Verdicted } from "../engine/plan.ts";
import type { Transform } from "../rewrite/transform.ts";
import { groupBy } from "../syntax/groups.ts";

/** A plan, and what the reports say about the run that made it. */
export interface Outcome extends Plan {
  transforms: readonly Transform[];
  /** May read the whole repository the first time. */
  target: () => Target;
  toolVersion: string;
  /** The rewrites that `--verify` took out. */
  dropped?: readonly Verdicted[];
}

export interface Tally extends Record<Verdict, number> {
  transform: Transform;
  findings: Verdicted[];
}

/** One for each transform that found something, in running order. */
export function talliesOf({ findings: all, transforms }: Outcome): Tally[] {
  const groups = groupBy(all, (finding) => finding.transform);
  return transforms.flatMap((transform) => {
    const findings = groups.get(transform);
    if (!findings) return [];
    const count = (verdict: Verdict): number => findings.filter((finding) => finding.verdict === verdict).length;
    return [{ transform, findings, safe: count("safe"), unsafe: count("unsafe"), manual: count("manual") }];
  });
}

export function placeOf({ path, line }: Location): string {
  return `${path}:${line}`;
}

/** The lines that a rewrite edits, each once. */
export function editedPlaces({ edits }: Verdicted): string[] {
  return [...new Set(edits.map(placeOf))];
}

/** Everything about a finding, for formats that have one field for it. */
export function fullMessage({ message, caveats, at }: Verdicted): string {
  const reasons = caveats.map((caveat) => {
    const elsewhere = placeOf(caveat.at) === placeOf(at) ? "" : `, see ${placeOf(caveat.at)}`;
    return `${caveat.verdict} (${caveat.reason}${elsewhere}): ${caveat.why} ${caveat.advice}`;
  });
  return [`${message}.`, ...(reasons.length > 0 ? reasons : ["safe: `shellshift apply` rewrites it."])].join("\n");
}
