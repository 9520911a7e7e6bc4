/** What to call the helper variable or the nameref that stands for a computed name. */
import type { Code } from "../../analysis/eval-code.ts";
import {
  ANYTHING,
  ingredientsOf,
  spellingPattern,
  spellingsOf,
  unshownPart,
  type Value,
} from "../../analysis/value.ts";
import { HOLE } from "../../syntax/names.ts";
import type { Simple } from "../../syntax/tree.ts";
import { enclosing } from "../../syntax/walk.ts";
import { stemOf } from "../fresh-names.ts";

const LONGEST_STEM = 24;

/** A long stem keeps its last words, which say the most. */
function shortened(stem: string): string {
  return stem.length > LONGEST_STEM && stem.includes("_") ? shortened(stem.slice(stem.indexOf("_") + 1)) : stem;
}

/** What a name is about: its own fixed text, or else the variable or function that supplies it. */
export function stemFor(code: Code, template: string, command: Simple): string {
  const [hole] = code.holesIn(template);
  const supplier = hole?.type === "parameter" ? stemOf(hole.name).replace(/_?(name|var)$/, "") : "";
  return shortened(stemOf(template) || supplier || stemOf(enclosing(command, "function")?.name ?? "") || "target");
}

/** The variable that gets the value, if there is just one. */
function destinationOf(code: Code, command: Simple): string {
  const assignments = code.script.all("assignment");
  const { name = "" } = (assignments.length === 1 ? assignments[0] : enclosing(command, "assignment")) ?? {};
  return HOLE.test(name) || name.length < 3 ? "" : shortened(stemOf(name));
}

/** A helper called `rate_name` could be the very variable that `rate_$key` means. */
export function mayStandFor(template: string, value: Value, name: string): boolean {
  const shape = template.replace(new RegExp(HOLE, "g"), ANYTHING);
  if (!/[a-z]/i.test(template) || !spellingPattern(shape).test(name)) return false;
  const isShown = !unshownPart(value) && !ingredientsOf(value).spelled.some(({ edited }) => edited);
  return !isShown || spellingsOf(value).includes(name);
}

export function helperCandidates(code: Code, template: string, command: Simple): string[] {
  const stem = stemFor(code, template, command);
  const destination = destinationOf(code, command);
  const stems = destination ? [stem, destination] : [stem];
  return [
    ...(template.length === 1 && code.holeAt(template)?.type === "arithmetic" ? ["position"] : []),
    ...stems.map((each) => `${each}_name`),
    ...stems.map((each) => `${each}_var`),
    `name_of_${stem}`,
    `var_of_${stem}`,
    "indirect",
  ];
}
