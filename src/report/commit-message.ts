import { distinct, groupBy } from "#util";
import { placeOf, type Step } from "../engine/plan.ts";
import { printable } from "./printable.ts";
import { sampleOf } from "./sample.ts";
import { plural, wrap } from "./style.ts";

const WIDTH = 72;
const MOST_PLACES = 20;

interface CommitMessage {
  subject: string;
  body: string;
}

/** What changed and why, and the assumptions of any unsafe rewrite. */
export function commitMessage(step: Step): CommitMessage {
  const { transform, findings, changes } = step;
  const [opening = ""] = transform.description.trim().split(/\n\s*\n/);
  const { subject, why } = transform.commit ?? { subject: transform.summary, why: opening };
  const sample = sampleOf(step);
  const hazards = groupBy(
    findings.flatMap(({ hazards, at }) => hazards.map((hazard) => ({ ...hazard, at }))),
    ({ reason }) => reason,
  );
  const assumptions = Array.from(hazards, ([reason, group]) => {
    const places = distinct(group.map(({ at }) => printable(placeOf(at))));
    const rest = places.length > MOST_PLACES ? [`and ${places.length - MOST_PLACES} more`] : [];
    const listed = [...places.slice(0, MOST_PLACES), ...rest].map((place) => `    ${place}`);
    return [wrap(`${reason}: ${group[0]?.why ?? ""}`, WIDTH, "  ", "- "), ...listed].join("\n");
  });
  const extent = `${plural(findings.length, "rewrite")} in ${plural(changes.length, "file")}`;
  const paragraphs = [
    wrap(why, WIDTH),
    // Indented, so that `git am` does not take it for the start of the patch.
    ...(sample
      ? [`For example, in ${printable(sample.path)}:`, sample.lines.map((line) => `    ${line}`).join("\n")]
      : []),
    wrap(`${extent}, made by shellshift's ${transform.id} transform.`, WIDTH),
    ...(assumptions.length > 0 ? ["Unsafe rewrites, and what each assumes:", ...assumptions] : []),
  ];
  return { subject: `${transform.id}: ${subject}`, body: `${paragraphs.join("\n\n")}\n` };
}
