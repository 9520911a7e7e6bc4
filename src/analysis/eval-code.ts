/** The code that `eval` would see, with a hole for each expansion that happens before it. */
import { HOLE, holeIndex, holeMark, MAX_HOLES } from "../syntax/names.ts";
import { UNDECODED } from "../syntax/ansi-c.ts";
import { Script } from "../syntax/script.ts";
import type { Simple, Word } from "../syntax/tree.ts";
import { hasBraces, hasPattern, literal, piecesOf, unquotedShape, type Expansion } from "../syntax/words.ts";
import { invocationOf } from "./invocation.ts";
import { memo } from "./memo.ts";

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

  holeAt(mark: string): Expansion | undefined {
    return HOLE.test(mark) ? this.holes[holeIndex(mark)] : undefined;
  }

  holesIn(text: string): Expansion[] {
    return [...text].flatMap((char) => this.holeAt(char) ?? []);
  }

  markOf(hole: Expansion): string {
    return holeMark(this.holes.indexOf(hole));
  }
}

/** Words joined by blanks and read as code, after `lead`. Nothing if they cannot be put in that form. */
export function codeFrom(words: readonly Word[], lead = ""): Code | undefined {
  const holes: Expansion[] = [];
  let isPlainText = true;
  const spell = (word: Word): string =>
    piecesOf(word)
      .map((piece) => {
        if (piece.type === "array") return `(${piece.elements.map(spell).join(" ")})`;
        if (piece.type !== "text") return holeMark(holes.push(piece) - 1);
        isPlainText &&= !HOLE.test(piece.value) && !piece.value.includes(UNDECODED);
        return piece.value;
      })
      .join("");
  const text = lead + words.map(spell).join(" ");
  const isReadable = isPlainText && holes.length <= MAX_HOLES && holes.every(({ type }) => type !== "opaque");
  return isReadable ? new Code(text, holes) : undefined;
}

/** A word that Bash turns into other words before `eval` sees it. No file is named like `a[1]=*` or `${a[*]}`. */
function expandsFirst(word: Word): boolean {
  const spelled = piecesOf(word)
    .map((piece) => (piece.type === "text" ? piece.value : ""))
    .join("");
  return (
    hasBraces(word) || /^~|^\w+=~/.test(unquotedShape(word)) || (hasPattern(word) && !/[=$]|^[^*?]*$/.test(spelled))
  );
}

export const evalCode = memo((command: Simple): Code | undefined => {
  const { args } = invocationOf(command);
  const words = literal(args[0]) === "--" ? args.slice(1) : args;
  return words.some(expandsFirst) ? undefined : codeFrom(words);
});
