/**
 * Which functions a command such as `"$@"`, `$action` or `eval "$1"` may run.
 *
 * The call graph must exist before values can be traced in order, so this follows words in any order: from a variable
 * to all that is assigned to it, and from `$1` to the arguments of every call. It may find too many names. It finds all
 * that the repository writes out, and any function of a program whose user picks the name.
 */
import type { For, FunctionDefinition, Parameter, Script, Simple, Word } from "#syntax";
import {
  commandsNamed,
  compareNodes,
  descendants,
  invocationOf,
  isInFunction,
  isPositional,
  loopsAround,
  nameRunBy,
  scopeOf,
  scriptOf,
  textOf,
} from "#syntax";
import { closure, distinct, memoBy } from "#util";
import { ANYTHING, isOneArgument, type Piece, piecesOf, templateOf, templatePattern } from "#words";
import type { Access } from "../bindings/access.ts";
import { isLocalAt, writesInScope, writesOf } from "../bindings/accesses.ts";
import type { Database } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { query } from "../db/store.ts";
import { filesThat } from "../index/text-index.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import { isSourced, sourcedPaths } from "../sources/source-graph.ts";
import { functionsRunBy } from "./functions.ts";

interface ComputedCall {
  command: Simple;
  /** Nothing if it cannot run the function. */
  howItRuns: (definition: FunctionDefinition) => "computed" | "chosen" | undefined;
}

const LISTS_FUNCTIONS = /\b(declare|typeset) +-\w*F|\bcompgen +-A *function\b/;

/** The expansion that a word starts with, unless text is joined to it: that makes a pattern, as in `${step}_hook`. */
function leadingExpansion(word: Word): Piece | undefined {
  const [first, next] = piecesOf(word);
  return first?.type !== "text" && (next?.type !== "text" || /^\s/.test(next.value)) ? first : undefined;
}

function argumentsFor(db: Database, { name }: Parameter, definition: FunctionDefinition): Word[] {
  const calls = scriptsMentioning(db, definition.name, definition).flatMap((script) =>
    commandsNamed(script, definition.name),
  );
  const index = Number(name) || 1;
  // `"$@"` may be passed on, or shifted, so that any argument comes first.
  const isFixed = (words: readonly Word[]): boolean =>
    /\d/.test(name) && writesInScope(definition, "@").length === 0 && words.slice(0, index + 1).every(isOneArgument);
  return calls.flatMap(({ words }) => words.slice(isFixed(words) ? index : 1, isFixed(words) ? index + 1 : undefined));
}

const writesAmong = memoBy((scripts: readonly Script[], name: string) =>
  scripts.flatMap((script) => writesOf(script, name)),
);

function writesTo(db: Database, use: Parameter): readonly Access[] {
  if (isLocalAt(use.name, use)) return writesInScope(scopeOf(use), use.name);
  return writesAmong(scriptsMentioning(db, use.name, use), use.name);
}

function wordsWrittenBy({ node, kind }: Access): readonly Word[] {
  if (node.type === "assignment") return [node.value];
  if (node.type === "parameter") return node.operand ? [node.operand] : [];
  return kind === "loop" ? ((node.parent as For).items ?? []) : [];
}

/** The words whose text may come first in this one. */
const wordsFlowingInto = query((db: Database, word: Word): readonly Word[] => {
  const piece = leadingExpansion(word);
  if (piece?.type === "array") return piece.elements;
  if (piece?.type === "substitution") {
    const code = [piece, ...descendants(piece, "simple").flatMap((command) => functionsRunBy(db, command))];
    const prints = code
      .flatMap((each) => descendants(each, "simple"))
      .filter(({ runs }) => /^(echo|printf)$/.test(runs));
    return prints.flatMap(({ words }) => words.slice(1)).filter((each) => !leadingExpansion(each));
  }
  if (piece?.type !== "parameter") return [];
  const scope = scopeOf(piece);
  const given = /[-=+]$/.test(piece.operator) && piece.operand ? [piece.operand] : [];
  if (!isPositional(piece.name)) return [...given, ...writesTo(db, piece).flatMap(wordsWrittenBy)];
  return scope.type === "function" ? [...given, ...argumentsFor(db, piece, scope)] : given;
});

/** Whether the script's user, or a list of all functions, gives the word. In a loop, `$2` is an option's value. */
function mayNameAnyFunction(db: Database, word: Word): boolean {
  const piece = leadingExpansion(word);
  if (piece?.type === "substitution") return LISTS_FUNCTIONS.test(textOf(piece));
  if (piece?.type !== "parameter" || isSourced(db, scriptOf(word).path)) return false;
  if (isPositional(piece.name))
    return !isInFunction(piece) && (loopsAround(piece).length === 0 || /^[1@*]$/.test(piece.name));
  return writesInScope(scopeOf(piece), piece.name).some(
    ({ kind, node }) => kind === "input" && nameRunBy(node.parent) === "read",
  );
}

const WORD_FLOW = new Graph(wordsFlowingInto, compareNodes);

/** The first word of each command in a text, with `ANYTHING` for each part that is not known. */
const commandNamesIn = (word: Word): string[] =>
  templateOf(word)
    .replace(/^\[.*?\]=/, "")
    .split(/[;&|\n(`]/)
    .flatMap((command) => /^\s*([\w:.\0-]+)(\s|$)/.exec(command)?.[1] ?? []);

/** `do_$step` is a pattern for functions. `${disk}p$n` is not, though it would match many. */
const PATTERN_FOR_FUNCTIONS = /[a-z](_|::|-)\0|\0(_|::)[a-z]/i;

/** The names and patterns of functions that a word may give, and the scripts that may give it any of their functions. */
const namesReaching: (db: Database, word: Word) => readonly (string | Script)[] = WORD_FLOW.summary(
  (db, { members, exits }) => {
    const mayName = (text: string): boolean =>
      text.includes(ANYTHING) ? PATTERN_FOR_FUNCTIONS.test(text) : filesThat(db, `defines ${text}`).length > 0;
    const own = members.flatMap((word): (string | Script)[] =>
      mayNameAnyFunction(db, word) ? [scriptOf(word)] : commandNamesIn(word).filter(mayName),
    );
    return distinct([...own, ...exits.flatMap((word) => namesReaching(db, word))]);
  },
);

export const computedCalls = query((db: Database, script: Script): ComputedCall[] =>
  commandsNamed(script, "", "eval").flatMap((command) => {
    const word = command.runs === "eval" ? invocationOf(command).args[0] : command.words[0];
    if (!word) return [];
    const written = commandNamesIn(word).filter((text) => text.includes(ANYTHING) && /[a-z]/i.test(text));
    const found = [...written, ...namesReaching(db, word)];
    const texts = found.filter((each) => typeof each === "string");
    const names = new Set(texts);
    const patterns = texts.filter((text) => text.includes(ANYTHING)).map(templatePattern);
    const programs = found.flatMap((each) => (typeof each === "string" ? [] : each.path));
    // A program that dispatches for itself offers the functions of its libraries too.
    const files = closure(programs, (path) => (programs.includes(script.path) ? sourcedPaths(db, path) : []));
    const howItRuns: ComputedCall["howItRuns"] = (definition) => {
      if (definition === scopeOf(command)) return undefined;
      if (names.has(definition.name) || patterns.some((pattern) => pattern.test(definition.name))) return "computed";
      return files.has(scriptOf(definition).path) ? "chosen" : undefined;
    };
    return found.length > 0 ? { command, howItRuns } : [];
  }),
);
