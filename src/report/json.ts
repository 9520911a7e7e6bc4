import type { Finding, Location, Verdict } from "../engine/plan.ts";
import type { Outcome } from "./outcome.ts";
import { printableJson } from "./printable.ts";

export interface FindingRecord extends Location {
  transform: string;
  verdict: Verdict;
  message: string;
  /** The one that decides the verdict. */
  reason?: string;
  reasons: (Location & { reason: string; why: string; advice: string })[];
  wordy: boolean;
  wouldApply: boolean;
  edits: Location[];
}

function placed({ path, line, column, endLine, endColumn }: Location): Location {
  return { path, line, column, endLine, endColumn };
}

export const recordOf = ({
  transform,
  at,
  verdict,
  message,
  hazards,
  edits,
  wordy,
  applied,
}: Finding): FindingRecord => ({
  transform: transform.id,
  ...placed(at),
  verdict,
  message,
  ...(hazards[0] && { reason: hazards[0].reason }),
  reasons: hazards.map(({ reason, why, advice, at }) => ({ reason, why, advice, ...placed(at) })),
  wordy: wordy !== undefined,
  wouldApply: applied,
  edits: edits.map(placed),
});

export function jsonReport({ target, files, findings, skipped }: Outcome): string {
  return printableJson({ version: 1, bash: target().version, files, findings: findings.map(recordOf), skipped });
}
