/** The places in `eval`'s code where a plain value becomes syntax, because of what stands round it. */
import type { Answer, Model } from "#model";
import { type Code, DECLARATIONS, HOLE, KEYWORDS, type Node, type Parameter, textOf, type Word } from "#syntax";
import { firstOf } from "#util";
import { bareText, type Expansion, isSplitting, unquotedShape } from "#words";

const TILDE_BEFORE_HOLE = new RegExp(`(^|[=:])~[^/]*${HOLE.source}`);
const BRACES_ROUND_HOLE = new RegExp(`\\{([^{}]*${HOLE.source}[^{}]*)\\}`);
const KEYED_ELEMENT = /(^|\s)\[|\]\+?=/;

/** Where the repository gives one of the holes text that matches a pattern. */
export const inValues = (model: Model, holes: readonly Expansion[], pattern: RegExp): Answer =>
  firstOf(holes, (hole) => model.valueOf(hole).constantMatching(pattern));

/** Whether a command's first word is one that only the parser understands. */
export const isSyntaxWord = (text: string): boolean =>
  /^[\w\0\ufdd0-\ufdef]+\+?=/.test(text) || KEYWORDS.has(text) || DECLARATIONS.has(text) || text === "eval";

/** The words that may be the first of a command, as the holes before them may give nothing. */
export function leadingWords(model: Model, code: Code, words: readonly Word[]): readonly Word[] {
  const last = words.findIndex((word) => {
    const hole = code.holeAt(bareText(word));
    return !hole || !model.mayGiveNothing(hole);
  });
  return last < 0 ? words : words.slice(0, last + 1);
}

/** In `eval "$settings make"`, the value may be `LC_ALL=C` or `time`. */
export const maySupplySyntaxWord = (model: Model, hole: Expansion): boolean =>
  model
    .valueOf(hole)
    .possibleTexts()
    .some((text) => isSyntaxWord(text.trimStart().split(/\s/)[0] ?? ""));

/** `{1..$n}`, or `{$extensions}` with a comma in the value. */
function bracesRound(model: Model, code: Code, word: Word): Answer {
  const [, inside = ""] = (isSplitting(word) && BRACES_ROUND_HOLE.exec(unquotedShape(word))) || [];
  const holes = code.holesIn(inside);
  return inside.includes("..") || !inside.includes(",") ? holes[0] : inValues(model, holes, /,/);
}

/** The hole of a word that the second parse would act on there, though the value holds no quote and no `$`. */
export function holeReadAsSyntax(model: Model, code: Code, word: Word): Answer {
  const { parent } = word;
  const holes = code.holesIn(textOf(word));
  const lone = code.holeAt(bareText(word));
  const mayBeFirst = parent?.type === "simple" && leadingWords(model, code, parent.words).includes(word);
  if (lone && mayBeFirst && maySupplySyntaxWord(model, lone)) return lone;
  if (TILDE_BEFORE_HOLE.test(unquotedShape(word))) return holes[0];
  const keyed =
    parent?.type === "array" ? inValues(model, code.holesIn(unquotedShape(word)), KEYED_ELEMENT) : undefined;
  return keyed ?? bracesRound(model, code, word);
}

/** By operator: the text at the start of an operand that would make it another operator, or end a part of it. */
const EXTENDS_OPERATOR: Partial<Record<string, RegExp>> = {
  "/": /\/|^[#%]/,
  "//": /\//,
  ":": /:|^[-=+?]/,
  "#": /^#/,
  "%": /^%/,
  "^": /^\^/,
  ",": /^,/,
};

/** In `eval "x=\${path/$rule}"`, the `/` of a value `old/new` parts the pattern from the replacement. */
export function holeInOperator(model: Model, code: Code, { operator, operand }: Parameter): Node | undefined {
  const pattern = EXTENDS_OPERATOR[operator];
  const [first = ""] = operand ? unquotedShape(operand).split(operator === ":" ? ":" : "/") : [];
  return pattern && code.holesIn(first).find((hole) => model.valueOf(hole).constantMatching(pattern));
}
