/** What the repository shows about the items of a list, beyond their text. */
import type { Answer, Model } from "#model";
import { type Parameter, textOf } from "#syntax";
import { firstOf } from "#util";
import { elementsOf, isOneArgument, literal, solePiece } from "#words";
import { assignmentsTo, isArguments, wordsGivenTo } from "../../arrays/shared/whole-lists.ts";

const SHELL_ARRAY = /^(BASH_|COMP_|PIPESTATUS|FUNCNAME|GROUPS|DIRSTACK)/;
const QUOTED_KEY_WITH_BLANK = /^\[["'][^\]]*\s.*\]=/;
const PATTERN_THEN_REPLACEMENT = /^(?:\\.|[^\\/])*\/(.*)/s;

/** A word that gives an empty item when a variable, an argument or a key is left out. */
export function optionalItem(model: Model, list: Parameter): Answer {
  return wordsGivenTo(model, list).find((word) => {
    const value = model.valueOfWord(word);
    const piece = solePiece(word);
    const isLookUp = piece?.type === "parameter" && piece.subscript !== undefined && textOf(piece.subscript) !== "0";
    return isOneArgument(word) && (isLookUp || value.comesFrom("unset", "environment")) && value.mayBeEmpty();
  });
}

/** Where an array is given a key that splitting would break up. */
export function keyWithBlank(model: Model, list: Parameter): Answer {
  return firstOf(assignmentsTo(model, list), (assignment) => {
    const { subscript } = assignment;
    if (!subscript) return elementsOf(assignment)?.find((word) => QUOTED_KEY_WITH_BLANK.test(textOf(word)));
    const isArithmetic = /^[^"']*\s/.test(textOf(subscript));
    return !isArithmetic && model.valueOfWord(subscript).constantMatching(/\s/);
  });
}

/** Where `${name[@]}` may be one string, which can only be meant to split. */
export function stringInPlaceOfArray(model: Model, list: Parameter): Answer {
  if (isArguments(list)) return undefined;
  const { writes } = model.definitionsAt(list.name, list);
  if (writes.length === 0) return SHELL_ARRAY.test(list.name) ? undefined : list;
  return assignmentsTo(model, list).find(
    (assignment) => !assignment.subscript && !elementsOf(assignment) && literal(assignment.value) === undefined,
  );
}

/** `${a[@]/x}` is written to drop items, and `${a[@]//,/ }` to break them up. */
export function editsToSplit(model: Model, { operator, operand }: Parameter): boolean {
  if (!operator.startsWith("/") || !operand) return false;
  const [, replacement = ""] = PATTERN_THEN_REPLACEMENT.exec(textOf(operand)) ?? [];
  const expandsBlank = replacement.includes("$") && model.valueOfWord(operand).constantMatching(/\s/) !== undefined;
  return replacement === "" || /\s/.test(replacement) || expandsBlank;
}
