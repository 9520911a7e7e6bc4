/** Findings, as `check` lists them. */
import type { Verdicted } from "../engine/plan.ts";
import { editedPlaces, placeOf } from "./outcome.ts";
import { type Paint, printable, wrap } from "./style.ts";

const WIDTH = 100;
const COLOURS = { safe: "green", unsafe: "yellow", manual: "magenta" } as const;

export function findingsText(findings: readonly Verdicted[], paint: Paint): string {
  return findings.map((finding) => findingText(finding, paint)).join("\n");
}

export function findingText(finding: Verdicted, paint: Paint): string {
  const { at, verdict, transform, message, caveats } = finding;
  const place = paint.bold(printable(`${placeOf(at)}:${at.column}:`));
  const source = (text: string): string => `    ${paint.dim("|")} ${printable(text.trim())}`;
  const lines = [
    `${place} ${paint[COLOURS[verdict]](verdict)}: ${printable(message)} ${paint.dim(`[${transform.id}]`)}`,
    source(at.source),
  ];
  for (const caveat of caveats) {
    lines.push(wrap(`${caveat.reason}: ${caveat.why}`, WIDTH, "    "));
    if (placeOf(caveat.at) !== placeOf(at))
      lines.push(`    see ${printable(placeOf(caveat.at))}`, source(caveat.at.source));
    lines.push(wrap(`advice: ${caveat.advice}`, WIDTH, "    "));
  }
  const places = editedPlaces(finding);
  if (places.length > 1) lines.push(wrap(printable(`edits: ${places.join(", ")}`), WIDTH, "      ", "    "));
  return `${lines.join("\n")}\n`;
}
