/** Traces which values can reach a word, a variable or a function's parameter. */
import {
  type Assignment,
  descendants,
  enclosing,
  type For,
  isName,
  isPositional,
  type Node,
  type Parameter,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  textOf,
  type Word,
} from "#syntax";
import { memoBy } from "#util";
import {
  ANYTHING,
  bareText,
  elementsOf,
  hasBraces,
  hasPattern,
  isNumeric,
  isQuoted,
  isSplitting,
  listSign,
  literal,
  type Piece,
  piecesOf,
  solePiece,
  templateOf,
  templatePattern,
  unquotedShape,
  wordOf,
} from "#words";
import type { Access } from "../bindings/access.ts";
import { accessesOf, commandOf, isLocalAt, namerefAt, writesIn } from "../bindings/accesses.ts";
import { partlyNamedWrites } from "../bindings/indirect-accesses.ts";
import { passedNames } from "../calls/call-graph.ts";
import { functionsRunBy } from "../calls/functions.ts";
import { inCallees } from "../calls/reachability.ts";
import { declarationOf, inputTargets } from "../commands/builtins.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import { isGuardedNonEmpty } from "../dataflow/guards.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { filesWithWord } from "../index/text-index.ts";
import { trapWriting } from "../shell/traps.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import { closureScripts, inClosure } from "../sources/source-closure.ts";
import { inputValues, outputValues, type Tracer } from "./command-values.ts";
import { constantsOf } from "./constants.ts";
import { exportsTo } from "./environment.ts";
import { argumentSources } from "./positional.ts";
import { type Origin, Value } from "./value.ts";

export const DEFAULT_IFS = " \t\n";

const SHELL_VARIABLES: Record<string, Origin> = {
  ...Object.fromEntries("0 HOME PWD OLDPWD BASH_SOURCE".split(" ").map((name) => [name, "path"])),
  ...Object.fromEntries(
    "! RANDOM UID EUID PPID BASHPID LINENO SECONDS OPTIND PIPESTATUS COMP_CWORD"
      .split(" ")
      .map((name) => [name, "number"]),
  ),
  OPTARG: "argument",
  REPLY: "input",
  MAPFILE: "input",
  BASH_REMATCH: "input",
};

const NUMBER_RANGE = /^\{(0|-?[1-9]\d*)\.\.(0|-?[1-9]\d*)\}$/;
const CUTS_EXTENSION_OR_DIRECTORY = /^(%\.|##\*\/$)/;
const ADDS_ESCAPES = /\\.*\\|\\['"]/;

const { derived, either, join, unknown } = Value;

/** A word taken as one string. */
export const joinedValue = (db: Database, word: Word): Value =>
  join(
    piecesOf(word).map((piece) => valueOf(db, piece)),
    word,
  );

/** The value of a word; where Bash splits the word, the value of any one of the results. */
export const valueOfWord = query((db: Database, word: Word): Value => {
  const whole = joinedValue(db, word);
  if (!isSplitting(word)) return whole;
  if (NUMBER_RANGE.test(unquotedShape(word))) return unknown("number", word);
  if (hasPattern(word)) return unknown("path", word);
  if (hasBraces(word)) {
    const parts = (literal(word) ?? "").split(/[{},]/).map((text) => Value.text(text, word));
    return derived("edited", literal(word) === undefined ? [whole] : parts, word);
  }
  const splits = word.parts.some((part) => part.type === "parameter" || part.type === "substitution");
  const keepsBlanks = piecesOf(word).some(
    (piece) => isQuoted(piece) && (piece.type !== "text" || /\s/.test(piece.value)),
  );
  return splits && !keepsBlanks ? derived("split", [whole], word) : whole;
});

/** An element of an array, without the `[key]=` before it. */
function elementValue(db: Database, element: Word): Value {
  if (isSplitting(element)) return valueOfWord(db, element);
  const pieces = piecesOf(element);
  const index = pieces.findIndex((piece) => piece.type === "text" && !piece.quoted && /\]\+?=/.test(piece.value));
  const start = pieces[index];
  const rest = start?.type === "text" ? Value.text(start.value.replace(/^.*?\]\+?=/s, ""), start) : [];
  return join([rest, ...pieces.slice(index + 1).map((piece) => valueOf(db, piece))].flat(), element);
}

const tracerOf = (db: Database): Tracer => ({
  word: (word) => valueOfWord(db, word),
  piece: (piece) => valueOf(db, piece),
});

export const valueOf = query((db: Database, piece: Piece): Value => {
  if (piece.type === "text") {
    const isHome = !piece.quoted && piece.value.startsWith("~") && piece.start === piece.parent?.start;
    const text = Value.text(isHome ? piece.value.replace(/^~[\w-]*/, "") : piece.value, piece);
    return isHome ? join([unknown("path", piece), text], piece) : text;
  }
  if (isNumeric(piece)) return unknown("number", piece);
  if (piece.type === "array") return either(piece, () => piece.elements.map((element) => elementValue(db, element)));
  if (piece.type === "parameter") return expansionValue(db, piece);
  return piece.type === "substitution"
    ? either(piece, () => outputValues(db, piece, tracerOf(db)))
    : unknown("untraced", piece);
});

function expansionValue(db: Database, parameter: Parameter): Value {
  const { name, prefix, operator, operand, subscript } = parameter;
  const own = variableValue(db, name, parameter);
  if (prefix === "!" && (listSign(parameter) || /^[@*]$/.test(operator)))
    return derived("picked", [unknown("path", parameter), unknown("separator", parameter)], parameter);
  const staysApart = listSign(parameter) === "@" && isQuoted(parameter) && isSplitting(wordOf(parameter));
  const separators =
    listSign(parameter) && !staysApart ? [unknown("separator", parameter), newlineJoining(db, parameter)] : [];
  const read =
    prefix === "!"
      ? valueOfNamed(db, own, parameter)
      : subscript || listSign(parameter)
        ? derived("picked", [own, ...separators], parameter)
        : own;
  const given = (): Value[] => [operand ? valueOfWord(db, operand) : Value.text("", parameter)];
  if (operator === "" && subscript && !prefix && !listSign(parameter))
    return Value.filledIf(() => hasKey(db, parameter, subscript) && !own.mayBeEmpty(), read, parameter);
  if (operator === "") return read;
  if (operator === "@" && literal(operand) === "Q") return unknown("quoted", parameter);
  if (/^:?[-=?]$/.test(operator)) {
    const ifSet = Value.filledIf(() => operator.startsWith(":"), read, parameter);
    return either(parameter, () =>
      operator.endsWith("?") ? [ifSet] : operand ? [ifSet, ...given()] : [read, unknown("unset", parameter)],
    );
  }
  if (operator.endsWith("+")) return either(parameter, () => [unknown("unset", parameter), ...given()]);
  if (/^%%?\/$/.test(operator + (literal(operand) ?? ""))) return derived("picked", [read], parameter);
  // Cutting an extension or a directory off a file's name leaves a name.
  if (CUTS_EXTENSION_OR_DIRECTORY.test(operator + (literal(operand) ?? "")))
    return Value.filledIf(() => isPath(read), derived("edited", [read], parameter), parameter);
  const replacement = operator.startsWith("/") && operand ? /\/(.*)/s.exec(textOf(operand))?.[1] : undefined;
  if (replacement !== undefined && ADDS_ESCAPES.test(replacement)) return unknown("quoted", parameter);
  const added = replacement && operand ? replacementValues(db, operand) : [];
  return derived("edited", [read, ...added], parameter);
}

/** `"${a[*]}"` has the first character of `IFS` between its items. This gives that, where it is a newline. */
function newlineJoining(db: Database, list: Parameter): Value {
  const setsNewline = ({ node }: Access): boolean =>
    node.type === "assignment" &&
    (constantsOf(node.value).some((text) => text.startsWith("\n")) || /\(.* ["']\\n/.test(textOf(node)));
  const isJoinedSo = (): boolean =>
    listSign(list) === "*" &&
    filesWithWord(db, "IFS").length > 0 &&
    definitionsAt(db, "IFS", list).writes.some(setsNewline);
  return either(list, () => (isJoinedSo() ? [Value.text("\n", list)] : []));
}

/** The parts of the `b` in `${x/a/b}`. */
function replacementValues(db: Database, operand: Word): Value[] {
  const pieces = piecesOf(operand);
  const slash = pieces.findIndex((piece) => piece.type === "text" && !piece.quoted && piece.value.includes("/"));
  return pieces
    .slice(Math.max(slash, 0))
    .map((piece, index) =>
      index === 0 && piece.type === "text" ? Value.text(piece.value.replace(/^.*?\//s, ""), piece) : valueOf(db, piece),
    );
}

/** Whether the array is always one that is written out with every key that the subscript may give. */
function hasKey(db: Database, parameter: Parameter, subscript: Word): boolean {
  const { writes, liveOnEntry, unresolvedSources } = definitionsAt(db, parameter.name, parameter);
  const [write, other] = writes;
  const elements =
    write?.node.type === "assignment" && write.declaration?.flags.includes("A") && elementsOf(write.node);
  if (!elements || other || liveOnEntry.length + unresolvedSources.length > 0) return false;
  const keys = elements.map((element) => /^\[([\w.-]+)\]=/.exec(templateOf(element))?.[1]);
  return joinedValue(db, subscript)
    .possibleTexts()
    .every((key) => keys.includes(key));
}

function isPath({ form }: Value): boolean {
  const [only, other] = form.kind === "either" ? form.options() : [];
  return !other && only?.form.kind === "unknown" && only.form.origin === "path";
}

/** The value that a variable or a positional parameter has when `at` runs. */
export function variableValue(db: Database, name: string, at: Node): Value {
  const list = (): Value[] => (isPositional(name) ? argumentValues(db, name, at) : assignedValues(db, name, at));
  return either(at, list, () => isGuardedNonEmpty(db, name, at));
}

const passingAmong = memoBy((scripts: readonly Script[], name: string): Simple[] =>
  scripts.flatMap((script) => passedNames(script).get(name) ?? []),
);

/** A call that is passed the name, and so may assign the variable: `get_version result`. */
function callAssigningByName(db: Database, name: string, at: Node): Simple | undefined {
  const isNear = (command: Simple): boolean => scopeOf(command) === scopeOf(at) || !isLocalAt(name, at);
  const mayAssign = (command: Simple): boolean =>
    scopeOf(command) === scopeOf(at)
      ? functionsRunBy(db, command).length > 0
      : assignsByName(db, command) !== undefined;
  const passing = isLocalAt(name, at)
    ? passedNames(scriptOf(at)).get(name)
    : passingAmong(closureScripts(db, at), name);
  return passing?.find((command) => isNear(command) && mayAssign(command));
}

const assignsByName = inCallees((_db, body) =>
  descendants(body, "simple").find(
    (command) =>
      command.runs === "eval" ||
      inputTargets(command).some((word) => !literal(word)) ||
      declarationOf(command)?.flags.includes("n"),
  ),
);

const partlyNamedWritesAround = inClosure(partlyNamedWrites);

/** `printf -v "colour_$1" …` may write `colour_red`. */
const writeByPattern = (db: Database, name: string, at: Node): Node | undefined =>
  partlyNamedWritesAround(db, at).find(
    ({ pattern, word }) => pattern.test(name) && (scopeOf(word) === scopeOf(at) || !isLocalAt(name, at)),
  )?.word;

/** `PREFIX=/opt ./install.sh` */
function givenAtStart(db: Database, script: Script, name: string, at: Node): Value[] {
  const { writes, texts } = exportsTo(db, script.path, name);
  return [...writes.map((write) => writtenValue(db, write)), ...texts.map((text) => Value.text(text, at))];
}

function assignedValues(db: Database, name: string, at: Node): Value[] {
  const { writes, liveOnEntry, unresolvedSources, overflowed } = definitionsAt(db, name, at);
  const values = writes.map((write) => writtenValue(db, write));
  const special = Object.hasOwn(SHELL_VARIABLES, name) ? SHELL_VARIABLES[name] : undefined;
  if (name === "OPTARG") values.push(derived("picked", optionValues(db, at), at));
  if (special) return [...values, unknown(special, at)];
  if (liveOnEntry.length > 0) values.push(name === "IFS" ? Value.text(DEFAULT_IFS, at) : unknown("environment", at));
  if (name !== "IFS" && isName(name))
    for (const script of liveOnEntry) values.push(...givenAtStart(db, script, name, at));
  if (unresolvedSources[0]) values.push(unknown("settings", unresolvedSources[0]));
  const hidden =
    callAssigningByName(db, name, at) ??
    namerefAt(name, at) ??
    trapWriting(db, name, at) ??
    writeByPattern(db, name, at);
  if (overflowed || hidden) values.push(unknown("untraced", hidden ?? at));
  return values.length > 0 ? values : [unknown("environment", at)];
}

const writtenValue = query((db: Database, write: Access): Value => {
  const { kind, node, name } = write;
  switch (kind) {
    case "assign":
    case "prefix": {
      const { value, append } = node as Assignment;
      if (write.declaration?.flags.includes("i")) return unknown("number", node);
      const given = valueOfWord(db, value);
      return append && solePiece(value)?.type !== "array" ? join([variableValue(db, name, node), given], node) : given;
    }
    case "default":
      return valueOf(db, node as Parameter);
    case "loop": {
      const { items } = node.parent as For;
      return items ? either(node, () => items.map((item) => valueOfWord(db, item))) : variableValue(db, "@", node);
    }
    case "input":
      return either(node, () => inputValues(db, commandOf(write) as Simple, tracerOf(db)));
    case "arithmetic":
      return unknown("number", node);
    case "implicit":
      return unknown("input", node);
    case "declare":
    case "unset":
      return unknown("unset", node);
    default:
      return unknown("untraced", node);
  }
});

/** The arguments that `$OPTARG` may be: in the arm for a letter, those that follow that option. */
function optionValues(db: Database, at: Node): Value[] {
  const letters = enclosing(at, "arm")?.patterns.map(bareText).join("") ?? "";
  if (!/^\w+$/.test(letters)) return [variableValue(db, "@", at)];
  const option = new RegExp(`^-\\w*[${letters}]$`);
  const { words, texts } = argumentSources(db, "@", at);
  const isValue = (word: Word, index: number): boolean =>
    option.test(literal(words[index - 1]) ?? "") || listSign(solePiece(word)) !== undefined;
  return [
    ...words.filter(isValue).map((word) => argumentValue(db, word)),
    ...texts.flatMap(({ text }, index) => (option.test(texts[index - 1]?.text ?? "") ? Value.text(text, at) : [])),
  ];
}

function argumentValues(db: Database, name: string, at: Node): Value[] {
  const { words, texts, gaps, inheritedAt } = argumentSources(db, name, at);
  return [
    ...words.map((word) => argumentValue(db, word)),
    ...texts.map((given) => Value.text(given.text, given.at)),
    ...gaps.map((gap) => unknown(gap.origin, gap.at)),
    ...inheritedAt.map((source) => inheritedArguments(db, source)),
  ];
}

/** One value for each `source`, so that files which source each other are traced once. */
const inheritedArguments = query((db: Database, source: Simple): Value => variableValue(db, "@", source));

/** An unquoted pattern that is handed to a function and matches nothing arrives as it is written. */
function argumentValue(db: Database, word: Word): Value {
  const value = valueOfWord(db, word);
  const unquoted = piecesOf(word).filter((piece) => !isQuoted(piece));
  return hasPattern(word) ? either(word, () => [value, ...unquoted.map((piece) => valueOf(db, piece))]) : value;
}

/** The accesses of the variables that `names` may match. For a partly known name, as in `opt_$key`, only writes. */
export function accessesNamed(db: Database, names: readonly string[], at: Node): Access[] {
  return names.flatMap((template) => {
    const variable = template.replace(/\[.*/s, "");
    if (!/[a-z]/i.test(variable)) return [];
    if (!variable.includes(ANYTHING))
      return scriptsMentioning(db, variable, at).flatMap((script) => accessesOf(script, variable));
    const pattern = templatePattern(variable);
    return closureScripts(db, at).flatMap((script) => writesIn(script).filter((write) => pattern.test(write.name)));
  });
}

/** The value of the variable that a computed name stands for. */
export function valueOfNamed(db: Database, name: Value, at: Node): Value {
  const options = (): Value[] => {
    const names = name.possibleNames();
    const positional = names.some((text) => !/[a-z]/i.test(text))
      ? [derived("picked", [variableValue(db, "@", at)], at)]
      : [];
    const writes = accessesNamed(db, names, at).filter(({ writes }) => writes !== "no");
    return [
      ...positional,
      ...writes.map((write) => writtenValue(db, write)),
      ...names
        .flatMap((text) => callAssigningByName(db, text, at) ?? [])
        .map((command) => unknown("untraced", command)),
      unknown(writes.length > 0 ? "unset" : "environment", at),
    ];
  };
  return Value.indirect(at, options);
}
