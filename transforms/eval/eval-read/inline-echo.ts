/** Replaces `$(eval echo \$$name)` by the expansion itself, where that gives the same text. */
import { type FixBuilder, insertBefore, interpolate, outermostStarting } from "#fix";
import { accessesWithin, type Answer, assignmentOnlyCommand, type Model, type Value } from "#model";
import {
  type Code,
  descendants,
  enclosing,
  HOLE,
  isProcessSubstitution,
  isWithin,
  type Parameter,
  printedArgument,
  runsCommand,
  scriptOf,
  silencesErrors,
  type Simple,
  type Statement,
  statementOf,
  type Substitution,
  textOf,
  type Word,
} from "#syntax";
import {
  elementsOf,
  hasBraces,
  hasPattern,
  hasTilde,
  isPlain,
  isQuoted,
  isSplit,
  listSign,
  NAMES_A_LIST,
  type Piece,
  piecesOf,
  soleCommand,
  solePiece,
  wordOf,
} from "#words";
import { emptyArrayFails, itemChangedBySplitting } from "../../arrays/shared/whole-lists.ts";
import { ComputedNames } from "../shared/computed-names.ts";
import { plainCodeOf } from "../shared/plain-code.ts";
import { Printer } from "../shared/printer.ts";
import type { EvalReason } from "../shared/reasons.ts";

/** The one word that an `echo` or a `printf %s` prints. */
function printedWord(inner: Simple | undefined): Word | undefined {
  const { word, format = "" } = printedArgument(inner) ?? {};
  if (!word || !/^(echo|%s(\\n)?)$/.test(format) || hasPattern(word) || hasBraces(word) || hasTilde(word))
    return undefined;
  // `printf` puts its own separator between the words of an unquoted value.
  return format === "echo" || piecesOf(word).every((piece) => piece.type === "text" || isQuoted(piece))
    ? word
    : undefined;
}

interface Site {
  model: Model;
  command: Simple;
  code: Code;
  names: ComputedNames;
  substitution: Substitution;
  statement: Statement;
}

const ECHO_OPTION_OR_FINAL_NEWLINE = /^-[neE]+$|\n$/;
const CHANGED_BY_SPLITTING = /^\s|\s$|\s\s|[\t\n*?]|\[.*\]/;

/** What an expansion in the code may give, with what its operand may add. */
function valuesOf({ model, command, code, names }: Site, parameter: Parameter): Value[] {
  const { operand } = parameter;
  const parameters = [parameter, ...(operand ? descendants(operand, "parameter") : [])];
  return [
    ...parameters.map(({ name }) =>
      HOLE.test(name) ? model.valueOfNamed(names.valueOf(name), command) : model.variableValue(name, command),
    ),
    ...(operand ? code.holesIn(textOf(operand)).map((hole) => model.valueOf(hole)) : []),
  ];
}

/** Whether a piece of the printed word comes out of the substitution as it went into `echo`. */
function comesOutWhole(site: Site, piece: Piece): boolean {
  const { model, command, names, substitution } = site;
  if (piece.type === "text") {
    const isPlainText = !HOLE.test(piece.value) && !piece.value.includes("\n");
    return /^[\w/.,:=+@%-]*$/.test(piece.value) || (isQuoted(substitution) && isPlainText);
  }
  if (piece.type !== "parameter" || /[=?]/.test(piece.operator)) return false;
  if (piece.prefix === "!") return givesPlainItems(site, piece) && !model.changedIfs(command);
  if (names.valueOf(piece.name).constantMatching(NAMES_A_LIST)) return false;
  if ((!isQuoted(piece) || listSign(piece)) && model.changedIfs(command)) return false;
  if (piece.prefix === "#") return true;
  // Without namerefs a list is read as `${!name}`, which an old Bash splits even in an assignment.
  if (listSign(piece) && !isQuoted(substitution) && !isSplit(substitution) && !model.supports("namerefs")) return false;
  const values = valuesOf(site, piece);
  if (values.some((value) => value.constantMatching(ECHO_OPTION_OR_FINAL_NEWLINE))) return false;
  if (isQuoted(piece)) return true;
  if (piece.operand && /[\s*?]/.test(textOf(piece.operand))) return false;
  const isMangled = (value: Value): Answer =>
    value.constantMatching(CHANGED_BY_SPLITTING) ?? value.comesFrom("separator", "untraced");
  return isSplit(substitution) || !(listSign(piece) ?? values.some(isMangled));
}

/** The words that give the keys of the arrays that a computed name may stand for. */
function keysNamed({ model, names, command }: Site, { name }: Parameter): Word[] {
  return model.accessesNamed(names.valueOf(name).possibleTexts(), command).flatMap(({ node }) => {
    if (node.type !== "assignment") return [];
    return node.subscript ?? elementsOf(node)?.filter((word) => textOf(word).startsWith("[")) ?? [];
  });
}

/** Whether a list is all of its word and is split, and nothing shows that the splitting changes an item. */
function givesPlainItems(site: Site, list: Parameter): boolean {
  const { model, substitution } = site;
  const isWholeWord = solePiece(wordOf(list)) === list && solePiece(wordOf(substitution)) === substitution;
  if (!listSign(list) || !list.subscript || list.operator || !isWholeWord || !isSplit(substitution)) return false;
  const isPlainKey = (word: Word): boolean =>
    !model.joinedValue(word).hasTextMatching(textOf(word).startsWith("[") ? /^\[[^\]]*[\s*?]/ : /[\s*?]/) &&
    !model.joinedValue(word).unsplitInput();
  if (list.prefix === "!") return keysNamed(site, list).every(isPlainKey);
  return valuesOf(site, list).every(
    (items) => !itemChangedBySplitting(items) && !items.unsplitInput() && !items.mayBeCutAway(),
  );
}

/** Whether the expansion can be quoted where the substitution was not, as it gives one word or a list of them. */
function isQuotable(site: Site, word: Word): boolean {
  const piece = solePiece(word);
  if (piece?.type !== "parameter" || !isSplit(site.substitution)) return false;
  return piece.prefix === "#" || (site.model.supports("namerefs") && givesPlainItems(site, piece));
}

/** Whether a statement assigns to something that the holes read, by the time that they have been expanded. */
function changesHoles({ code, statement, substitution }: Site): boolean {
  const read = new Set(code.holes.flatMap((hole) => textOf(hole).match(/[A-Za-z_]\w*/g) ?? []));
  return [...read].some((name) =>
    accessesWithin(statement, name).some(
      ({ node, writes }) => writes !== "no" && node.end <= substitution.end && !isWithin(substitution, node),
    ),
  );
}

/** Whether a helper can be set just before the statement, and hold what the name would have been. */
function canPrepareBefore(site: Site, isStrict: boolean): boolean {
  const { model, code, statement, substitution } = site;
  const outermost = outermostStarting(statement);
  const isOnce = statement.type !== "counting-for" && statement.type !== "while";
  // Under `set -u` a test may be there to pass over an unset key.
  const mayBeSkipped =
    (statement.type === "case" && substitution.end > statement.subject.end) ||
    (isStrict && (statement.type === "test" || enclosing(substitution, "parameter") !== undefined));
  return (
    isOnce &&
    !mayBeSkipped &&
    outermost.parent?.type !== "function" &&
    code.holes.every((hole) => !runsCommand(hole)) &&
    !model.readOfPreviousStatus(outermost)
  );
}

/** Whether the status that the substitution gave, which was zero, can be told from the one before it. */
function isStatusSeen({ statement, substitution }: Site): boolean {
  const assignment = assignmentOnlyCommand(substitution);
  const followsAnother =
    assignment !== undefined && descendants(assignment, "substitution").some(({ end }) => end <= substitution.start);
  const rest = statement.type === "simple" ? textOf(statement).slice(substitution.end - statement.start) : "";
  return followsAnother || rest.includes("$?");
}

/** Under `set -u` an unset variable used to end only the subshell. */
function mayBeFatal({ model, command, substitution }: Site): boolean {
  const assignment = assignmentOnlyCommand(substitution);
  const failureAlreadyEndsScript =
    assignment && model.errexitFor(assignment) && model.isCertainlyOn("errexit", assignment);
  return model.mayBeOn("nounset", command) !== undefined && !failureAlreadyEndsScript;
}

/** Whether an empty default makes each of these expansions do what its failure did. */
function canDefault({ model, substitution }: Site, parameters: Parameter[]): boolean {
  const assignment = assignmentOnlyCommand(substitution);
  const unguarded = parameters.filter(({ operator }) => !/[-+]/.test(operator));
  const takesDefault = ({ name, prefix, operator }: Parameter): boolean => HOLE.test(name) && prefix + operator === "";
  return unguarded.every(takesDefault) && !(unguarded.length > 0 && assignment && model.statusUse(assignment));
}

/** Whether text in the substitution's place would become part of a variable's name, or the other way round. */
function runsOn(substitution: Substitution, text: string): boolean {
  const { start, end } = substitution;
  const source = scriptOf(substitution).text;
  const joins = (left: string, right: string): boolean => /\$\w+$/.test(left) && /^\w/.test(right);
  return joins(source.slice(Math.max(0, start - 80), start), text) || joins(text, source.charAt(end));
}

export function inlineEcho(fix: FixBuilder<EvalReason | "echo-squeezed">, command: Simple): boolean {
  const { model } = fix;
  const substitution = command.parent?.parent;
  if (substitution?.type !== "substitution" || !soleCommand(substitution.body) || isProcessSubstitution(substitution))
    return false;
  const code = plainCodeOf(fix, command);
  const word = printedWord(soleCommand(code.script.root));
  if (!word || command.assignments.length > 0 || !command.redirects.every(silencesErrors)) return false;
  if (model.shadowOf(command, "echo", "printf") ?? model.mayBeOn("xpg_echo", command)) return false;

  const statement = statementOf(substitution);
  const names = new ComputedNames(fix, code, command, statement);
  const site: Site = { model, command, code, names, substitution, statement };
  const parameters = descendants(word, "parameter");
  const isStrict = mayBeFatal(site);
  if (!piecesOf(word).every((piece) => comesOutWhole(site, piece)) || isStatusSeen(site)) return false;
  if (isStrict && !canDefault(site, parameters)) return false;
  const needsHelper = parameters.some(
    ({ name, prefix, subscript }) =>
      HOLE.test(name) && (name.length > 1 || prefix !== "" || subscript !== undefined || !isPlain(code.holeAt(name))),
  );
  if (needsHelper && (changesHoles(site) || !canPrepareBefore(site, isStrict))) return false;

  const indirect = (parameter: Parameter, subscript: string): string =>
    names.indirect(parameter, subscript) + (isStrict && parameter.operator === "" ? "-" : "");
  const text = interpolate(new Printer(fix, code, command, { outsideIsData: true, indirect }).segments(word));
  if (runsOn(substitution, text)) return false;
  for (const preparation of names.takePreparations()) {
    const edits = insertBefore(fix, statement, preparation);
    fix.wordy("A helper variable would have to go in braces with the command.", edits.length > 1);
    // Braces round a statement belong to one finding, but a line before it can serve several.
    for (const edit of edits) edit.shared = edits.length === 1;
  }
  const values = isSplit(substitution)
    ? []
    : parameters.flatMap((each) => (isQuoted(each) || each.prefix ? [] : valuesOf(site, each)));
  fix.hazardAmong("echo-squeezed", values, (value) => value.comesFrom("input"));
  const quotes = isQuotable(site, word) && !emptyArrayFails(model, command);
  if (quotes) fix.changesSplitting();
  fix.replace(substitution, quotes ? `"${text.replace("[*]}", "[@]}")}"` : text);
  return true;
}
