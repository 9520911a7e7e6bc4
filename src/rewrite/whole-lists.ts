/** Expansions of a whole array or of all the arguments. */
import { reaching } from "../analysis/flow.ts";
import { mayBeOn } from "../analysis/options.ts";
import type { Project } from "../analysis/project.ts";
import { ingredientsOf, isSpelledEmpty, mayBeEmpty, spelledWith, type Value } from "../analysis/value.ts";
import { valueOf, variableValue } from "../analysis/values.ts";
import { supports } from "../syntax/bash-version.ts";
import type { Node, Parameter, Word } from "../syntax/tree.ts";
import { listSign, piecesOf, type Piece } from "../syntax/words.ts";

const MAX_NESTING = 3;

/** Whether expanding an empty array is an error here, as it is under `set -u` before Bash 4.4. */
export function emptyArrayFails(project: Project, at: Node): boolean {
  return mayBeOn(project, "nounset", at) !== undefined && !supports(project.target, "an empty array under set -u");
}

/** An array's elements as separate words, in a form that an empty array survives if it has to. */
export function allElements(name: string, mustSurvive: boolean): string {
  return mustSurvive ? `\${${name}[@]+"\${${name}[@]}"}` : `"\${${name}[@]}"`;
}

export const itemsOf = (project: Project, list: Parameter): Value => variableValue(project, list.name, list);

/** Where the repository gives an item that splitting would break up, expand or drop. */
export function itemChangedBySplitting(items: Value): Node | undefined {
  // `""` has no text to point at.
  const emptied = (): Node | undefined => spelledWith(items, /^$/) ?? ingredientsOf(items).spelled[0]?.at;
  return spelledWith(items, /[\s*?]|\[.*\]/) ?? (isSpelledEmpty(items) ? emptied() : undefined);
}

/** Whether an expansion may give no text. Unlike its traced value, this knows an array that always has an element. */
export function mayGiveNothing(project: Project, piece: Piece, open: readonly Node[] = []): boolean {
  if (piece.type !== "parameter" || !piece.subscript || !listSign(piece) || piece.prefix || piece.operator)
    return mayBeEmpty(valueOf(project, piece));
  if (open.includes(piece) || open.length > MAX_NESTING) return true;
  const mayBeBlank = (element: Word): boolean =>
    piecesOf(element).every((inner) => mayGiveNothing(project, inner, [...open, piece]));
  const { writes, starts, overflowed } = reaching(project, piece.name, piece);
  const mayEmpty = ({ node }: { node: Node }): boolean => {
    if (node.type !== "assignment") return true;
    const [array] = node.value.parts;
    return !node.append && (array?.type !== "array" || array.elements.every(mayBeBlank));
  };
  return starts.length > 0 || overflowed || writes.length === 0 || writes.some(mayEmpty);
}
