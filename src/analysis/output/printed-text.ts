/** The shape of text that the script itself supplies: to `echo`, to `printf`, or as a here-document. */
import { loopsAround, type Redirect, type Word } from "#syntax";
import type { Piece } from "#words";
import {
  ANYTHING,
  ECHO_OPTION,
  hasBraces,
  hasPattern,
  isOneArgument,
  isQuoted,
  listSign,
  literal,
  piecesOf,
  solePiece,
  templateOf,
} from "#words";
import { GLOB, NO_OUTPUT, type OutputShape, UNKNOWN_OUTPUT } from "../commands/output-shape.ts";
import type { Database } from "../db/database.ts";
import { mayBeOn } from "../shell/options.ts";
import { separatorsAt } from "../shell/separators.ts";
import { valueOf, valueOfWord } from "../values/trace.ts";
import { Value } from "../values/value.ts";

/** Text with `ANYTHING` wherever one of `values` goes. */
interface Printed {
  template: string;
  values: Value[];
  at: Word;
  /** The template may be printed more than once. */
  repeats?: boolean;
  /** A place in the template may get no value at all. */
  mayLackValue?: boolean;
}

/** Whether text from outside the scripts gets into a value without being split. */
const mayBringBlanks = (value: Value): boolean =>
  value.provenance().unknown.some(({ origin, split }) => !split && !["number", "unset", "separator"].includes(origin));

function shapeOfPrinted({ template, values, at, repeats, mayLackValue }: Printed): OutputShape {
  const all = Value.join(values, at);
  const lines = template.replace(/\n$/, "").split("\n");
  const unterminated = !template.endsWith("\n");
  const mayVanish = (line: string): boolean =>
    line === "" ||
    (line.replaceAll(ANYTHING, "") === "" && (mayLackValue === true || values.some((value) => value.mayBeEmpty())));
  const common = {
    unterminated,
    onlySpaces: !template.includes("\t") && !all.constantMatching(/\t/) && !mayBringBlanks(all),
    blank: lines.some(mayVanish) || all.constantMatching(/\n/) !== undefined,
    pattern: GLOB.test(template) ? at : all.constantMatching(GLOB),
  };
  const hasOneLine = lines.length === 1 && (unterminated || !repeats);
  if (/[ \t]/.test(template) || all.constantMatching(/[ \t]/) || all.mayJoinList())
    return { ...common, layout: hasOneLine && !all.mayHoldNewline(true) ? "words" : "columns" };
  if (all.unsplitInput()) return { ...UNKNOWN_OUTPUT, pattern: common.pattern, blank: mayLackValue || undefined };
  const lone = hasOneLine && all.comesFrom("argument", "environment") !== undefined;
  return { ...common, layout: "lines", plain: !all.unshownPart(), lone, oneLine: hasOneLine && !all.mayHoldNewline() };
}

const expansionValues = (db: Database, word: Word): Value[] =>
  piecesOf(word).flatMap((piece) => (piece.type === "text" ? [] : [valueOf(db, piece)]));

/** Nothing if the text has an escape other than a newline or a tab. */
function withoutEscapes(text: string): string | undefined {
  const decoded = text.replaceAll("\\n", "\n").replaceAll("\\t", "\t");
  return decoded.includes("\\") ? undefined : decoded;
}

export function echoShape(db: Database, args: readonly Word[]): OutputShape {
  const firstWord = args.findIndex((word) => !ECHO_OPTION.test(literal(word) ?? ""));
  const words = firstWord < 0 ? [] : args.slice(firstWord);
  const flags = args
    .slice(0, args.length - words.length)
    .map(literal)
    .join("");
  const [at] = words;
  if (!at) return flags.includes("n") ? NO_OUTPUT : { layout: "lines", blank: true, plain: true };
  const values = words.flatMap((word) => expansionValues(db, word));
  const written = words.map((word) => (hasPattern(word) ? ANYTHING : templateOf(word))).join(" ");
  const readsEscapes = flags.includes("e") || mayBeOn(db, "xpg_echo", at) !== undefined;
  const text = readsEscapes ? withoutEscapes(written) : written;
  const hidesEscape =
    readsEscapes &&
    values.some((value) => value.constantMatching(/\\/) ?? value.comesFrom("input", "argument", "untraced"));
  if (text === undefined || hidesEscape) return UNKNOWN_OUTPUT;
  const shape = shapeOfPrinted({ template: text + (flags.includes("n") ? "" : "\n"), values, at });

  // What the shell splits or expands for `echo` is printed with blanks between. In a loop, `echo $item` is one item.
  const isItem = shape.layout === "lines" && (shape.plain === true || loopsAround(at).length > 0);
  const isJoined = (word: Word): boolean =>
    piecesOf(word).some(listSign) || (!isOneArgument(word) && !(isItem && isOnlySplit(word)));
  if (!words.some(isJoined)) return shape;
  const staysWhole = (piece: Piece): boolean =>
    isQuoted(piece) || (piece.type !== "text" && separatorsAt(db, at).unusual !== undefined);
  const keepsNewlines =
    text.includes("\n") ||
    words.flatMap(piecesOf).some((piece) => staysWhole(piece) && valueOf(db, piece).mayHoldNewline());
  return { ...shape, layout: keepsNewlines ? "columns" : "words", blank: true, plain: false };
}

const isOnlySplit = (word: Word): boolean => !hasPattern(word) && !hasBraces(word);

/** A conversion that adds no blanks. `%02s` does. */
const CONVERSION = /%(s|(0\d+)?d)/g;

/** Whether a word may give no argument at all. */
export const mayBeNoArgument = (word: Word): boolean =>
  listSign(solePiece(word)) !== undefined || !(isOneArgument(word) || hasPattern(word) || hasBraces(word));

export function printfShape(db: Database, args: readonly Word[]): OutputShape {
  const [at, ...operands] = literal(args[0]) === "--" ? args.slice(1) : args;
  if (!at || literal(at) === "-v") return NO_OUTPUT;
  const format = withoutEscapes(templateOf(at));
  const inFormat = expansionValues(db, at);
  if (format === undefined || /%[-\d.]*b/.test(format) || inFormat.some((value) => value.constantMatching(/[%\\]/)))
    return UNKNOWN_OUTPUT;
  const places = format.match(CONVERSION)?.length ?? 0;
  const template = format.replace(CONVERSION, ANYTHING).replace(/%-?\d+[sd]/g, ` ${ANYTHING}`);
  if (template.includes("%") && !/[ \t]/.test(template)) return UNKNOWN_OUTPUT;
  const mayGiveNone = (word: Word): boolean =>
    mayBeNoArgument(word) || (hasPattern(word) && mayBeOn(db, "nullglob", word) !== undefined);
  // With no arguments at all, the format is still printed once.
  return shapeOfPrinted({
    template,
    values: [...inFormat, ...operands.map((word) => valueOfWord(db, word))],
    at,
    repeats: operands.length > places || !operands.every(isOneArgument),
    mayLackValue: places > 1 || (places === 1 && operands.every(mayGiveNone)),
  });
}

/** What a redirection of standard input supplies. */
export function suppliedShape(db: Database, { operator, target, document }: Redirect): OutputShape {
  const at = operator === "<<<" ? target : document;
  if (!at) return UNKNOWN_OUTPUT;
  const text = operator === "<<<" ? `${templateOf(at)}\n` : templateOf(at);
  const template = operator === "<<-" ? text.replace(/^\t+/gm, "") : text;
  return shapeOfPrinted({ template, values: expansionValues(db, at), at });
}
