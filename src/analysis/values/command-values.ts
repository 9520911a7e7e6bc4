/** The values that commands give: through `$(…)`, or by filling a variable. */
import {
  decodeAnsiC,
  descendants,
  invocationOf,
  nameRunBy,
  type Node,
  scriptOf,
  type Simple,
  type Substitution,
  textOf,
  type Word,
} from "#syntax";
import { distinct } from "#util";
import { literal, type Piece, piecesOf, soleCommand, stagesOf, templateOf } from "#words";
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
    const ending = literal(args[2])?.endsWith("\\n") ? [Value.text("\n", command)] : [];
    return [derived("edited", [editedFrom(trace, args.slice(2), command), ...ending], command)];
  }
  const fed = command.redirects.filter(({ operator }) => operator === "<<<").map(({ target }) => target);
  const input = [unknown("input", command), ...knownInput(db, command)];
  const read = fed.length > 0 ? editedFrom(trace, fed, command) : derived("edited", input, command);
  const splitsAtBlanks = name === "read" && command.assignments.length === 0 && argumentsOf(command).any("a");
  return [splitsAtBlanks ? derived("split", [read], command) : read];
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
  const [only] = substitution.body.items;
  const last = only?.type === "chain" ? only.items.at(-1) : stagesOf(substitution.body).at(-1);
  const name = nameRunBy(last);
  const args = last?.type === "simple" ? invocationOf(last).args : [];
  const given = (words: readonly Word[]): Value => editedFrom(trace, words, substitution);
  if (called.length === 0) {
    // The usual way to get a newline into `IFS` is `$(printf '\n\t')`: the tab stops `$(…)` stripping it.
    const separators = PRINTS_SEPARATORS.exec(textOf(substitution.body).trim())?.[2];
    if (separators) return [Value.text(decodeAnsiC(`\\n${separators}`), substitution)];
    // `compgen -v APP_` lists the variables whose names start so.
    const prefix =
      /\bcompgen +(?:-[ve]|-A *(?:variable|export)) +["']?(\w+)|\b(?:compgen -[ve]|env|set) *\|.*\^(\w+)/.exec(
        textOf(substitution),
      );
    if (prefix)
      return [
        join([Value.text(prefix[1] ?? prefix[2] ?? "", substitution), unknown("input", substitution)], substitution),
      ];
    const prints = last?.type === "simple" && factsOf(last).prints?.(argumentsOf(last));
    if (prints === "path" || prints === "number") return [unknown(prints, substitution)];
    if (prints === "word") return [unknown("path", substitution)];
    if (prints === "numbers") return [unknown("number", substitution), unknown("separator", substitution)];
    if (prints === "operands" && last?.type === "simple") {
      const options = (): Value[] => [given(argumentsOf(last).operands), unknown("path", substitution)];
      return [either(substitution, options, () => true)];
    }
    if (name === "echo" && soleCommand(substitution.body)) {
      const echoed = args.flatMap(piecesOf).map((piece) => trace.piece(piece));
      return [
        derived("edited", args.length > 1 ? [...echoed, unknown("separator", substitution)] : echoed, substitution),
      ];
    }
  }
  // What is printed into a pipeline may come out of it.
  const printed = [...commands, ...called.flatMap((definition) => descendants(definition, "simple"))]
    .filter(({ runs, redirects }) => /^(echo|printf)$/.test(runs) && redirects.length === 0)
    .flatMap(({ runs, words }) => words.slice(runs === "echo" ? 1 : 2));
  return [unknown("input", substitution), given(printed)];
}
