/** Reads a definition as `eval` reads it, so that the quotes which `eval` removed become real ones. */
import { codeFrom } from "../../analysis/eval-code.ts";
import { outlineOf } from "../../analysis/kept-strings.ts";
import { arity } from "../../analysis/usage.ts";
import { mayBeEmpty } from "../../analysis/value.ts";
import { valueOf } from "../../analysis/values.ts";
import { DECLARATIONS, HOLE, KEYWORDS } from "../../syntax/names.ts";
import { textOf } from "../../syntax/script.ts";
import type { Assignment, Node, Word } from "../../syntax/tree.ts";
import { bareText, hasBraces, hasTilde, PATTERN, piecesOf, soleCommand, unquotedShape } from "../../syntax/words.ts";
import { checkHole, unquotedOnTheSpot } from "../eval/holes.ts";
import { Speller } from "../eval/speller.ts";
import { segmentsOf, spellChunks } from "../segments.ts";
import { checkPattern, loneElement, type ArrayDraft, type Element, type Elements } from "./elements.ts";

const LEAD = ": ";

export function evaluatedDefinition(
  draft: ArrayDraft,
  definition: Assignment,
  uses: readonly Node[],
  isCommand: boolean,
): Elements {
  const { project } = draft;
  const code = hasTilde(definition.value) ? undefined : codeFrom([definition.value], LEAD);
  const command = code?.isReadable && code.script.comments.length === 0 ? soleCommand(code.script.root) : undefined;
  if (!code || !command || command.redirects.length > 0) return draft.decline("tangled-definition", definition);
  const { text } = code.script;
  const words = command.words.slice(1);
  const first = words[0] && isCommand && !definition.append ? textOf(words[0]) : "";
  const isSyntax =
    /^[\w\ufdd0-\ufdef]+\+?=/.test(first) || KEYWORDS.has(first) || DECLARATIONS.has(first) || first === "eval";
  draft.hazard(
    "expanded-by-eval",
    (isSyntax || words.some((word) => piecesOf(word).some(({ type }) => type !== "text"))) && definition,
  );

  const speller = new Speller(draft, code, definition, { outsideIsData: true });
  const written = textOf(definition);
  // The value has lost its continued lines, but not the indentation after them.
  const gapAt = (start: number, end: number): string => {
    const gap = text.slice(start, end);
    return gap.length > 1 && written.includes(`\\\n${gap.slice(1)}`) ? `\n${gap.slice(1)}` : gap;
  };
  let change: Elements["change"] =
    /["'\\]/.test(outlineOf(definition)) || words.some((word) => hasBraces(word) || hasTilde(word))
      ? "quotes"
      : undefined;

  const spell = (word: Word): Omit<Element, "gap"> => {
    const lone = bareText(word);
    const hole = lone?.length === 1 ? code.holeAt(lone) : undefined;
    if (hole?.type === "parameter" && hole.name === definition.name)
      return { text: undefined, optional: mayBeEmpty(valueOf(project, hole)) };
    const holes = code.holesIn(textOf(word));
    draft.hazard(
      "edited-as-text",
      holes.some((inner) => inner.type === "parameter" && inner.name === definition.name) && definition,
    );
    if (holes.some((inner) => unquotedOnTheSpot(inner, "argument"))) change = "quotes";
    else if (hole) {
      checkHole(draft, hole, "argument", arity(project, hole) !== "list");
      const { respaced, ...element } = loneElement(draft, hole);
      if (respaced) change ??= "spacing";
      return element;
    }
    const shape = unquotedShape(word);
    checkPattern(draft, shape, definition, uses);
    if (PATTERN.test(shape)) return { text: spellChunks(speller.segments(word)), optional: false };
    const respelled = HOLE.test(textOf(word)) || hasBraces(word) || hasTilde(word) ? undefined : segmentsOf(word);
    return { text: respelled ? spellChunks(respelled) : speller.word(word), optional: false };
  };
  const elements = words.map((word, index) => ({
    gap: gapAt(words[index - 1]?.end ?? LEAD.length, word.start),
    ...spell(word),
  }));
  return { elements, trailingGap: text.slice(words.at(-1)?.end ?? LEAD.length), change };
}
