/** The glob that gives the names which a listing gives. */
import { shadowOf } from "../../src/analysis/calls.ts";
import { accessesIn } from "../../src/analysis/accesses.ts";
import { reaching } from "../../src/analysis/flow.ts";
import { testOf } from "../../src/analysis/guards.ts";
import { commandsNamed, invocationOf, readArguments } from "../../src/analysis/invocation.ts";
import type { Listing, NameFilter } from "../../src/analysis/listing.ts";
import { firstOf, memo } from "../../src/analysis/memo.ts";
import { isCertainlyOn, mayBeOn, separatorsAt } from "../../src/analysis/options.ts";
import { scopeOf } from "../../src/analysis/scopes.ts";
import { isMentionedAnywhere } from "../../src/analysis/search.ts";
import { oneWordUse } from "../../src/analysis/usage.ts";
import {
  comesFrom,
  mayBeEmpty,
  mayJoinList,
  spelledWith,
  spellingPattern,
  spellingsOf,
  ANYTHING,
  type Value,
} from "../../src/analysis/value.ts";
import { valueOf } from "../../src/analysis/values.ts";
import type { Draft } from "../../src/rewrite/draft.ts";
import { movedText, spellChunks, type Chunk } from "../../src/rewrite/segments.ts";
import { bareSpelling, scriptOf, textOf, type Script } from "../../src/syntax/script.ts";
import type { Node, Part, Word } from "../../src/syntax/tree.ts";
import {
  hasBraces,
  hasPattern,
  isPlain,
  isQuoted,
  listSign,
  literal,
  PATTERN,
  piecesOf,
  solePiece,
} from "../../src/syntax/words.ts";
import type { LsReason } from "./reasons.ts";

export interface Glob {
  /** One or more words. */
  text: string;
  /** Where `ls` gave bare names: the operand, or nothing for the current directory. */
  directory: Word | undefined;
  /** Each match is exactly the operand, a slash and a name. */
  startsWithOperand: boolean;
  /** Tests that the loop has to make on each name. */
  filters: NameFilter[];
  /** With no match the pattern itself may come out. */
  needsGuard: boolean;
}

/** The paths that a script makes, by whether they are directories. */
const pathsMade = memo((script: Script) => {
  const operands = (name: string): Word[] =>
    commandsNamed(script, name).flatMap((command) => readArguments(invocationOf(command).args, "m").operands);
  const written = script
    .all("redirect")
    .filter(({ operator }) => /^>>?$/.test(operator))
    .map(({ target }) => target);
  return {
    files: new Map([...operands("touch"), ...written].map((word) => [bareSpelling(word), word])),
    directories: operands("mkdir").slice(0, 200),
  };
});

function joinedValue(draft: Draft<LsReason>, word: Word): Value {
  return { kind: "join", parts: piecesOf(word).map((piece) => valueOf(draft.project, piece)) };
}

/** Text that makes a value a pattern or a list of paths, however else it is used. */
const PATTERN_OR_LIST = /[*?]|\[.*\]|^\s|\s$|\s[-/.~]/;
const FILE_EXTENSION = /[^/.]\.(?!d$)[a-z]{1,4}$/;

const isExpansion = (part: Part | undefined): boolean =>
  part !== undefined && part.type !== "text" && part.type !== "double";

/** An operand with its expansions quoted, once they are seen to be parts of one path. */
function quotedOperand(draft: Draft<LsReason>, word: Word): string {
  const { parts } = word;
  const chunk = (part: Part, index: number): Chunk => {
    if (part.type === "text" || part.type === "double") {
      const joinsTwo =
        isExpansion(parts[index - 1]) && isExpansion(parts[index + 1]) && /^[\w/.-]+$/.test(textOf(part));
      return joinsTwo ? { value: textOf(part) } : { bare: textOf(part) };
    }
    const value = valueOf(draft.project, part);
    draft.hazard("not-a-directory", spelledWith(value, PATTERN_OR_LIST) ?? mayJoinList(value));
    draft.hazard("not-a-directory", !oneWordUse(draft.project, part) && spelledWith(value, /\s/));
    if (parts.length === 1 && !oneWordUse(draft.project, part))
      draft.hazard("operand-from-input", comesFrom(value, "input", "untraced"));
    return { code: movedText(part, true) ?? draft.decline("not-a-directory", part) };
  };
  draft.hazard(
    "not-a-directory",
    piecesOf(word).find(listSign) ??
      (spellingsOf(joinedValue(draft, word)).some((text) => text.startsWith("-")) && word),
  );
  return spellChunks(parts.map(chunk));
}

/** A test that the operand is a regular file, where none tests for a directory. */
function testedAsFile(operand: Word): Node | undefined {
  const variable = solePiece(operand);
  const tests = (isPlain(variable) ? accessesIn(scopeOf(operand), variable.name) : []).flatMap(({ node }) =>
    node.type === "parameter" ? (testOf(node) ?? []) : [],
  );
  const testing = (wanted: string): Node | undefined => tests.find(({ operator }) => operator === wanted)?.command;
  return testing("-d") ? undefined : testing("-f");
}

/** A directory that the script makes, and that a pattern matches. */
function matchedDirectory(draft: Draft<LsReason>, operand: Word): Word | undefined {
  const matchers = spellingsOf(joinedValue(draft, operand))
    .filter((spelling) => /\w/.test(spelling))
    .map((spelling) => ({
      depth: spelling.split("/").length,
      pattern: spellingPattern(spelling.replace(/[*?]|\[.*?\]/g, ANYTHING)),
    }));
  const isMatched = (path: string): boolean => {
    const folders = path.split("/");
    // A folder whose name is not known shows nothing.
    const isNamed = (depth: number): boolean => /[^\0]/.test(folders[depth - 1] ?? "");
    return matchers.some(({ depth, pattern }) => isNamed(depth) && pattern.test(folders.slice(0, depth).join("/")));
  };
  return pathsMade(scriptOf(operand)).directories.find((made) => spellingsOf(joinedValue(draft, made)).some(isMatched));
}

function patternGlob(draft: Draft<LsReason>, { keepsDirectories }: Listing, operand: Word): string {
  const text = quotedOperand(draft, operand);
  if (keepsDirectories) return text;
  const pattern = bareSpelling(operand);
  const namesFiles = /\.[^/]*\w[^/]*$|^\/dev\/[^/]*\w[^/]*$/.test(pattern);
  draft.hazard("matches-directories", /(\/|\.d)$/.test(pattern) ? operand : matchedDirectory(draft, operand));
  draft.hazard("may-match-directories", !namesFiles && operand);
  return text;
}

function directoryPrefix(draft: Draft<LsReason>, operand: Word): { prefix: string; wrap?: string; isOperand: boolean } {
  const value = joinedValue(draft, operand);
  const made = pathsMade(scriptOf(operand));
  const isMadeDirectory = made.directories.some((word) => bareSpelling(word).startsWith(bareSpelling(operand)));
  const asFile = firstOf(
    [bareSpelling(operand), ...spellingsOf(value)],
    (text): Node | undefined => made.files.get(text) ?? (FILE_EXTENSION.test(text) ? operand : undefined),
  );
  draft.hazard("not-a-directory", testedAsFile(operand) ?? (!isMadeDirectory && asFile));
  const text = quotedOperand(draft, operand);
  if (!mayBeEmpty(value)) return { prefix: `${text.replace(/\/+("?)$/, "$1").replace(/^""$/, "")}/`, isOperand: true };
  // An empty operand must never become `/*`. Quoted, it listed nothing; unquoted, the current directory.
  const variable = solePiece(operand);
  if (variable?.type !== "parameter" || !/^\$\{?\w+(:?-)?\}?$/.test(textOf(variable)))
    return draft.decline("not-a-directory", operand);
  return isQuoted(variable)
    ? { prefix: `${text}/`, wrap: variable.name, isOperand: true }
    : { prefix: `"\${${variable.name}:-.}"/`, isOperand: false };
}

/** A leading dot would match the hidden files that `ls` left out, and a plain name is never dropped by `nullglob`. */
function canBeGlob({ patterns: [pattern = "", other], negated }: NameFilter): boolean {
  return !negated && other === undefined && !pattern.startsWith(".") && PATTERN.test(pattern);
}

export function globFor(draft: Draft<LsReason>, listing: Listing): Glob {
  const { project } = draft;
  const { command, operands, obstacle, filters } = listing;
  if (obstacle)
    draft.decline(
      obstacle.kind === "order" ? "ls-order" : obstacle.kind === "format" ? "ls-options" : "ls-filter",
      obstacle.at,
    );
  draft.hazard("shadowed-command", invocationOf(command).direct ? undefined : shadowOf(project, command, "ls"));
  draft.hazard("shadowed-command", filters.length > 0 && shadowOf(project, command, "grep"));
  draft.hazard("glob-options", mayBeOn(project, "noglob", command) ?? mayBeOn(project, "failglob", command));
  draft.hazard("ifs-changed", separatorsAt(project, command).unusual);
  draft.changesSplitting();
  const needsGuard = !isCertainlyOn(project, "nullglob", command);

  if (operands.length > 0 && operands.every(hasPattern)) {
    draft.hazard("operand-order", operands[1] ?? operands.find(hasBraces));
    draft.hazard("nullglob-listed-directory", mayBeOn(project, "nullglob", command));
    const text = operands.map((operand) => patternGlob(draft, listing, operand)).join(" ");
    return { text, directory: undefined, startsWithOperand: false, filters, needsGuard };
  }

  const directory = [".", "./"].includes(literal(operands[0]) ?? "") ? undefined : operands[0];
  draft.hazard("not-a-directory", operands[1] ?? operands.find(hasBraces) ?? (listing.keepsDirectories && command));
  const ignoring = isMentionedAnywhere(project, "GLOBIGNORE")
    ? reaching(project, "GLOBIGNORE", command).writes[0]?.node
    : undefined;
  draft.hazard("glob-options", mayBeOn(project, "dotglob", command) ?? ignoring);
  const folded = mayBeOn(project, "nocaseglob", command) ? undefined : filters.find(canBeGlob);
  const { prefix = "", wrap, isOperand = false } = directory ? directoryPrefix(draft, directory) : {};
  const text = prefix + (folded?.patterns[0] ?? "*");
  return {
    text: wrap ? `\${${wrap}:+${text}}` : text,
    directory,
    startsWithOperand: isOperand,
    filters: filters.filter((filter) => filter !== folded),
    needsGuard,
  };
}
