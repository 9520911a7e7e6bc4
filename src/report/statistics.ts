/** Findings counted by transform and reason. */
import { commonestFirst } from "#util";
import { reasonsOf, type Verdict } from "../engine/plan.ts";
import { labelOf, type Outcome } from "./outcome.ts";
import { printableJson } from "./printable.ts";
import { type Paint } from "./style.ts";

interface Row {
  count: number;
  transform: string;
  verdict: Verdict;
  /** All of an unsafe rewrite's, as `--accept` needs them. Of a manual site's, the first. */
  reasons: string[];
  wordy: boolean;
}

/** Each finding is in one row. The commonest are first. */
function rowsOf({ findings }: Outcome): Row[] {
  const kinds = findings.map((finding) => {
    const { transform, verdict, hazards, wordy } = finding;
    const reasons = verdict === "manual" ? hazards.slice(0, 1).map(({ reason }) => reason) : reasonsOf(finding);
    return { transform: transform.id, verdict, reasons, wordy: wordy !== undefined };
  });
  return commonestFirst(kinds, (kind) => JSON.stringify(kind)).map(([, group]) => ({
    count: group.length,
    ...(group[0] as Omit<Row, "count">),
  }));
}

export const statisticsJson = (outcome: Outcome): string => printableJson({ version: 1, statistics: rowsOf(outcome) });

export function statisticsText(outcome: Outcome, paint: Paint): string {
  const rows = rowsOf(outcome);
  if (rows.length === 0) return "";
  const width = Math.max("transform".length, ...rows.map(({ transform }) => transform.length));
  const line = (count: number | string, transform: string, verdict: string, reasons: string): string =>
    [String(count).padStart(5), transform.padEnd(width), verdict.padEnd("unsafe, wordy".length), reasons]
      .join("  ")
      .trimEnd();
  const lines = rows.map(({ count, transform, verdict, reasons, wordy }) =>
    line(count, transform, labelOf({ verdict, wordy }), reasons.join(",")),
  );
  return `${[paint.bold(line("count", "transform", "verdict", "reason")), ...lines].join("\n")}\n`;
}
