/** What to call the helper variable or the nameref that stands for a computed name. */
import { asGlobalOf, stemOf } from "#fix";
import { type Access, accessesOf, mentionsOf, type Model } from "#model";
import {
  type Assignment,
  type Code,
  dominates,
  enclosing,
  HOLE,
  isInFunction,
  isWithin,
  type Node,
  type Scope,
  scopeOf,
  scriptOf,
  sibling,
  type Simple,
  statementOf,
  textOf,
} from "#syntax";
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
    ...(template.length === 1 && code.holeAt(template)?.type === "arithmetic" ? ["position"] : []),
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

/** Whether each mention of a name, in any script, is one of its accesses and passes a test. */
function isOnlyUsed(model: Model, name: string, test: (access: Access, all: readonly Access[]) => boolean): boolean {
  return model.allScriptsWith(name).every((script) => {
    const accesses = accessesOf(script, name);
    return mentionsOf(script, name).length === accesses.length && accesses.every((each) => test(each, accesses));
  });
}

/** Whether a name only ever holds a name for the next statement, and so is free again before `statement`. */
export function isSpareHelper(model: Model, name: string, statement: Node): boolean {
  const isSetFor = (node: Node, accesses: readonly Access[]): boolean =>
    accesses.some(({ kind, node: write }) => {
      const next = kind === "assign" && sibling(statementOf(write), 1);
      return next && isWithin(node, next);
    });
  return isOnlyUsed(model, name, ({ kind, node }, all) =>
    kind === "assign"
      ? textOf(statementOf(node)).startsWith(isInFunction(node) ? "local " : name) &&
        !/^local -/.test(textOf(statementOf(node)))
      : node.type === "parameter" && node.prefix === "!" && isSetFor(node, all) && !isSetFor(statement, all),
  );
}

/** Whether a name is only a nameref of other functions, each of which declares its own before it uses it. */
export function isSpareNameref(model: Model, name: string, scope: Scope): boolean {
  const isDeclaredFor = (node: Node, { declaration, node: declared }: Access): boolean =>
    declaration?.flags === "n" &&
    scopeOf(declared) === scopeOf(node) &&
    (declared === node || dominates(statementOf(declared), node));
  return isOnlyUsed(
    model,
    name,
    ({ node }, all) => isInFunction(node) && scopeOf(node) !== scope && all.some((each) => isDeclaredFor(node, each)),
  );
}
