/** Expansions of a whole array or of all the arguments. */
import type { Answer, Model, Value } from "#model";
import { type Assignment, type Node, type Parameter, scopeOf, type Word } from "#syntax";
import { elementsOf } from "#words";

/** Whether expanding an empty array is an error here, as it is under `set -u` before Bash 4.4. */
export function emptyArrayFails(model: Model, at: Node): boolean {
  return model.mayBeOn("nounset", at) !== undefined && !model.supports("an empty array under set -u");
}

/** An array's elements as separate words, in a form that an empty array survives if it has to. */
export function allElements(name: string, needsEmptyGuard: boolean): string {
  return needsEmptyGuard ? `\${${name}[@]+"\${${name}[@]}"}` : `"\${${name}[@]}"`;
}

/** Where the repository gives an item that splitting would break up, expand or drop. */
export function itemChangedBySplitting(items: Value): Answer {
  // `""` has no text to point at.
  const emptied = (): Answer => items.constantMatching(/^$/) ?? items.provenance().constants[0]?.at ?? items.at;
  return items.constantMatching(/[\s*?]|\[.*\]/) ?? (items.isGivenEmpty() ? emptied() : undefined);
}

/** The statement that empties an array which holds only a pattern that matched nothing. */
export function emptiedIfUnmatched(name: string, mayBeUnbound: boolean): string {
  const first = `\${${name}[0]${mayBeUnbound ? "-" : ""}}`;
  return `[[ -e ${first} || -L ${first} ]] || ${name}=()`;
}

export const isArguments = ({ name }: Parameter): boolean => name === "@" || name === "*";

export function assignmentsTo(model: Model, list: Parameter): Assignment[] {
  return model.definitionsAt(list.name, list).writes.flatMap(({ node }) => (node.type === "assignment" ? node : []));
}

/** The words that give a list its items: elements, or the arguments of calls. */
export function wordsGivenTo(model: Model, list: Parameter): Word[] {
  if (!isArguments(list)) return assignmentsTo(model, list).flatMap((each) => elementsOf(each) ?? each.value);
  return model.directCallsOf(scopeOf(list)).flatMap(({ words }) => words.slice(1));
}
