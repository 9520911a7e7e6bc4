/** Questions about one word or one simple command that its own text answers. */
import type { Assignment, DoubleQuoted, List, Parameter, Part, Simple, Statement, Word } from "./tree.ts";

/** A part that is not a pair of double quotes. */
export type Piece = Exclude<Part, DoubleQuoted>;
export type Expansion = Exclude<Piece, { type: "text" }>;

/** The parts of a word, with those inside double quotes lifted out. */
export function piecesOf({ parts }: Word): readonly Piece[] {
  const first = parts[0];
  if (parts.length === 1) return (first?.type === "double" ? first.parts : parts) as Piece[];
  const pieces: Part[] = [];
  for (const part of parts) {
    if (part.type !== "double") pieces.push(part);
    else for (const inner of part.parts) pieces.push(inner);
  }
  return pieces as Piece[];
}

/** The text of a word that has no quoting and no expansion. */
export function bareText(word: Word): string | undefined {
  const part = word.parts[0];
  return word.parts.length === 1 && part?.type === "text" && !part.quoted ? part.value : undefined;
}

/** The value of a word that has no `$` expansion, after quote removal. */
export function literal(word: Word | undefined): string | undefined {
  if (!word) return undefined;
  let value = "";
  for (const piece of piecesOf(word)) {
    if (piece.type !== "text") return undefined;
    value += piece.value;
  }
  return value;
}

/** The text of a word up to its first expansion. */
export function leadingText(word: Word): string {
  let text = "";
  for (const piece of piecesOf(word)) {
    if (piece.type !== "text") break;
    text += piece.value;
  }
  return text;
}

/** The word with quoted characters as `_` and expansions as `$`, which leaves what the shell acts on. */
export function unquotedShape(word: Word): string {
  return word.parts
    .map((part) => (part.type === "double" ? "_" : part.type !== "text" ? "$" : part.quoted ? "_" : part.value))
    .join("");
}

export const PATTERN = /[*?]|\[.+\]|[+@!]\(/;
/** What splitting or globbing acts on. */
export const BLANK_OR_PATTERN = /[\s*?[]/;
/** A name through which `${!name}` gives a list. */
export const NAMES_A_LIST = /^[@*]$|\[[@*]\]/;
export const ECHO_OPTION = /^-[neE]+$/;
const BRACES = /\{[^{}]*,[^]*\}|\{[\w\ufdd0-\ufdef-]+(?:\.\.[\w\ufdd0-\ufdef-]+){1,2}\}/;

/** `([key]=value)` is not matched against files. */
export const hasPattern = (word: Word): boolean =>
  PATTERN.test(unquotedShape(word)) && (word.parent?.type !== "array" || isSplitting(word));
export const hasExtendedPattern = (word: Word): boolean => /[?*+@!]\(/.test(unquotedShape(word));
export const hasBraces = (word: Word): boolean => BRACES.test(unquotedShape(word));
export const hasTilde = (word: Word): boolean => /^~|[:=]~/.test(unquotedShape(word));

/** The only part of a word, quoted or not. */
export function solePiece(word: Word | undefined): Piece | undefined {
  const pieces = word ? piecesOf(word) : [];
  return pieces.length === 1 ? pieces[0] : undefined;
}

/** `$name` or `${name}`, with nothing done to it. */
export function isPlain(part: Part | undefined): part is Parameter & { operator: "" } {
  return part?.type === "parameter" && part.prefix === "" && part.operator === "" && !part.subscript;
}

/** The `@` or `*` of an expansion of all the arguments or all of an array. */
export function listSign(part: Part | undefined): "@" | "*" | undefined {
  if (part?.type !== "parameter" || part.prefix === "#") return undefined;
  const sign = part.subscript ? bareText(part.subscript) : part.name;
  return sign === "@" || sign === "*" ? sign : undefined;
}

export function isQuoted(part: Part): boolean {
  if (part.type === "text") return part.quoted;
  if (part.parent?.type === "double") return true;
  const owner = part.parent?.parent;
  if (owner?.type === "redirect") return owner.document === part.parent;
  return (
    owner?.type === "parameter" && owner.operand === part.parent && /[-=?+]/.test(owner.operator) && isQuoted(owner)
  );
}

export function wordOf(part: Part): Word {
  return (part.parent?.type === "double" ? part.parent.parent : part.parent) as Word;
}

/** Whether Bash splits and globs the unquoted expansions of this word. */
export function isSplitting(word: Word): boolean {
  const owner = word.parent;
  switch (owner?.type) {
    case "simple":
    case "for":
      return true;
    case "array":
      return !/^\[.*\]\+?=/.test(unquotedShape(word));
    case "redirect":
      return !owner.operator.startsWith("<<");
    case "parameter":
      return owner.operand === word && /[-+]/.test(owner.operator) && isSplit(owner);
    default:
      return false;
  }
}

/** Whether the result of an expansion is split into words and globbed. */
export function isSplit(part: Part): boolean {
  return part.type !== "text" && part.parent?.type === "word" && isSplitting(part.parent);
}

/** `"$@"`, `"${!prefix@}"` and `"${x:-"$@"}"` */
export function givesListInQuotes(piece: Piece): boolean {
  if (piece.type !== "parameter") return false;
  const { prefix, operator, operand } = piece;
  if (listSign(piece) === "@" || (prefix === "!" && operator === "@" && !operand)) return true;
  return /^:?[-+]$/.test(operator) && operand !== undefined && piecesOf(operand).some(givesListInQuotes);
}

/** Whether a word always gives exactly one argument. */
export function isOneArgument(word: Word): boolean {
  const mayMultiply = (piece: Piece): boolean =>
    piece.type !== "text" && (isQuoted(piece) ? givesListInQuotes(piece) : !isNumeric(piece));
  return !hasPattern(word) && !hasBraces(word) && !piecesOf(word).some(mayMultiply);
}

/** An expansion that always gives a number. */
export function isNumeric(part: Part): boolean {
  if (part.type !== "parameter") return part.type === "arithmetic";
  return part.prefix === "#" || (isPlain(part) && "#?$".includes(part.name));
}

/** The one simple command that a list consists of. */
export function soleCommand(list: List): Simple | undefined {
  const [statement] = list.items;
  return list.items.length === 1 && statement?.type === "simple" ? statement : undefined;
}

/** The stages of the one pipeline, or the one command, that a list consists of. */
export function stagesOf(list: List): readonly Statement[] {
  const [statement] = list.items;
  if (!statement || list.items.length > 1) return [];
  return statement.type === "pipeline" ? statement.items : [statement];
}

/** Stands in a template for text that is not known. */
export const ANYTHING = "\0";

/** A word's text after quote removal, with `ANYTHING` for each expansion. */
export const templateOf = (word: Word | undefined): string => (word ? templateOfPieces(piecesOf(word)) : ANYTHING);

export const templateOfPieces = (pieces: readonly Piece[]): string =>
  pieces.map((piece) => (piece.type === "text" ? piece.value : ANYTHING)).join("");

/** Matches every string that a template stands for. */
export function templatePattern(template: string): RegExp {
  return new RegExp(`^${template.replace(/[^\w\0]/g, "\\$&").replace(/\0+/g, ".*")}$`);
}

/** The words of `name=(…)`. */
export function elementsOf({ value }: Assignment): readonly Word[] | undefined {
  const piece = solePiece(value);
  return piece?.type === "array" ? piece.elements : undefined;
}

export const assignsArray = ({ value }: Assignment): boolean => value.parts[0]?.type === "array";
