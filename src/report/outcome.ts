import type { Transform } from "#fix";
import { distinct, groupBy } from "#util";
import type { Target } from "../analysis/bash-version/target.ts";
import { type Finding, placeOf, type Plan, type Verdict, VERDICTS } from "../engine/plan.ts";

/** A plan, and what the reports say about the run that made it. */
export interface Outcome extends Plan {
  transforms: readonly Transform[];
  /** May read the whole repository the first time. */
  target: () => Target;
  toolVersion: string;
  /** The rewrites that were dropped because the `--verify` command failed with them. */
  dropped?: readonly Finding[];
  /** The verdict given to `--fail-on`. */
  failOn?: Verdict;
}

interface Tally extends Record<Verdict, number> {
  transform: Transform;
  findings: Finding[];
  /** Of the safe and the unsafe ones. */
  wordy: number;
}

/** False for a site that is as it should be, such as one in an sh script. Reports for people only count those. */
export const needsAttention = ({ hazards }: Finding): boolean => !hazards[0]?.quiet;

/** Whether a finding makes `check` exit 1. */
export const failsCheck = ({ applied, verdict }: Finding, { failOn }: Outcome): boolean =>
  failOn ? VERDICTS.indexOf(verdict) <= VERDICTS.indexOf(failOn) : applied;

/** The findings that reports for people list. */
export const listedIn = (outcome: Outcome, showAll: boolean): Finding[] =>
  outcome.findings.filter((finding) => showAll || needsAttention(finding) || failsCheck(finding, outcome));

/** Such as `safe` or `safe, wordy`. */
export const labelOf = ({ verdict, wordy }: { verdict: Verdict; wordy: unknown }): string =>
  wordy ? `${verdict}, wordy` : verdict;

/** One for each transform that found something, in running order. */
export function talliesOf({ findings: all, transforms }: Outcome): Tally[] {
  const groups = groupBy(all.filter(needsAttention), (finding) => finding.transform);
  return transforms.flatMap((transform) => {
    const findings = groups.get(transform);
    if (!findings) return [];
    const count = (verdict: Verdict): number => findings.filter((finding) => finding.verdict === verdict).length;
    const wordy = findings.filter((finding) => finding.wordy).length;
    return [{ transform, findings, wordy, safe: count("safe"), unsafe: count("unsafe"), manual: count("manual") }];
  });
}

/** The lines that a rewrite edits, each once. */
export function editedPlaces({ edits }: Finding): string[] {
  return distinct(edits.map(placeOf));
}

/** Everything about a finding, for formats that have one field for it. */
export function fullMessage({ message, hazards, at, wordy }: Finding): string {
  const reasons = hazards.map((hazard) => {
    const elsewhere = placeOf(hazard.at) === placeOf(at) ? "" : `, see ${placeOf(hazard.at)}`;
    return `${hazard.verdict} (${hazard.reason}${elsewhere}): ${hazard.why} ${hazard.advice}`;
  });
  const safe = `safe: \`shellshift apply${wordy ? " --thorough" : ""}\` rewrites it.`;
  return [`${message}.`, ...(reasons.length > 0 ? reasons : [safe]), ...(wordy ? [`wordy: ${wordy}`] : [])].join("\n");
}
