/** What each expansion of a string variable is for. */
import { factsOf, runsCode } from "#model";
import {
  type Assignment,
  conditionOf,
  nameRunBy,
  type Node,
  operatorTesting,
  type Parameter,
  type Simple,
  textOf,
  type Word,
} from "#syntax";
import { hasPattern, isPlain, isSplit, literal, piecesOf, solePiece, wordOf } from "#words";

export type Role =
  /** Split into words: as the command, as arguments, as the items of a loop or an array, or by `echo`. */
  | "command"
  | "arguments"
  | "items"
  | "echoed"
  | "eval"
  /** Between blanks in the text assigned to another variable. */
  | "nested"
  /** In the text assigned to the same variable, or inside a use of it that is replaced whole. */
  | "own-definition"
  /** As a whole word in the text of another variable, which only `eval` reads. */
  | "nested-code"
  | "emptiness"
  /** As one string, in a message or the like. */
  | "text"
  /** As code for another shell or a trap. */
  | "shell-code"
  /** Cut, measured, compared, or run into other text. */
  | "edited";

export const SPLIT_ROLES: readonly Role[] = ["command", "arguments", "items", "echoed"];

const isWrapper = (name: string): boolean => factsOf(name).runsArguments === "command";

export const SHOWS_MESSAGE = /echo|print|log|debug|info|warn|err|msg|message|die|fatal|say|verbose/i;

/** `${x:+$x }` or `${x:+ }` in a definition of `x`, which put a blank only after an earlier value. */
export function isOwnSeparator(parameter: Parameter): boolean {
  const { name, operator, operand, prefix, subscript } = parameter;
  if (operator !== ":+" || !operand || prefix || subscript || assignmentHolding(parameter)?.name !== name) return false;
  const pieces = piecesOf(operand);
  const [blank, ...others] = isPlain(pieces[0]) && pieces[0].name === name ? pieces.slice(1) : pieces;
  return blank?.type === "text" && blank.value === " " && others.length === 0;
}

/** `${x:-none}` or `${x:+some}`, which choose by whether the value is empty. */
export const choosesByEmptiness = (parameter: Parameter): boolean =>
  /^:[-+]$/.test(parameter.operator) && !parameter.prefix && !parameter.subscript && !isWholeValue(parameter);

/** An unquoted `${x:+$x}`, which gives the same words as `$x`. */
function isGuardedSelf(node: Node | undefined): boolean {
  const inner =
    node?.type === "parameter" && node.operator === ":+" && !node.prefix && !node.subscript && solePiece(node.operand);
  return Boolean(inner && isPlain(inner) && inner.name === node.name && isSplit(inner));
}

/** `$x`, or the `${x-}` that scripts under `set -u` write for it. */
function isWholeValue(parameter: Parameter): boolean {
  const { prefix, subscript, operator, operand } = parameter;
  return (
    isGuardedSelf(parameter) ||
    (prefix === "" &&
      !subscript &&
      (operator === "" || (/^:?-$/.test(operator) && (!operand || literal(operand) === ""))))
  );
}

function isCommandPosition(command: Simple, word: Word): boolean {
  const [first, ...others] = command.words.slice(0, command.words.indexOf(word));
  return (
    !first ||
    (isWrapper(nameRunBy(command)) &&
      others.every((other) => /^-|=|^\d+$/.test(textOf(other)) || isWrapper(textOf(other))))
  );
}

/** Whether an expansion is a word of its own in the text round it. What `+=` adds comes straight after other text. */
export function standsBetweenBlanks(parameter: Parameter): boolean {
  const pieces = piecesOf(wordOf(parameter));
  const [before, after] = [pieces[pieces.indexOf(parameter) - 1], pieces[pieces.indexOf(parameter) + 1]];
  const startsWord = before
    ? before.type === "text" && /\s$/.test(before.value)
    : !assignmentHolding(parameter)?.append;
  return startsWord && (!after || (after.type === "text" && /^\s/.test(after.value)));
}

/** The assignment that an expansion is directly part of. */
export function assignmentHolding(parameter: Parameter): Assignment | undefined {
  const word = wordOf(parameter);
  return word.parent?.type === "assignment" && word.parent.value === word ? word.parent : undefined;
}

function roleOfChoice(parameter: Parameter): Role {
  const owner = wordOf(parameter).parent;
  if (assignmentHolding(parameter)?.name === parameter.name || nameRunBy(owner) === "eval") return "edited";
  if (parameter.operator === ":+") return "emptiness";
  return !isSplit(parameter) && SHOWS_MESSAGE.test(nameRunBy(owner)) ? "text" : "edited";
}

export function roleOf(parameter: Parameter): Role {
  const word = wordOf(parameter);
  const owner = word.parent;
  const command = nameRunBy(owner);
  if (
    isOwnSeparator(parameter) ||
    isGuardedSelf(owner) ||
    (owner?.type === "parameter" && isOwnSeparator(owner) && owner.name === parameter.name)
  )
    return "own-definition";
  if (choosesByEmptiness(parameter)) return roleOfChoice(parameter);
  if (!isWholeValue(parameter)) return "edited";
  if (command === "eval") return "eval";
  if (conditionOf(owner)) {
    const operator = operatorTesting(parameter);
    // `[ -n $x ]` is true for an empty value too.
    return operator === "-z" || (operator === "-n" && !isSplit(parameter)) ? "emptiness" : "edited";
  }
  if (isSplit(parameter)) {
    if (word.parts.length > 1)
      return command === "echo" && !hasPattern(word) && !isGuardedSelf(parameter) ? "text" : "edited";
    if (owner?.type === "redirect" || owner?.type === "parameter") return "edited";
    if (owner?.type !== "simple" || command === "set") return "items";
    return isCommandPosition(owner, word)
      ? "command"
      : command === "echo" || command === "printf"
        ? "echoed"
        : "arguments";
  }
  const assignment = assignmentHolding(parameter);
  if (assignment?.name === parameter.name && !assignment.subscript) return "own-definition";
  if (assignment) return standsBetweenBlanks(parameter) ? "nested" : "text";
  if (owner?.type === "simple") {
    const isCode = owner.words.some(
      (other) => other.start < word.start && (runsCode(textOf(other)) || /^-\w*c$/.test(textOf(other))),
    );
    return owner.words[0] === word
      ? "edited"
      : isCode && factsOf(command).runsArguments !== "nothing"
        ? "shell-code"
        : "text";
  }
  if (owner?.type === "parameter") return choosesByEmptiness(owner) ? "text" : "edited";
  const isText =
    owner?.type === "array" || owner?.type === "for" || (owner?.type === "redirect" && owner.operator.startsWith("<<"));
  return isText && !(owner.type === "for" && solePiece(word)) ? "text" : "edited";
}
