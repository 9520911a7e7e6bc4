/** Turns the parts of an existing word into segments, from which a differently quoted word can be written. */
import { isInEscapingBackticks, textOf, UNDECODED, type Word } from "#syntax";
import { type Expansion, isQuoted, piecesOf } from "#words";
import { delimit, quoteSegments, type Segment } from "./quote.ts";

/** A segment, or shell text that has to stay outside quotes because it splits or is a pattern. */
export type Chunk = Segment | { bare: string };

export function printChunks(chunks: readonly Chunk[]): string {
  let text = "";
  let run: Segment[] = [];
  const flush = (): void => {
    if (run.length > 0) text = quoteSegments(run) + text;
    run = [];
  };
  for (const chunk of chunks.toReversed()) {
    if ("bare" in chunk) {
      flush();
      text = delimit(chunk.bare, text) + text;
    } else run.unshift(chunk);
  }
  flush();
  return text || "''";
}

/** An expansion's text, if it means the same when it is put inside, or outside, double quotes. */
export function movedText(expansion: Expansion, toQuoted: boolean): string | undefined {
  const text = textOf(expansion);
  if (
    expansion.type === "opaque" ||
    expansion.type === "array" ||
    /^[<>]/.test(text) ||
    (text.includes("\\") && isInEscapingBackticks(expansion))
  )
    return undefined;
  if (isQuoted(expansion) === toQuoted) return text;
  if (expansion.type === "substitution") return expansion.style === "`" && text.includes('\\"') ? undefined : text;
  const operand =
    expansion.type === "parameter" && /^:?[-=?+]$/.test(expansion.operator) ? expansion.operand : undefined;
  return operand && (toQuoted ? /['\\~]/ : /['"\\~*?[<>]/).test(textOf(operand)) ? undefined : text;
}

/** The segments of a word taken as one string. Nothing if some part cannot be written between double quotes. */
export function segmentsOf(word: Word): Segment[] | undefined {
  const segments: Segment[] = [];
  for (const piece of piecesOf(word)) {
    const code = piece.type === "text" ? undefined : movedText(piece, true);
    if (code) segments.push({ code });
    else if (piece.type === "text" && !piece.value.includes(UNDECODED)) segments.push({ value: piece.value });
    else return undefined;
  }
  return segments;
}

/** `$@` and `${a[@]}` as the form that joins its items into one string. */
export const joinedForm = (code: string): string =>
  code.replace(/^(\$\{?)@/, "$1*").replace(/^(\$\{!?\w+)\[@\]/, "$1[*]");

/** `$*` and `${a[*]}` as the form that keeps its items apart. */
export const listForm = (code: string): string =>
  code.replace(/^(\$\{?)\*/, "$1@").replace(/^(\$\{\w+)\[\*\]/, "$1[@]");
