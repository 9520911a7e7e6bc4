/** Reads a definition as the shell reads an unquoted expansion: cut at blanks, with every other character data. */
import { type Chunk, printChunks } from "#fix";
import type { Answer, Model } from "#model";
import { GLOB } from "#model";
import { type Assignment, type Node, scriptOf, type Text, textOf, UNDECODED } from "#syntax";
import { type Expansion, hasTilde } from "#words";
import {
  type ArrayFix,
  checkPattern,
  type Element,
  type Elements,
  elementText,
  hasOddSpacing,
  loneElement,
} from "./elements.ts";
import { stringPieces, templateOfDefinition } from "./string-text.ts";

interface Field {
  gap: string;
  parts: (string | Expansion)[];
  /** It had quotes that are now honoured. */
  quoted: boolean;
}

/** Bash does not split at a carriage return or an ideographic space, which `\s` matches. */
const OTHER_WHITE_SPACE = /[^\S \t\n]/;

/** Quotes that open a word or a value, or an escaped blank: the author took them for shell syntax. */
export const hasLiteralQuotes = (definition: Assignment): boolean =>
  /(^|[\s=]|\s-\w)(["'])[^]*\2|\S\\ \S/.test(templateOfDefinition(definition));

/** The gaps of a text as they are written, since its value has lost its continued lines. */
function writtenGaps(text: Text): string[] {
  const gaps = text.value.match(/\s+/g) ?? [];
  // A continuation just before an expansion is not part of the text.
  const continuation = scriptOf(text).text.startsWith("\\\n", text.end) && /\s$/.test(text.value) ? "\\\n" : "";
  const written = (textOf(text) + continuation).match(/(?:\s|\\\n)+/g) ?? [];
  return written.length === gaps.length ? written : gaps;
}

/** Whether an expansion gives nothing, or words with a blank before them, as `${quiet:+ -q}` does. */
function bringsOwnBlank(model: Model, expansion: Expansion): boolean {
  const value = model.valueOf(expansion);
  return value.constantMatching(/^\s/) !== undefined && value.possibleTexts().every((text) => /^(\s|$)/.test(text));
}

function cutIntoFields(
  model: Model,
  definition: Assignment,
  honoursQuotes: boolean,
): { fields: Field[]; trailingGap: string; isBalanced: boolean } {
  const fields: Field[] = [];
  let field: Field | undefined;
  let gap = "";
  let quote = "";
  const current = (): Field => {
    if (!field) fields.push((field = { gap, parts: [], quoted: false }));
    gap = "";
    return field;
  };
  const pieces = stringPieces(definition);
  for (const [index, piece] of pieces.entries()) {
    if (piece.type !== "text") {
      const next = pieces[index + 1];
      const endsField = !quote && (!next || (next.type === "text" && /^\s/.test(next.value)));
      const isGlued = field !== undefined || (index === 0 && definition.append);
      if (isGlued && endsField && bringsOwnBlank(model, piece)) [gap, field] = [" ", undefined];
      current().parts.push(piece);
      continue;
    }
    const gaps = writtenGaps(piece);
    for (const token of piece.value.match(honoursQuotes ? /\s+|["']|\\[ "']|\\|[^\s"'\\]+/g : /\s+|\S+/g) ?? []) {
      const written = /\s/.test(token) ? gaps.shift() : undefined;
      if (/^\s/.test(token) && !quote) {
        gap += written ?? token;
        field = undefined;
      } else if (honoursQuotes && (token === quote || (!quote && /^["']$/.test(token)))) {
        quote = quote ? "" : token;
        current().quoted = true;
      } else
        current().parts.push(
          honoursQuotes && token.length === 2 && token.startsWith("\\") && quote !== "'" ? token.slice(1) : token,
        );
    }
  }
  return { fields, trailingGap: gap, isBalanced: quote === "" };
}

const PRINTS_WORDS = /\bprintf (-- )?(["'])[^"']* [^"']*\2|\bpkg-config\b/;
const NAMES_OPTIONS = /(opts|options|args|flags|params|extra)$/i;

function textBefore(parts: Field["parts"], expansion: Expansion): string {
  const before = parts[parts.indexOf(expansion) - 1];
  return typeof before === "string" ? before : "";
}

/** Whether an expansion that is joined to other text has to go on splitting. If not, it is part of one word. */
function keepsSplitting(model: Model, expansion: Expansion, { parts }: Field): boolean {
  const value = model.valueOf(expansion);
  if (value.constantMatching(/^\s|\s$|\s-/) ?? value.mayJoinList()) return true;
  if (value.provenance().unknown.some(({ at }) => at.type === "substitution" && PRINTS_WORDS.test(textOf(at))))
    return true;
  if (
    expansion.type === "parameter" &&
    NAMES_OPTIONS.test(expansion.name) &&
    /[a-z]$/i.test(textBefore(parts, expansion))
  )
    return true;
  const hasText = parts.some(
    (part) => typeof part === "string" || (part !== expansion && !model.valueOf(part).mayBeEmpty()),
  );
  return !hasText && (value.mayBeEmpty() || !model.oneWordUse(expansion));
}

/** Where a command's output gets into a part of a word, unless the script uses that part as a folder or a file. */
function mayBeSeveralWords(model: Model, expansion: Expansion, parts: Field["parts"]): Answer {
  const next = parts[parts.indexOf(expansion) + 1];
  if ((typeof next === "string" && next.startsWith("/")) || model.oneWordUse(expansion)) return undefined;
  const { unknown } = model.valueOf(expansion).provenance();
  return unknown.find(({ origin, at, split }) => origin === "input" && at.type === "substitution" && !split)?.at;
}

/** A field of text, or of several parts. It is quoted whole, or not at all. */
function joinedElement(fix: ArrayFix, field: Field): Omit<Element, "gap"> & { respaced: boolean } {
  const { model } = fix;
  const { parts, quoted } = field;
  const splits = !quoted && parts.some((part) => typeof part !== "string" && keepsSplitting(model, part, field));
  const chunks = parts.map((part): Chunk => {
    if (typeof part === "string") return { value: part };
    if (splits) return { bare: elementText(fix, part, false) };
    const value = model.valueOf(part);
    fix.hazard("repairs-blank", !quoted && value.constantMatching(/\s/));
    fix.hazard("assumes-one-word", !quoted && mayBeSeveralWords(model, part, parts));
    if (value.unshownPart()) fix.changesSplitting();
    return { code: elementText(fix, part, true) };
  });
  const respaced = splits && parts.some((part) => typeof part !== "string" && hasOddSpacing(model.valueOf(part)));
  return { text: printChunks(chunks), optional: splits && chunks.every((chunk) => "bare" in chunk), respaced };
}

export function splitDefinition(
  fix: ArrayFix,
  definition: Assignment,
  uses: readonly Node[],
  program: string,
): Elements {
  const honoursQuotes = hasLiteralQuotes(definition);
  const { fields, trailingGap, isBalanced } = cutIntoFields(fix.model, definition, honoursQuotes);
  const template = templateOfDefinition(definition);
  const isMisread = hasTilde(definition.value) || template.includes(UNDECODED) || OTHER_WHITE_SPACE.test(template);
  fix.hazard("tangled-definition", (!isBalanced || isMisread) && definition);
  fix.hazard("repairs-quotes", honoursQuotes && definition);
  const isOwn = (part: string | Expansion | undefined): boolean =>
    typeof part === "object" && part.type === "parameter" && part.name === definition.name;
  const shapeOf = (part: string | Expansion): string =>
    typeof part === "string" ? part : fix.model.valueOf(part).constantMatching(GLOB) ? "*" : "x";
  let isRespaced = false;

  const elements = fields.flatMap((field, index): Element[] => {
    const { gap, parts, quoted } = field;
    // `x="${x}-a "` puts its blank last. The caller checks that the earlier value ends in one.
    const own =
      isOwn(parts[0]) && !quoted
        ? [{ gap, text: undefined, optional: fix.model.valueOf(parts.shift() as Expansion).mayBeEmpty() }]
        : [];
    const [first] = parts;
    fix.hazard("edited-as-text", parts.some(isOwn) && definition);
    if (own.length > 0 && first === undefined) return own;
    const isLone = parts.length === 1 && typeof first === "object" && !quoted;
    if (!isLone && !quoted) checkPattern(fix, parts.map(shapeOf).join(""), definition, uses);
    const before = fields[index - 1]?.parts ?? [];
    const word = before.every((part) => typeof part === "string") ? before.join("") : undefined;
    const { respaced, ...element } = isLone ? loneElement(fix, first, { program, word }) : joinedElement(fix, field);
    isRespaced ||= respaced;
    return [...own, { gap: own.length > 0 ? "" : gap, ...element }];
  });
  return { elements, trailingGap, change: honoursQuotes ? "quotes" : isRespaced ? "spacing" : undefined };
}
