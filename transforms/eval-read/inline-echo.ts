/** Replaces `$(eval echo \$$name)` by the expansion itself, where that gives the same text. */
import { shadowOf } from "../../src/analysis/calls.ts";
import { invocationOf, silencesErrors } from "../../src/analysis/invocation.ts";
import { changedIfs, isCertainlyOn, mayBeOn } from "../../src/analysis/options.ts";
import { assignmentOnlyCommand, errexitFor, readOfPreviousStatus, statusUse } from "../../src/analysis/status.ts";
import { comesFrom, spelledWith } from "../../src/analysis/value.ts";
import { valueOfNamed, variableValue } from "../../src/analysis/values.ts";
import type { Draft } from "../../src/rewrite/draft.ts";
import { ComputedNames } from "../../src/rewrite/eval/computed-names.ts";
import type { EvalReason } from "../../src/rewrite/eval/reasons.ts";
import { plainCodeOf } from "../../src/rewrite/eval/remove-eval.ts";
import { Speller } from "../../src/rewrite/eval/speller.ts";
import { insertBefore, outermostStarting } from "../../src/rewrite/layout.ts";
import { HOLE } from "../../src/syntax/names.ts";
import { interpolate } from "../../src/syntax/quote.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Parameter, Simple, Statement, Substitution, Word } from "../../src/syntax/tree.ts";
import { descendants, statementOf } from "../../src/syntax/walk.ts";
import {
  hasBraces,
  hasPattern,
  hasTilde,
  isPlain,
  isQuoted,
  isSplit,
  listSign,
  literal,
  piecesOf,
  soleCommand,
  type Piece,
} from "../../src/syntax/words.ts";

/** The one word that an `echo` or a `printf %s` prints. */
function printedWord(inner: Simple | undefined): Word | undefined {
  if (!inner || inner.redirects.length + inner.assignments.length > 0) return undefined;
  const { name, args } = invocationOf(inner);
  const first = literal(args[0]) ?? "";
  const skips = name === "echo" ? first === "-n" : name === "printf" && /^%s(\\n)?$/.test(first);
  const [word, extra] = args.slice(Number(skips));
  if (!word || extra || (name !== "echo" && !skips) || hasPattern(word) || hasBraces(word) || hasTilde(word))
    return undefined;
  // `printf` puts its own separator between the words of an unquoted value.
  return name === "echo" || piecesOf(word).every((piece) => piece.type === "text" || isQuoted(piece))
    ? word
    : undefined;
}

/** Whether a name's variables hold, just before the statement, what they hold at the substitution. */
function canPrepareBefore(statement: Statement, substitution: Substitution): boolean {
  const earlier =
    statement.type === "simple" ? statement.assignments.filter(({ end }) => end <= substitution.start) : [];
  const isOnce =
    statement.type !== "counting-for" &&
    statement.parent?.type !== "function" &&
    (statement.type !== "case" || substitution.end <= statement.subject.end);
  return isOnce && earlier.length === 0 && outermostStarting(statement).parent?.type !== "function";
}

export function inlineEcho(draft: Draft<EvalReason>, command: Simple): boolean {
  const { project } = draft;
  const substitution = command.parent?.parent;
  if (substitution?.type !== "substitution" || !soleCommand(substitution.body) || /^[<>]/.test(substitution.style))
    return false;
  const code = plainCodeOf(draft, command);
  const word = printedWord(soleCommand(code.script.root));
  if (!word || command.assignments.length > 0 || !command.redirects.every(silencesErrors)) return false;
  if (shadowOf(project, command, "echo", "printf") ?? mayBeOn(project, "xpg_echo", command)) return false;

  const statement = statementOf(substitution);
  const names = new ComputedNames(draft, code, command, statement);
  const isResplit = isSplit(substitution);
  const comesOutWhole = (piece: Piece): boolean => {
    if (piece.type === "text")
      return (
        /^[\w/.,:=+@%-]*$/.test(piece.value) ||
        (isQuoted(substitution) && !HOLE.test(piece.value) && !piece.value.includes("\n"))
      );
    if (piece.type !== "parameter" || /[=?]/.test(piece.operator) || piece.prefix || piece.subscript || listSign(piece))
      return false;
    const value = HOLE.test(piece.name)
      ? valueOfNamed(project, names.valueOf(piece.name), command)
      : variableValue(project, piece.name, command);
    if (spelledWith(value, /^-[neE]+$|\n$/) ?? spelledWith(names.valueOf(piece.name), /^[@*]$|\[[@*]\]/)) return false;
    if (isQuoted(piece)) return true;
    if (changedIfs(project, command) || (piece.operand && /[\s*?]/.test(textOf(piece.operand)))) return false;
    return (
      isResplit ||
      !(spelledWith(value, /^\s|\s$|\s\s|[\t\n*?]|\[.*\]/) ?? comesFrom(value, "input", "untraced", "separator"))
    );
  };
  if (!piecesOf(word).every(comesOutWhole)) return false;

  const needsHelper = descendants(word, "parameter").some(
    ({ name }) => HOLE.test(name) && (name.length > 1 || !isPlain(code.holeAt(name))),
  );
  const isPure = code.holes.every((hole) => descendants(hole, "substitution").length === 0);
  if (
    needsHelper &&
    (!isPure ||
      !canPrepareBefore(statement, substitution) ||
      readOfPreviousStatus(project, outermostStarting(statement)))
  )
    return false;

  // Under `set -u` an unset variable used to end only the subshell.
  const assignment = assignmentOnlyCommand(substitution);
  const endedScript = assignment && errexitFor(project, assignment) && isCertainlyOn(project, "errexit", assignment);
  const mayBeFatal = mayBeOn(project, "nounset", command) && !endedScript;
  const unguarded = descendants(word, "parameter").filter(({ operator }) => !/[-+]/.test(operator));
  if (mayBeFatal && unguarded.some(({ name, operator }) => operator !== "" || !HOLE.test(name))) return false;
  if (mayBeFatal && unguarded.length > 0 && assignment && statusUse(project, assignment)) return false;
  // In `a=$(false) b=$(…)` it was the last substitution that gave the status.
  if (
    assignment &&
    descendants(assignment, "substitution").some((other) => other !== substitution && other.end <= substitution.start)
  )
    return false;

  const indirect = (parameter: Parameter, subscript: string): string =>
    names.indirect(parameter, subscript) + (mayBeFatal && parameter.operator === "" ? "-" : "");
  const text = interpolate(new Speller(draft, code, command, { outsideIsData: true, indirect }).segments(word));
  const { text: source } = scriptOf(command);
  if (/\$\w+$/.test(source.slice(Math.max(0, substitution.start - 80), substitution.start)) && /^\w/.test(text))
    return false;
  if (/\$\w+$/.test(text) && /\w/.test(source.charAt(substitution.end))) return false;
  for (const preparation of names.takePreparations())
    for (const edit of insertBefore(draft, statement, preparation))
      edit.shared = edit.text !== "; }" && !edit.text.startsWith("{ ");
  draft.replace(substitution, text);
  return true;
}
