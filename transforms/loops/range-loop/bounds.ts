/** Turns the bounds and the step of a range into arithmetic. */
import type { Expression, Subexpression } from "#syntax";
import { descendants, parseArithmetic, precedenceOf, runsCommand, subexpressions, textOf, trackedName } from "#syntax";
import { ANYTHING, type Expansion, isNumeric, isPlain, listSign, templateOf } from "#words";
import type { Bound } from "./range.ts";
import type { RangeFix } from "./reasons.ts";

export interface Operand {
  text: string;
  /** The numbers that it may be, if they are all known. */
  numbers: number[] | undefined;
  /** The variables that it reads. `@` stands for the arguments. */
  names: string[];
}

const INTEGER = /^(0|-?[1-9]\d*)$/;
/** Text that `seq` and arithmetic read differently: anything but digits, or digits that would be octal. */
const NOT_DECIMAL = /[^\d-]|^-?0\d|\d-/;
const DIFFERS_EACH_TIME = /^(\?|S?RANDOM|(EPOCH)?SECONDS|DIRSTACK|PIPESTATUS|OPTIND|LINENO|_)$/;

/** All the arithmetic in a bound: `$((…))`, and subscripts. */
function arithmeticIn(bound: Expansion): Subexpression[] {
  const subscripts = descendants(bound, "parameter").flatMap(({ subscript }) => subscript ?? []);
  return [
    ...descendants(bound, "arithmetic").map(({ expression }) => expression),
    ...subscripts.map((word) => parseArithmetic(templateOf(word))),
  ].flatMap(subexpressions);
}

function isSteadyNumber(bound: Expansion): boolean {
  const isVariable = bound.type === "parameter" && /^(:?-)?$/.test(bound.operator) && !listSign(bound);
  return (
    (isVariable || isNumeric(bound)) &&
    !arithmeticIn(bound).some(({ updatedBy }) => updatedBy) &&
    !namesIn(bound).some((name) => DIFFERS_EACH_TIME.test(name)) &&
    !runsCommand(bound)
  );
}

/** Whether an expression binds no tighter than the comparison which the bound will be part of. */
const bindsLoosely = (expression: Expression): boolean =>
  expression.type === "unparsed" ||
  (expression.type === "operation" &&
    expression.operands.length > 1 &&
    precedenceOf(expression.operator) < precedenceOf("+"));

function namesIn(bound: Expansion): string[] {
  const expanded = descendants(bound, "parameter").map(({ name }) => trackedName(name));
  return [
    ...expanded,
    ...arithmeticIn(bound).flatMap(({ expression }) => (expression.type === "variable" ? expression.name : [])),
  ];
}

function arithmeticFor(bound: Expansion): string {
  if (isPlain(bound) && /^[A-Za-z_]/.test(bound.name)) return bound.name;
  if (bound.type !== "arithmetic") return textOf(bound);
  const inner = textOf(bound.word).trim();
  return bindsLoosely(bound.expression) ? `(${inner})` : inner;
}

export function operandFor(fix: RangeFix, bound: Bound): Operand {
  if (typeof bound === "string" && INTEGER.test(bound)) return { text: bound, numbers: [Number(bound)], names: [] };
  if (typeof bound !== "object" || !isSteadyNumber(bound)) return fix.decline("not-plain-integers");
  const value = fix.model.valueOf(bound);
  const texts = value.possibleTexts();
  const isMisread = texts.some((text) => NOT_DECIMAL.test(text.replaceAll(ANYTHING, "1")));
  fix.hazard(
    "not-plain-integers",
    value.constantMatching(NOT_DECIMAL) ?? ((isMisread || value.isGivenEmpty()) && bound),
  );
  fix.hazard("bound-from-outside", value.unshownPart() ?? value.comesFrom("unset"));
  const isKnown = texts.every((text) => !text.includes(ANYTHING));
  return { text: arithmeticFor(bound), numbers: isKnown ? texts.map(Number) : undefined, names: namesIn(bound) };
}
