/** The values that commands give: through `$(…)`, or by filling a variable. */
import {
  conditionOf,
  decodeAnsiC,
  descendants,
  invocationOf,
  type List,
  nameRunBy,
  type Node,
  redirectsDescriptor,
  scriptOf,
  silencesErrors,
  type Simple,
  type Statement,
  type Substitution,
  textOf,
  type Word,
} from "#syntax";
import { distinct } from "#util";
import { hasBraces, hasPattern, listSign, type Piece, piecesOf, soleCommand, templateOf } from "#words";
import { posix } from "node:path";
import { withoutCommentLines } from "../../text/lines.ts";
import { functionsRunBy } from "../calls/functions.ts";
import { argumentsOf, factsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { isComputed, resolveSource } from "../sources/resolve.ts";
import { constantsOf } from "./constants.ts";
import { Value } from "./value.ts";

const { derived, either, join, unknown } = Value;

const PRINTS_SEPARATORS = /^(?:echo -en|echo -ne|printf) (["'])\\n((?:\\[bt])+)\1$/;

/** `compgen -v APP_`, or `env | grep ^APP_` */
const LISTS_VARIABLES_STARTING =
  /\bcompgen +(?:-[ve]|-A *(?:variable|export)) +["']?(\w+)|\b(?:compgen -[ve]|env|set) *\|.*\^(\w+)/;

/** The tracing of words, which leads back here and so is passed in. */
export interface Tracer {
  word: (word: Word) => Value;
  piece: (piece: Piece) => Value;
}

/** Text that a command makes of these words. */
const editedFrom = (trace: Tracer, words: readonly Word[], at: Node): Value =>
  derived("edited", words.map(trace.word), at);

const QUOTES_FOR_EVAL = /%q|@Q\}|(?:declare|typeset|export|shopt) -\w*p|\bgetopt\b|@sh\b|"'%s'|'"%s"|\\\\'/;

/** How much of a file in the repository is taken as text that reading it may give. */
const MAX_DATA_BYTES = 50_000;

/** The quotes and other shell syntax in the repository's files that these words name. */
function fileTexts(db: Database, words: readonly Word[]): Value[] {
  return words.flatMap((word) =>
    constantsOf(word)
      .flatMap((path) =>
        isComputed(posix.basename(path)) ? [] : resolveSource(db.repository, scriptOf(word).path, path).targets,
      )
      .filter((path) => (db.file(path)?.size ?? 0) <= MAX_DATA_BYTES)
      .flatMap((path) => distinct(withoutCommentLines(db.text(path)).match(/["'$`\\]/g) ?? []))
      .map((text) => Value.text(text, word)),
  );
}

/** What the repository shows of the input of a `read`, or of the loop that it controls: a here-document or a file. */
function knownInput(db: Database, command: Simple): Value[] {
  const loop = command.parent?.parent;
  const redirects = [...command.redirects, ...(loop?.type === "while" ? loop.redirects : [])];
  const feeders = loop?.parent?.type === "pipeline" ? loop.parent.items.filter(({ end }) => end <= loop.start) : [];
  const files = [
    ...redirects.flatMap(({ operator, target }) => (operator === "<" ? target : [])),
    ...[...feeders, ...redirects].flatMap((node) => descendants(node, "simple")).flatMap(({ words }) => words.slice(1)),
  ];
  const lines = redirects
    .flatMap(({ document }) => (document ? piecesOf(document) : []))
    .flatMap((piece) =>
      piece.type === "text" ? piece.value.split(/[\s=]+/).map((text) => Value.text(text, piece)) : [],
    );
  return [...lines, ...fileTexts(db, files)];
}

/** What `read`, `printf -v` and the like put in a variable. */
export function inputValues(db: Database, command: Simple, trace: Tracer): Value[] {
  const { name, args } = invocationOf(command);
  if (name === "getopts") return [unknown("argument", command)];
  if (QUOTES_FOR_EVAL.test(textOf(command))) return [unknown("quoted", command)];
  if (name === "printf") {
    const escapes = args[2] ? (templateOf(args[2]).match(/\\[nt]/g) ?? []) : [];
    const blanks = distinct(escapes).map((escape) => Value.text(decodeAnsiC(escape), command));
    return [derived("edited", [editedFrom(trace, args.slice(2), command), ...blanks], command)];
  }
  const fed = command.redirects.filter(({ operator }) => operator === "<<<").map(({ target }) => target);
  const input = [unknown("input", command), ...knownInput(db, command)];
  const read = fed.length > 0 ? editedFrom(trace, fed, command) : derived("edited", input, command);
  const splitsAtBlanks = name === "read" && command.assignments.length === 0 && argumentsOf(command).any("a");
  return [splitsAtBlanks ? derived("split", [read], command) : read];
}

/** The output of two idioms that take more than one command's name to recognise. */
function fixedOutput(substitution: Substitution): Value | undefined {
  // The usual way to get a newline into `IFS` is `$(printf '\n\t')`: the tab stops `$(…)` stripping it.
  const separators = PRINTS_SEPARATORS.exec(textOf(substitution.body).trim())?.[2];
  if (separators) return Value.text(decodeAnsiC(`\\n${separators}`), substitution);
  const [, prefix, filtered] = LISTS_VARIABLES_STARTING.exec(textOf(substitution)) ?? [];
  const start = prefix ?? filtered;
  return start ? join([Value.text(start, substitution), unknown("input", substitution)], substitution) : undefined;
}

const isSilent = (statement: Statement): boolean =>
  statement.type === "test" ||
  /^(cd|\[|test|true|false|:|exit|return)$/.test(nameRunBy(statement)) ||
  (statement.type === "simple" && statement.redirects.some((redirect) => redirectsDescriptor(redirect, "1")));

/** The commands of which one gives all of a list's output: `b` in `a | b` or `cd a && b`, and either in `a || b`. */
function printersOf({ items: [only, other] }: List): readonly Statement[] {
  if (!only || other) return [];
  const printing = only.type === "chain" ? only.items.filter((item) => !isSilent(item)) : [only];
  if (only.type === "chain" && printing.length > 1 && only.operators.includes("&&")) return [];
  return printing.map((item) => (item.type === "pipeline" ? (item.items.at(-1) as Statement) : item));
}

const OWN_FOLDER = /\$\{?(0|BASH_SOURCE)|dirname/;

/** Whether the script expects that nothing may be printed: `[ -d a ] && pwd`, `cd a 2>/dev/null && pwd` or `a || true`. */
function isOptional({ items: [chain] }: List): boolean {
  const triesFolder = (item: Statement): boolean =>
    item.type === "simple" &&
    item.runs === "cd" &&
    item.redirects.some(silencesErrors) &&
    !OWN_FOLDER.test(textOf(item));
  const expectsFailure = (item: Statement): boolean =>
    conditionOf(item) !== undefined || /^(true|:)$/.test(nameRunBy(item)) || triesFolder(item);
  return chain?.type === "chain" && chain.items.some(expectsFailure);
}

const mayBeSeveral = (word: Word): boolean => hasPattern(word) || hasBraces(word) || piecesOf(word).some(listSign);

/** What one command of a substitution prints, if the command table or its own words show that. */
function knownOutput(command: Statement, at: Substitution, trace: Tracer): Value[] | undefined {
  if (command.type !== "simple") return undefined;
  const given = argumentsOf(command);
  const prints = factsOf(command).prints?.(given);
  const separator = unknown("separator", at);
  if (prints === "path" || prints === "number") return [unknown(prints, at)];
  if (prints === "word") return [unknown("path", at)];
  if (prints === "numbers") return [unknown("number", at), separator];
  if (prints === "operands") {
    // The second operand of `basename` is a suffix.
    const takesSeveral = command.runs !== "basename" || given.any("as");
    const printsSeveral = takesSeveral && (given.operands.length > 1 || given.operands.some(mayBeSeveral));
    const options = (): Value[] => [editedFrom(trace, given.operands, at), unknown("path", at)];
    return [either(at, options, () => true), ...(printsSeveral ? [separator] : [])];
  }
  if (command.runs !== "echo" || !soleCommand(at.body)) return undefined;
  const { args } = invocationOf(command);
  const echoed = args.flatMap(piecesOf).map(trace.piece);
  return [derived("edited", args.length > 1 || args.some(hasBraces) ? [...echoed, separator] : echoed, at)];
}

/** What `$(…)` gives. */
export function outputValues(db: Database, substitution: Substitution, trace: Tracer): Value[] {
  const commands = descendants(substitution, "simple");
  const called = commands.flatMap((command) => functionsRunBy(db, command));
  if ([substitution, ...called].some((node) => QUOTES_FOR_EVAL.test(textOf(node))))
    return [unknown("quoted", substitution)];
  // `grep "HOST='db'" hosts` shows that the values in the record are quoted.
  const patterns = commands.flatMap(({ runs, words }) => (runs.endsWith("grep") ? words.map(templateOf) : []));
  if (patterns.some((pattern) => /\w=['"]/.test(pattern)) && commands.length === 1)
    return [unknown("quoted", substitution)];
  if (called.length === 0) {
    const fixed = fixedOutput(substitution);
    if (fixed) return [fixed];
    const known = printersOf(substitution.body).map((command) => knownOutput(command, substitution, trace));
    if (known.length > 0 && known.every((values) => values !== undefined))
      return [...known.flat(), ...(isOptional(substitution.body) ? [Value.text("", substitution)] : [])];
  }
  // What is printed into a pipeline may come out of it.
  const printed = [...commands, ...called.flatMap((definition) => descendants(definition, "simple"))]
    .filter(({ runs, redirects }) => /^(echo|printf)$/.test(runs) && redirects.length === 0)
    .flatMap(({ runs, words }) => words.slice(runs === "echo" ? 1 : 2));
  return [unknown("input", substitution), editedFrom(trace, printed, substitution)];
}
