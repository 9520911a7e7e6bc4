/** Captures that need no command at all, because they only echo what the shell already has. */
import { joinedForm, quoteSegments, segmentsOf } from "#fix";
import type { Model } from "#model";
import {
  descendants,
  invocationOf,
  type List,
  type Parameter,
  type Simple,
  type Statement,
  textOf,
  type Word,
} from "#syntax";
import {
  BLANK_OR_PATTERN,
  hasBraces,
  hasPattern,
  hasTilde,
  isPlain,
  isQuoted,
  isSplit,
  listSign,
  literal,
  type Piece,
  piecesOf,
  solePiece,
  stagesOf,
} from "#words";

/** The arguments of a plain `echo`. */
export function echoedWords(model: Model, command: Statement | undefined): Word[] | undefined {
  if (command?.type !== "simple" || command.redirects.length + command.assignments.length > 0) return undefined;
  const { name, args } = invocationOf(command);
  if (name !== "echo" || literal(args[0])?.startsWith("-") || model.shadowOf(command, "echo")) return undefined;
  if (model.mayBeOn("xpg_echo", command)) return undefined;
  // The subshell kept an assignment, or the exit that `${x:?}` causes, to itself.
  const hasEffect =
    descendants(command, "parameter").some(({ operator }) => /[=?]$/.test(operator)) ||
    descendants(command, "arithmetic").length > 0;
  return hasEffect || model.separatorsAt(command).changed ? undefined : args;
}

/** What `echo` prints of these words, as one quoted word. */
export function asOneWord(words: readonly Word[]): string | undefined {
  const parts = words.map((word) =>
    hasBraces(word) || hasTilde(word) || hasPattern(word) ? undefined : segmentsOf(word),
  );
  if (parts.includes(undefined)) return undefined;
  const segments = parts.flatMap((part, index) => [...(index > 0 ? [{ value: " " }] : []), ...(part ?? [])]);
  return quoteSegments(segments.map((segment) => ("code" in segment ? { code: joinedForm(segment.code) } : segment)));
}

/** A pattern or braces, which make their words in an array just as they do for `echo`. */
export function expandsItself(model: Model, word: Word): boolean {
  const isOneItem = (piece: Piece): boolean =>
    !listSign(piece) && !model.valueOf(piece).constantMatching(isQuoted(piece) ? BLANK_OR_PATTERN : /\s/);
  return (hasPattern(word) || hasBraces(word)) && piecesOf(word).every(isOneItem);
}

const SED_TO_BLANK = /^s([/|#])([,:;@=_])\1(?: |\\n)\1g$/;

/** The character that `tr , ' '` or `sed 's/,/ /g'` turns into white space. */
function separatorOf(model: Model, filter: Simple): string | undefined {
  const [first = "", second, extra] = filter.words.slice(1).map((word) => literal(word) ?? "?");
  if (extra !== undefined || filter.assignments.length > 0 || model.shadowOf(filter, filter.runs)) return undefined;
  if (filter.runs === "sed") return second === undefined ? SED_TO_BLANK.exec(first)?.[2] : undefined;
  return filter.runs === "tr" && /^[,:;@=_.+/-]$/.test(first) && /^( |\\n|\n)$/.test(second ?? "") ? first : undefined;
}

/** `"${list//,/ }"` for `$(echo "$list" | tr , ' ')`, with the variable that it reads. */
export function splitVariable(model: Model, body: List): { text: string; variable: Parameter } | undefined {
  const [filter, source, extra] = stagesOf(body).toReversed();
  if (filter?.type !== "simple" || extra || filter.redirects.length !== (source ? 0 : 1)) return undefined;
  const fed = filter.redirects.filter(({ operator }) => operator === "<<<").map(({ target }) => target);
  const [word, other] = source ? (echoedWords(model, source) ?? []) : fed;
  const [variable, separator] = [solePiece(word), separatorOf(model, filter)];
  if (!separator || other || !isPlain(variable) || listSign(variable) || model.changedIfs(filter)) return undefined;
  // Under `set -u`, an unset variable ended only the pipeline's first stage.
  if (model.mayBeOn("nounset", filter) && model.valueOf(variable).comesFrom("unset", "environment")) return undefined;
  return { text: `"\${${variable.name}//${separator.replace("/", "\\/")}/ }"`, variable };
}

/** The pattern in `$(shopt -s nullglob; echo "$dir"/*)`. */
export function patternUnderNullglob(model: Model, { items }: List): Word | undefined {
  const steps = items.flatMap((item) => (item.type === "chain" && item.operators.join() === "&&" ? item.items : item));
  const [setting, echo, extra] = steps;
  const [word, other] = setting && textOf(setting) === "shopt -s nullglob" ? (echoedWords(model, echo) ?? []) : [];
  const isOnePattern = word && !other && !extra && hasPattern(word) && !hasBraces(word) && expandsItself(model, word);
  return isOnePattern && piecesOf(word).every((piece) => !isSplit(piece)) ? word : undefined;
}
