/** An operand of `ls` as the start of a glob, and whether it is a file or a directory. */
import { type Chunk, type FixBuilder, movedText, printChunks } from "#fix";
import { accessesIn, type Answer, argumentsOf } from "#model";
import type { Node, Part, Script, Word } from "#syntax";
import { commandsNamed, operatorTesting, scopeOf, scriptOf, textOf, withoutQuotes } from "#syntax";
import { firstOf, memo } from "#util";
import { ANYTHING, isPlain, isQuoted, listSign, piecesOf, solePiece, templatePattern, wordOf } from "#words";
import type { Listing } from "../shared/listing.ts";
import type { LsReason } from "./reasons.ts";

/** The paths that a script makes, by whether they are directories. */
const pathsMade = memo((script: Script) => {
  const operands = (name: string): Word[] =>
    commandsNamed(script, name).flatMap((command) => argumentsOf(command).operands);
  const written = script
    .all("redirect")
    .filter(({ operator }) => /^>>?$/.test(operator))
    .map(({ target }) => target);
  return {
    files: new Map([...operands("touch"), ...written].map((word) => [withoutQuotes(word), word])),
    directories: operands("mkdir"),
  };
});

/** Text that makes a value a pattern or a list of paths, however else it is used. */
const PATTERN_OR_LIST = /[*?]|\[.*\]|^\s|\s$|\s[-/.~]/;
const FILE_EXTENSION = /[^/.]\.(?!d$)[a-z]{1,4}$/;
/** As in `web.service` or `a.MP3`, but also in the name of a directory such as `example.online`. */
const POSSIBLE_EXTENSION = /[^/.]\.(?!d$)\d*[a-z]\w*$/i;
/** A pattern with an extension, or for devices. The dot of `.vim*` or of `python3.1*` starts none. */
const FILE_PATTERN = /[^/]\.(?!(?<=\d\.)\d)[^/]*\w[^/]*$|^\/dev\/[^/]*\w[^/]*$/;
/** What `[a-z]` matches depends on the locale, and in a glob also on the version of Bash. */
export const LETTER_RANGE = /\[[^\]]*([a-z]-\w|\w-[a-z])/i;

const isExpansion = (part: Part | undefined): boolean =>
  part !== undefined && part.type !== "text" && part.type !== "double";

/** An operand with its expansions quoted, once they are seen to be parts of one path. */
function quotedOperand(fix: FixBuilder<LsReason>, word: Word): string {
  const { parts } = word;
  const chunk = (part: Part, index: number): Chunk => {
    if (part.type === "text" || part.type === "double") {
      const joinsTwo =
        isExpansion(parts[index - 1]) && isExpansion(parts[index + 1]) && /^[\w/.-]+$/.test(textOf(part));
      return joinsTwo ? { value: textOf(part) } : { bare: textOf(part) };
    }
    const value = fix.model.valueOf(part);
    fix.hazard("not-a-directory", value.constantMatching(PATTERN_OR_LIST) ?? value.mayJoinList());
    fix.hazard("not-a-directory", !fix.model.oneWordUse(part) && value.constantMatching(/\s/));
    if (parts.length === 1 && !fix.model.oneWordUse(part))
      fix.hazard("operand-from-input", value.comesFrom("input", "untraced"));
    return { code: movedText(part, true) ?? fix.decline("not-a-directory", part) };
  };
  fix.hazard("not-a-directory", piecesOf(word).find(listSign));
  fix.hazard("not-a-directory", fix.model.joinedValue(word).hasTextMatching(/^-/) && word);
  return printChunks(parts.map(chunk));
}

/** A test that the operand is a regular file, where none tests for a directory. */
function testedAsFile(operand: Word): Answer {
  const variable = solePiece(operand);
  const accesses = isPlain(variable) ? accessesIn(scopeOf(operand), variable.name) : [];
  const testing = (wanted: string): Node | undefined =>
    firstOf(
      accesses,
      ({ node }) => node.type === "parameter" && operatorTesting(node) === wanted && wordOf(node).parent,
    );
  return testing("-d") ? undefined : testing("-f");
}

/** A directory that the script makes, and that a pattern matches. */
function matchedDirectory(fix: FixBuilder<LsReason>, operand: Word): Word | undefined {
  const matchers = fix.model
    .joinedValue(operand)
    .possibleTexts()
    .filter((text) => /\w/.test(text))
    .map((text) => ({
      depth: text.split("/").length,
      pattern: templatePattern(text.replace(/[*?]|\[.*?\]/g, ANYTHING)),
    }));
  const isMatched = (path: string): boolean => {
    const folders = path.split("/");
    // A folder whose name is not known shows nothing.
    const isNamed = (depth: number): boolean => /[^\0]/.test(folders[depth - 1] ?? "");
    return matchers.some(({ depth, pattern }) => isNamed(depth) && pattern.test(folders.slice(0, depth).join("/")));
  };
  return pathsMade(scriptOf(operand)).directories.find((made) =>
    fix.model.joinedValue(made).possibleTexts().some(isMatched),
  );
}

export function patternGlob(fix: FixBuilder<LsReason>, { keepsDirectories }: Listing, operand: Word): string {
  const text = quotedOperand(fix, operand);
  if (keepsDirectories) return text;
  const pattern = withoutQuotes(operand);
  fix.hazard("matches-directories", /(\/|\.d)$/.test(pattern) ? operand : matchedDirectory(fix, operand));
  fix.hazard("may-match-directories", !FILE_PATTERN.test(pattern) && operand);
  return text;
}

export function directoryPrefix(
  fix: FixBuilder<LsReason>,
  operand: Word,
): { prefix: string; wrap?: string; isOperand: boolean } {
  const value = fix.model.joinedValue(operand);
  const made = pathsMade(scriptOf(operand));
  const isMadeDirectory = made.directories.some((word) => withoutQuotes(word).startsWith(withoutQuotes(operand)));
  const asFile = firstOf(
    [withoutQuotes(operand), ...value.possibleTexts()],
    (text): Answer => made.files.get(text) ?? (FILE_EXTENSION.test(text) ? operand : undefined),
  );
  fix.hazard("not-a-directory", testedAsFile(operand) ?? (!isMadeDirectory && asFile));
  const hasExtension = POSSIBLE_EXTENSION.test(withoutQuotes(operand)) || value.hasTextMatching(POSSIBLE_EXTENSION);
  fix.hazard("may-be-a-file", hasExtension && !isMadeDirectory && operand);
  const text = quotedOperand(fix, operand);
  if (!value.mayBeEmpty()) return { prefix: `${text.replace(/\/+("?)$/, "$1").replace(/^""$/, "")}/`, isOperand: true };
  // An empty operand must never become `/*`. Quoted, it listed nothing; unquoted, the current directory.
  const variable = solePiece(operand);
  if (variable?.type !== "parameter" || !/^\$\{?\w+(:?-)?\}?$/.test(textOf(variable)))
    return fix.decline("not-a-directory", operand);
  // Under `set -u` an unset operand listed nothing, and `${dir:-.}` would list the current directory.
  fix.hazard("not-a-directory", !isQuoted(variable) && fix.model.fatalExpansion(operand));
  return isQuoted(variable)
    ? { prefix: `${text}/`, wrap: variable.name, isOperand: true }
    : { prefix: `"\${${variable.name}:-.}"/`, isOperand: false };
}
