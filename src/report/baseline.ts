/**
 * The baseline's format: a header, and then one sorted line for each known finding.
 *
 *     lib/net.sh: eval-needless: eval "$line"
 *
 * An entry has no line number or indentation, so it survives edits round it. A line that occurs twice has two entries.
 */
import { compareText, groupBy } from "#util";
import type { Finding } from "../engine/plan.ts";
import type { Outcome } from "./outcome.ts";
import { printable } from "./printable.ts";

const VERSION = 1;
const HEADER = /^# shellshift baseline, version (\d+)$/;
const ENTRY = /^(.+?): ([\w-]+): \S/;

export interface Entry {
  text: string;
  path: string;
  transform: string;
}

/** A path as an entry spells it. */
export const entryPath = (path: string): string => printable(path).replaceAll(": ", "\\x3a ").replace(/^#/, "\\x23");

/** `folder` is put before the path. */
export const entryOf = ({ head, transform }: Finding, folder = ""): string =>
  `${entryPath(folder + head.path)}: ${transform.id}: ${printable(head.code)}`;

export const baselineText = (entries: readonly string[]): string =>
  [`# shellshift baseline, version ${VERSION}`, ...entries.toSorted(compareText), ""].join("\n");

/** `badLines` are the numbers of the lines that are neither an entry, a comment nor blank. */
export function parseBaseline(text: string): { entries: Entry[]; badLines: number[] } {
  const lines = text.split("\n").map((line) => line.trimEnd());
  const version = lines.map((line) => HEADER.exec(line)?.[1]).find(Boolean);
  if (version === undefined) throw new Error(`it is not a baseline, as it has no "${baselineText([]).trim()}" line`);
  if (Number(version) !== VERSION) throw new Error(`it has version ${version}, and this shellshift reads ${VERSION}`);
  const entries: Entry[] = [];
  const badLines: number[] = [];
  for (const [index, line] of lines.entries()) {
    if (line === "" || line.startsWith("#")) continue;
    const [, path, transform] = ENTRY.exec(line) ?? [];
    if (path && transform && !line.startsWith(">>>>>>> ")) entries.push({ text: line, path, transform });
    else badLines.push(index + 1);
  }
  return { entries, badLines };
}

/** Leaves out the findings that have an entry. `unmatched` are the entries that have no finding. */
export function subtract(
  outcome: Outcome,
  entries: readonly Entry[],
  folder: string,
): { outcome: Outcome; unmatched: Entry[] } {
  const unmatched = groupBy(entries, ({ text }) => text);
  const takeEntry = (finding: Finding): boolean => unmatched.get(entryOf(finding, folder))?.pop() !== undefined;
  // Findings outside `--since` take their entries first, so that a new copy of a known line is reported.
  outcome.leftOut.forEach(takeEntry);
  const known = groupBy(outcome.findings, takeEntry);
  return {
    outcome: {
      ...outcome,
      findings: known.get(false) ?? [],
      leftOut: [...outcome.leftOut, ...(known.get(true) ?? [])],
    },
    unmatched: [...unmatched.values()].flat(),
  };
}
