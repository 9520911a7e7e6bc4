/** Traces which values can reach a word, a variable or a function's parameter. */
import {
  type Assignment,
  decodeAnsiC,
  descendants,
  enclosing,
  type For,
  invocationOf,
  isName,
  isPositional,
  nameRunBy,
  type Node,
  type Parameter,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  type Substitution,
  textOf,
  type Word,
} from "#syntax";
import { distinct } from "#util";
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
  soleCommand,
  solePiece,
  stagesOf,
  templateOf,
  templatePattern,
  unquotedShape,
  wordOf,
} from "#words";
import { posix } from "node:path";
import type { Access } from "../bindings/access.ts";
import { accessesOf, commandOf, isLocalAt, namerefAt, writesIn } from "../bindings/accesses.ts";
import { passedNames } from "../calls/call-graph.ts";
import { functionsRunBy } from "../calls/functions.ts";
import { inCallees } from "../calls/reachability.ts";
import { declarationOf, inputTargets } from "../commands/builtins.ts";
import { argumentsOf, factsOf } from "../commands/table.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import { isGuardedNonEmpty } from "../dataflow/guards.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { trapWriting } from "../shell/traps.ts";
import { isComputed, resolveSource } from "../sources/resolve.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import { closureScripts } from "../sources/source-closure.ts";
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
const PRINTS_SEPARATORS = /^(?:echo -en|echo -ne|printf) (["'])\\n((?:\\[bt])+)\1$/;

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

/** Text that a command makes of these words. */
function editedFrom(db: Database, words: readonly Word[], at: Node): Value {
  const values = words.map((word) => valueOfWord(db, word));
  return derived("edited", values, at);
}

export const valueOf = query((db: Database, piece: Piece): Value => {
  if (piece.type === "text") {
    const isHome = !piece.quoted && piece.value.startsWith("~") && piece.start === piece.parent?.start;
    const text = Value.text(isHome ? piece.value.replace(/^~[\w-]*/, "") : piece.value, piece);
    return isHome ? join([unknown("path", piece), text], piece) : text;
  }
  if (isNumeric(piece)) return unknown("number", piece);
  if (piece.type === "array") return either(piece, () => piece.elements.map((element) => elementValue(db, element)));
  if (piece.type === "parameter") return expansionValue(db, piece);
  return piece.type === "substitution" ? either(piece, () => outputValues(db, piece)) : unknown("untraced", piece);
});

function expansionValue(db: Database, parameter: Parameter): Value {
  const { name, prefix, operator, operand, subscript } = parameter;
  const own = variableValue(db, name, parameter);
  if (prefix === "!" && (listSign(parameter) || /^[@*]$/.test(operator)))
    return derived("picked", [unknown("path", parameter), unknown("separator", parameter)], parameter);
  const staysApart = listSign(parameter) === "@" && isQuoted(parameter) && isSplitting(wordOf(parameter));
  const separators = listSign(parameter) && !staysApart ? [unknown("separator", parameter)] : [];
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
  const added: Value[] = replacement ? [Value.text(replacement, parameter)] : [];
  return derived("edited", [read, ...added], parameter);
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

/** A call that is passed the name, and so may assign the variable: `get_version result`. */
function fillerOf(db: Database, name: string, at: Node): Simple | undefined {
  const isNear = (command: Simple): boolean => scopeOf(command) === scopeOf(at) || !isLocalAt(name, at);
  const mayAssign = (command: Simple): boolean =>
    scopeOf(command) === scopeOf(at)
      ? functionsRunBy(db, command).length > 0
      : assignsByName(db, command) !== undefined;
  return passedNames(scriptOf(at))
    .get(name)
    ?.find((command) => isNear(command) && mayAssign(command));
}

const assignsByName = inCallees((_db, body) =>
  descendants(body, "simple").find(
    (command) =>
      command.runs === "eval" ||
      inputTargets(command).some((word) => !literal(word)) ||
      declarationOf(command)?.flags.includes("n"),
  ),
);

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
  const hidden = fillerOf(db, name, at) ?? namerefAt(name, at) ?? trapWriting(db, name, at);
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
      return either(node, () => inputValues(db, commandOf(write) as Simple));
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
      .flatMap((path) =>
        distinct(
          db
            .text(path)
            .replace(/^\s*#.*/gm, "")
            .match(/["'$`\\]/g) ?? [],
        ),
      )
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

function inputValues(db: Database, command: Simple): Value[] {
  const { name, args } = invocationOf(command);
  if (name === "getopts") return [unknown("argument", command)];
  if (QUOTES_FOR_EVAL.test(textOf(command))) return [unknown("quoted", command)];
  if (name === "printf") {
    const ending = literal(args[2])?.endsWith("\\n") ? [Value.text("\n", command)] : [];
    return [derived("edited", [editedFrom(db, args.slice(2), command), ...ending], command)];
  }
  const fed = command.redirects.filter(({ operator }) => operator === "<<<").map(({ target }) => target);
  const input = [unknown("input", command), ...knownInput(db, command)];
  const read = fed.length > 0 ? editedFrom(db, fed, command) : derived("edited", input, command);
  const splitsAtBlanks = name === "read" && command.assignments.length === 0 && argumentsOf(command).any("a");
  return [splitsAtBlanks ? derived("split", [read], command) : read];
}

function outputValues(db: Database, substitution: Substitution): Value[] {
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
  const given = (words: readonly Word[]): Value => editedFrom(db, words, substitution);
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
      const echoed = args.flatMap(piecesOf).map((piece) => valueOf(db, piece));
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
      ...names.flatMap((text) => fillerOf(db, text, at) ?? []).map((command) => unknown("untraced", command)),
      unknown(writes.length > 0 ? "unset" : "environment", at),
    ];
  };
  return Value.indirect(at, options);
}
