/** Findings, as `check` lists them. */
import { groupBy } from "#util";
import { type Finding, placeOf, reasonsOf, type ReportedHazard } from "../engine/plan.ts";
import { editedPlaces, labelOf } from "./outcome.ts";
import { printable } from "./printable.ts";
import { type Paint, wrap } from "./style.ts";

const WIDTH = 100;
const COLOURS = { safe: "green", unsafe: "yellow", manual: "magenta" } as const;

export function findingsText(findings: readonly Finding[], paint: Paint): string {
  return findings.map((finding) => findingText(finding, paint)).join("\n");
}

export function findingText(finding: Finding, paint: Paint): string {
  const { at, transform, hazards, wordy } = finding;
  const source = (text: string): string => `    ${paint.dim("|")} ${printable(text.trim())}`;
  const lines = [headline(finding, paint, transform.id), source(at.source)];
  for (const [reason, group] of groupBy(hazards, (hazard) => hazard.reason)) {
    const [{ why, advice }] = group as [ReportedHazard];
    lines.push(wrap(`${reason}: ${why}`, WIDTH, "    "));
    for (const hazard of group.filter((each) => placeOf(each.at) !== placeOf(at)))
      lines.push(`    see ${printable(placeOf(hazard.at))}`, source(hazard.at.source));
    lines.push(wrap(`advice: ${advice}`, WIDTH, "    "));
  }
  if (wordy) lines.push(wrap(`wordy: ${wordy}`, WIDTH, "    "));
  const places = editedPlaces(finding);
  if (places.length > 1) lines.push(wrap(printable(`edits: ${places.join(", ")}`), WIDTH, "      ", "    "));
  return `${lines.join("\n")}\n`;
}

/** One line for each finding, as compilers print them. */
export function conciseText(findings: readonly Finding[], paint: Paint): string {
  return findings
    .map((finding) => `${headline(finding, paint, [finding.transform.id, ...reasonsOf(finding)].join(", "))}\n`)
    .join("");
}

function headline(finding: Finding, paint: Paint, tag: string): string {
  const { at, verdict, message } = finding;
  const place = paint.bold(printable(`${placeOf(at)}:${at.column}:`));
  return `${place} ${paint[COLOURS[verdict]](labelOf(finding))}: ${printable(message)} ${paint.dim(`[${tag}]`)}`;
}
