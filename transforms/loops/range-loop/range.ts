/** Recognises the ways in which a loop lists a range of numbers. */
import { type Code, codeFrom, evalCode, type For, invocationOf, nameRunBy, silencesErrors, type Simple } from "#syntax";
import { type Expansion, isSplit, literal, soleCommand, solePiece, unquotedShape } from "#words";

/** Fixed text, one expansion, or nothing if it is a mixture. */
export type Bound = string | Expansion | undefined;

export interface Range {
  /** `broken` is `{1..$n}` with no `eval` round it. */
  kind: "seq" | "braces" | "broken";
  first: Bound;
  last: Bound;
  step: Bound;
  /** `seq` is given no step, so BSD's counts down when the end is below the start. */
  hasNoStep?: boolean;
}

const BRACED = /^(?:echo +)?\{([^{}]+?)\.\.([^{}]+?)(?:\.\.([^{}]+))?\}$/;

function bracedRange(kind: Range["kind"], code: Code | undefined): Range | undefined {
  if (!code?.holes.length) return undefined;
  const [, first, last, step = "1"] = BRACED.exec(code.script.text) ?? [];
  const bound = (text: string): Bound => code.holeAt(text) ?? text;
  return first && last ? { kind, first: bound(first), last: bound(last), step: bound(step) } : undefined;
}

function seqRange(command: Simple): Range {
  const bounds = invocationOf(command).args.map((word) => literal(word) ?? (solePiece(word) as Expansion | undefined));
  const first = bounds.length === 1 ? "1" : bounds[0];
  const step = bounds.length < 3 ? "1" : bounds[1];
  return {
    kind: "seq",
    first,
    step,
    hasNoStep: bounds.length < 3,
    last: bounds.length > 3 ? undefined : bounds.at(-1),
  };
}

export function rangeOf({ items, select }: For): Range | undefined {
  const [item, other] = items ?? [];
  if (!item || other || select) return undefined;
  if (/^\{.*\.\..*\}$/.test(unquotedShape(item))) return bracedRange("broken", codeFrom([item]));
  const piece = solePiece(item);
  const command = piece?.type === "substitution" && isSplit(piece) ? soleCommand(piece.body) : undefined;
  if (!command?.redirects.every(silencesErrors)) return undefined;
  if (nameRunBy(command) === "seq") return seqRange(command);
  const code = nameRunBy(command) === "eval" ? evalCode(command) : undefined;
  return code?.script.text.startsWith("echo ") ? bracedRange("braces", code) : undefined;
}
