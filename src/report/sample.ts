/** One real before and after from a step, short enough to quote. */
import type { Step } from "../engine/plan.ts";
import { type Hunk, hunksOf } from "./hunks.ts";
import { printable } from "./printable.ts";

const [MOST_LINES, MOST_COLUMNS, MOST_FILES] = [10, 110, 50];

interface Sample {
  path: string;
  /** Each starts with `-` or `+`. */
  lines: string[];
}

/** The changed lines of a hunk, without the indentation that they share. */
function changedLines({ lines }: Hunk): string[] {
  const changed = lines.filter(({ sign }) => sign !== " ");
  const margin = Math.min(...changed.slice(0, MOST_LINES).map(({ text }) => text.search(/\S|$/)));
  return changed.map(({ sign, text }) => sign + printable(text.slice(margin).trimEnd()));
}

/** The first hunk that is small and holds a site, or else the start of the first one. */
export function sampleOf({ changes, findings }: Step): Sample | undefined {
  const samples = changes
    .slice(0, MOST_FILES)
    .flatMap((change) => hunksOf(change).map((hunk) => ({ path: change.path, lines: changedLines(hunk) })));
  const sites = new Set(findings.map(({ at }) => printable(at.source.trim())));
  const isFit = ({ lines }: Sample): boolean =>
    lines.length <= MOST_LINES &&
    lines.every(({ length }) => length <= MOST_COLUMNS) &&
    lines.some((line) => sites.has(line.slice(1).trim()));
  const sample = samples.find(isFit) ?? samples[0];
  const shortened = (line: string): string => (line.length > MOST_COLUMNS ? `${line.slice(0, MOST_COLUMNS)}…` : line);
  return sample && { ...sample, lines: sample.lines.slice(0, MOST_LINES).map(shortened) };
}
