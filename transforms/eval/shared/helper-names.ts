/** What to call the helper variable or the nameref that stands for a computed name. */
import { asGlobalOf, stemOf } from "#fix";
import { type Model } from "#model";
import { type Assignment, type Code, enclosing, HOLE, isInFunction, scriptOf, type Simple, textOf } from "#syntax";
import { ANYTHING, templatePattern } from "#words";

/** A longer stem makes a name that is harder to read than a plain `var_name`. */
const LONGEST_STEM = 16;

const ifShort = (stem: string): string[] => (stem !== "" && stem.length <= LONGEST_STEM ? [stem] : []);

/** What a name is about: its own fixed text, or else the variable or function that supplies it. */
function ownStem(code: Code, template: string, command: Simple): string {
  const [hole, other] = code.holesIn(template);
  const supplier = hole?.type === "parameter" && !other ? stemOf(hole.name).replace(/_?(name|var)$/, "") : "";
  return stemOf(template) || supplier || (other ? "" : stemOf(enclosing(command, "function")?.name ?? ""));
}

/** The variable that gets the value, if there is just one. */
function destinationOf(code: Code, command: Simple): string {
  const assignments = code.script.all("assignment");
  const { name = "" } =
    (assignments.length === 1 && HOLE.test(textOf(assignments[0] as Assignment))
      ? assignments[0]
      : enclosing(command, "assignment")) ?? {};
  return HOLE.test(name) || /^.{0,2}$|(name|var)$/i.test(name) ? "" : stemOf(name);
}

/** A helper called `rate_name` could be the very variable that `rate_$key` means, here or anywhere else. */
function mayBeComputed(model: Model, template: string, name: string): boolean {
  const shape = template.replace(new RegExp(HOLE, "g"), ANYTHING);
  const prefixes = [...name.matchAll(/_/g)].map(({ index }) => name.slice(0, index + 1));
  return (
    (/[a-z]/i.test(template) && templatePattern(shape).test(name)) ||
    prefixes.some((prefix) => model.isMentionedAnywhere(prefix))
  );
}

/** A helper at the top of a file is a global, and is named as the file's other globals are. */
const inScheme = (command: Simple, names: readonly string[]): string[] =>
  isInFunction(command) ? [...names] : names.map((name) => asGlobalOf(scriptOf(command), name));

export function helperCandidates(model: Model, code: Code, template: string, command: Simple): string[] {
  const stems = [destinationOf(code, command), ownStem(code, template, command)].flatMap(ifShort);
  const names = [
    ...(code.holeAt(template)?.type === "arithmetic" ? ["position"] : []),
    ...stems.flatMap((stem) => [`${stem}_var`, `${stem}_name`]),
    ...["var_name", "varname", "ref_name", "indirect_name", "indirect"],
  ];
  return inScheme(command, names).filter((name) => !mayBeComputed(model, template, name));
}

/** `role` tells apart two namerefs that would be called the same. */
export function namerefCandidates(code: Code, template: string, command: Simple, role: string): string[] {
  const stem = ownStem(code, template, command) || destinationOf(code, command) || "array";
  return inScheme(command, [`${stem}_ref`, `${stem}_${role}`]);
}
