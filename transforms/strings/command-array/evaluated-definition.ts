/** Reads a definition as `eval` reads it, so that the quotes which `eval` removed become real ones. */
import { printChunks, segmentsOf } from "#fix";
import type { Model } from "#model";
import { type Assignment, type Code, codeFrom, HOLE, type Node, textOf, type Word } from "#syntax";
import {
  bareText,
  type Expansion,
  hasBraces,
  hasTilde,
  listSign,
  literal,
  PATTERN,
  piecesOf,
  soleCommand,
  unquotedShape,
} from "#words";
import { isSyntaxWord, leadingWords, maySupplySyntaxWord } from "../../eval/shared/hole-positions.ts";
import { checkHole } from "../../eval/shared/holes.ts";
import { aliasAmong } from "../../eval/shared/plain-code.ts";
import { Printer } from "../../eval/shared/printer.ts";
import { unquotedOnTheSpot } from "../../eval/shared/quoted-holes.ts";
import { checkPattern, type Element, type Elements, loneElement } from "../shared/elements.ts";
import { isTerminated } from "../shared/string-syntax.ts";
import { templateOfDefinition } from "../shared/string-text.ts";
import type { CommandFix } from "./reasons.ts";

const LEAD = ": ";

/** The hole that a word of the code consists of. */
export const loneHole = (code: Code, word: Word): Expansion | undefined => code.holeAt(bareText(word));

/** Whether the first word that is left of a command may be one that only the parser understands. */
export function mayStartWithSyntax(model: Model, code: Code, words: readonly Word[], ownName: string): boolean {
  return leadingWords(model, code, words).some((word) => {
    const hole = loneHole(code, word);
    if (!hole) return isSyntaxWord(textOf(word));
    return (hole.type !== "parameter" || hole.name !== ownName) && maySupplySyntaxWord(model, hole);
  });
}

/** Whether a hole gives whole words, each of which is data: one word, or an array that no splitting filled. */
function givesWholeWords(model: Model, hole: Expansion): boolean {
  if (hole.type !== "parameter" || !hole.subscript || !listSign(hole)) return model.arity(hole) !== "list";
  return model
    .valueOf(hole)
    .provenance()
    .unknown.every(({ split }) => !split);
}

export function evaluatedDefinition(
  fix: CommandFix,
  definition: Assignment,
  uses: readonly Node[],
  { isCommand, program, prefix }: { isCommand: boolean; program: string; prefix: string },
): Elements {
  const { model } = fix;
  const code = hasTilde(definition.value) ? undefined : codeFrom([definition.value], LEAD);
  const command = code?.isReadable && code.script.comments.length === 0 ? soleCommand(code.script.root) : undefined;
  if (!code || !command || command.redirects.length > 0 || isTerminated(code))
    return fix.decline("tangled-definition", definition);
  const { text } = code.script;
  const start = LEAD.length + (!definition.append && text.startsWith(LEAD + prefix) ? prefix.length : 0);
  const words = command.words.filter((word) => word.start >= start);
  const startsCommand =
    isCommand && (!definition.append || model.variableValue(definition.name, definition).mayBeEmpty());
  const expandsLate = words.some((word) => piecesOf(word).some(({ type }) => type !== "text"));
  fix.hazard(
    "expanded-by-eval",
    (expandsLate || (startsCommand && mayStartWithSyntax(model, code, words, definition.name))) && definition,
  );

  // Bash expands the tilde of an argument such as `PREFIX=~/x`, and not that of an array's element.
  fix.hazard("tangled-definition", words.some((word) => /^\w+=(.*:)?~/.test(unquotedShape(word))) && definition);
  fix.hazard("deferred-parse", startsCommand && aliasAmong(model, words.slice(0, 1), definition));

  const printer = new Printer(fix, code, definition, { outsideIsData: true });
  const written = textOf(definition);
  // The value has lost its continued lines, but not the indentation after them.
  const gapAt = (from: number, to: number): string => {
    const gap = text.slice(from, to);
    return gap.length > 1 && written.includes(`\\\n${gap.slice(1)}`) ? `\n${gap.slice(1)}` : gap;
  };
  let change: Elements["change"] =
    /["'\\]/.test(templateOfDefinition(definition)) || words.some((word) => hasBraces(word) || hasTilde(word))
      ? "quotes"
      : undefined;

  const print = (word: Word): Omit<Element, "gap"> => {
    const hole = loneHole(code, word);
    if (hole?.type === "parameter" && hole.name === definition.name)
      return { text: undefined, optional: model.valueOf(hole).mayBeEmpty() };
    const holes = code.holesIn(textOf(word));
    fix.hazard(
      "edited-as-text",
      holes.some((inner) => inner.type === "parameter" && inner.name === definition.name) && definition,
    );
    if (holes.some((inner) => unquotedOnTheSpot(inner, "argument"))) change = "quotes";
    else if (hole) {
      checkHole(fix, hole, "argument", givesWholeWords(model, hole));
      const { respaced, ...element } = loneElement(fix, hole, {
        program,
        word: literal(words[words.indexOf(word) - 1]),
      });
      if (respaced) change ??= "spacing";
      return element;
    }
    if (holes.some((inner) => model.valueOf(inner).constantMatching(/\s/))) change ??= "spacing";
    const shape = unquotedShape(word);
    checkPattern(fix, shape, definition, uses);
    if (PATTERN.test(shape)) return { text: printChunks(printer.segments(word)), optional: false };
    const segments = HOLE.test(textOf(word)) || hasBraces(word) || hasTilde(word) ? undefined : segmentsOf(word);
    return { text: segments ? printChunks(segments) : printer.word(word), optional: false };
  };
  const elements = words.map((word, index) => ({
    gap: gapAt(words[index - 1]?.end ?? start, word.start),
    ...print(word),
  }));
  return { elements, trailingGap: text.slice(words.at(-1)?.end ?? LEAD.length), change };
}
