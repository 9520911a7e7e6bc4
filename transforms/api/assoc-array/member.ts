/** A use of one member of a family, such as `price_$item` or `price_tea`, and how it is written for an array. */
import type { Model, Script, Span } from "#api";
import {
  descendants,
  type Fix,
  interpolate,
  type Node,
  type Parameter,
  piecesOf,
  scriptOf,
  textOf,
  type Word,
} from "#api";
import type { TableReason } from "./reasons.ts";

/** The part of a name after the prefix: text, and the variables that are put into it. */
export type Key = readonly (string | Parameter)[];

export interface Use {
  node: Node;
  /** The code that it accounts for. A mention of the prefix anywhere else blocks the rewrite. */
  claims: readonly Span[];
  reads: readonly Key[];
  writes: readonly Key[];
  /** Whatever it writes is a number. */
  givesNumber?: boolean;
  /** Its rewrite is right only while the members hold numbers. */
  needsNumbers?: boolean;
  /** Assignments and declarations that go. */
  removes?: readonly Node[];
  /** `element` gives a text such as `price[$item]`. */
  rewrite(fix: Fix<TableReason>, element: (key: Key) => string): void;
}

export const isComputed = (key: Key): boolean => key.some((part) => typeof part !== "string");

export const keyText = (key: Key): string =>
  interpolate(key.map((part) => (typeof part === "string" ? { value: part } : { code: textOf(part) })));

/** A variable that can be moved into a subscript. */
export const isKeyPart = (node: Node | undefined): node is Parameter =>
  node?.type === "parameter" && !node.prefix && !/^[@*]$|\[[@*]\]|["'`(\\]|[=?]/.test(textOf(node).slice(1));

/** A word as a name: plain text, and variables. */
export function nameIn(word: Word | undefined): Key | undefined {
  const parts = (word ? piecesOf(word) : []).map((piece) => (piece.type === "text" ? piece.value : piece));
  const isName = parts.every((part) => (typeof part === "string" ? /^\w*$/.test(part) : isKeyPart(part)));
  return isName ? (parts as Key) : undefined;
}

export function keyIn(name: Key | undefined, prefix: string): Key | undefined {
  const [first, ...rest] = name?.filter((part) => part !== "") ?? [];
  if (typeof first !== "string" || !first.startsWith(prefix)) return undefined;
  const key = [first.slice(prefix.length), ...rest].filter((part) => part !== "");
  return key.length > 0 ? key : undefined;
}

/** `$name` or `${name:-x}`, with an element in place of the name. It gives the span to replace, and the new text. */
export function expansionOf(parameter: Parameter, element: string): [Span, string] {
  const { start, end, nameStart, name, braced, prefix } = parameter;
  return braced
    ? [{ start: nameStart - Number(prefix === "!"), end: nameStart + name.length }, element]
    : [{ start, end }, `\${${element}}`];
}

/** In a file that a function sources, a plain `declare` makes a local. Bats runs its files in that way. */
export const mayBeSourced = (model: Model, { root, path }: Script): boolean =>
  model.isInLibrary(root) || model.isInPublicLibrary(root) || path.endsWith(".bats");

export const containsNode = ({ node }: Use, inner: Node): boolean =>
  scriptOf(node) === scriptOf(inner) && node.start <= inner.start && inner.end <= node.end;

/** In `a[$i]=$((i++))`, the value is worked out before the key. */
export const mayChangeKey = (value: Node): boolean =>
  descendants(value, "arithmetic").some((expression) =>
    /\+\+|--|(?<![=!<>])=(?!=)|(<<|>>)=/.test(textOf(expression)),
  ) || descendants(value, "parameter").some(({ operator }) => operator.includes("="));
