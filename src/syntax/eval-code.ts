/** The code that `eval` would see, with a hole for each expansion that happens before it. */
import { memo } from "#util";
import { invocationOf, nameRunBy } from "./invocation.ts";
import { UNDECODED } from "./lexer/ansi-c.ts";
import { HOLE, holeIndex, holeMark, MAX_HOLES } from "./names.ts";
import { Script, textOf } from "./script.ts";
import type { Simple, Word } from "./tree.ts";
import {
  type Expansion,
  hasBraces,
  hasPattern,
  hasTilde,
  isOneArgument,
  isPlain,
  isQuoted,
  leadingText,
  literal,
  type Piece,
  piecesOf,
  soleCommand,
  solePiece,
  unquotedShape,
} from "./words.ts";

export class Code {
  readonly script: Script;

  constructor(
    text: string,
    readonly holes: readonly Expansion[],
  ) {
    this.script = new Script("", text);
  }

  get isReadable(): boolean {
    return this.script.opaque.length === 0;
  }

  /** The hole that is all of a text. */
  holeAt(mark: string | undefined): Expansion | undefined {
    return mark?.length === 1 && HOLE.test(mark) ? this.holes[holeIndex(mark)] : undefined;
  }

  holesIn(text: string): Expansion[] {
    return [...text].flatMap((char) => this.holeAt(char) ?? []);
  }

  markOf(hole: Expansion): string {
    return holeMark(this.holes.indexOf(hole));
  }
}

/** The words of a `$(echo …)` that only passes on a `\$` for `eval` to read. */
function echoedWords(piece: Piece): readonly Word[] | undefined {
  const isPlainCall = piece.type === "substitution" && piece.style === "$(" && textOf(piece).includes("\\$");
  const command = isPlainCall ? soleCommand(piece.body) : undefined;
  if (command?.written !== "echo" || command.redirects.length + command.assignments.length > 0) return undefined;
  const words = command.words.slice(1);
  const isPassedOn = (each: Piece): boolean =>
    each.type === "text"
      ? /^[\w${}=]+$/.test(each.value)
      : !isQuoted(each) && (isPlain(each) || echoedWords(each) !== undefined);
  return words.every((word) => piecesOf(word).every(isPassedOn)) && words[0] && leadingText(words[0])
    ? words
    : undefined;
}

/** The code that `compose` makes of words. Nothing if they cannot be put in that form. */
function composeCode(compose: (print: (word: Word) => string) => string): Code | undefined {
  const holes: Expansion[] = [];
  let isPlainText = true;
  const print = (word: Word): string =>
    piecesOf(word)
      .map((piece) => {
        if (piece.type === "array") return `(${piece.elements.map(print).join(" ")})`;
        const echoed = echoedWords(piece);
        if (echoed) return echoed.map(print).join(" ");
        if (piece.type !== "text") return holeMark(holes.push(piece) - 1);
        isPlainText &&= !HOLE.test(piece.value) && !piece.value.includes(UNDECODED);
        return piece.value;
      })
      .join("");
  const text = compose(print);
  const isReadable = isPlainText && holes.length <= MAX_HOLES && holes.every(({ type }) => type !== "opaque");
  return isReadable ? new Code(text, holes) : undefined;
}

/** Words joined by blanks and read as code, after `lead`. */
export function codeFrom(words: readonly Word[], lead = ""): Code | undefined {
  return composeCode((print) => lead + words.map(print).join(" "));
}

const ASSIGNMENT_FORMAT = /^((?:export |local )?\w*)%[sq](\w*\+?=)%q(?:\\n)?$/;

/** The code of `"$(printf '%s=%q' "$name" "$value")"`, with single quotes for `%q`. */
function printedAssignment(word: Word | undefined): Code | undefined {
  const piece = solePiece(word);
  const command = piece?.type === "substitution" && isQuoted(piece) ? soleCommand(piece.body) : undefined;
  if (!command || nameRunBy(command) !== "printf" || command.redirects.length > 0) return undefined;
  const [format, name, value, extra] = invocationOf(command).args;
  const [, before, after] = ASSIGNMENT_FORMAT.exec(literal(format) ?? "") ?? [];
  if (after === undefined || !name || !value || extra || ![name, value].every(isOneArgument)) return undefined;
  if (hasTilde(value)) return undefined;
  return composeCode((print) => `${before}${print(name)}${after}'${print(value).replaceAll("'", "'\\''")}'`);
}

/** A word that Bash turns into other words before `eval` sees it. No file is named like `a[1]=*` or `${a[*]}`. */
function expandsFirst(word: Word): boolean {
  const fixedText = piecesOf(word)
    .map((piece) => (piece.type === "text" ? piece.value : ""))
    .join("");
  return (
    hasBraces(word) || /^~|^\w+=~/.test(unquotedShape(word)) || (hasPattern(word) && !/[=$]|^[^*?]*$/.test(fixedText))
  );
}

export const evalCode = memo((command: Simple): Code | undefined => {
  const { args } = invocationOf(command);
  const words = literal(args[0]) === "--" ? args.slice(1) : args;
  if (words.some(expandsFirst)) return undefined;
  return (words.length === 1 ? printedAssignment(words[0]) : undefined) ?? codeFrom(words);
});
