/** What both ways of reading a definition give: array elements, and how far they keep the string's text. */
import { isCertainlyOn, mayBeOn } from "../../analysis/options.ts";
import { arity } from "../../analysis/usage.ts";
import {
  ANYTHING,
  comesFrom,
  isSpelledEmpty,
  spelledWith,
  spellingsOf,
  unshownPart,
  type Value,
} from "../../analysis/value.ts";
import { valueOf } from "../../analysis/values.ts";
import { textOf } from "../../syntax/script.ts";
import type { Node, Parameter } from "../../syntax/tree.ts";
import { isPlain, listSign, PATTERN, type Expansion } from "../../syntax/words.ts";
import type { Draft } from "../draft.ts";
import { listForm, movedText } from "../segments.ts";
import { allElements, emptyArrayFails, itemsOf, mayGiveNothing } from "../whole-lists.ts";
import type { StringArrayReason } from "./reasons.ts";

export type ArrayDraft = Draft<StringArrayReason>;

export interface Element {
  /** The white space before it, as it is to be written. */
  gap: string;
  /** Absent for the variable's own earlier value. */
  text: string | undefined;
  /** It may give no word at all. */
  optional: boolean;
}

export interface Elements {
  elements: Element[];
  trailingGap: string;
  /** Joining the elements with blanks would not give the string back. */
  change: "spacing" | "quotes" | undefined;
}

/** An option, or a URL. */
const NEVER_A_FILE = /^--?\w|^\w+:\/\//;
const SPLIT_OR_MATCHED = /\s|^(?!--?\w).*([*?]|\[.*\])/;

/** Whether the quotes in `${x:-"a b"}` would keep its words together, as they did not while it was in a string. */
export const hasQuotedOperand = (expansion: Expansion): boolean =>
  expansion.type === "parameter" &&
  /^:?[-=+]$/.test(expansion.operator) &&
  /["'\\]/.test(expansion.operand ? textOf(expansion.operand) : "");

/** An expansion's text, as part of an element. */
export function elementText(draft: ArrayDraft, expansion: Expansion, toQuoted: boolean): string {
  const text = !toQuoted && hasQuotedOperand(expansion) ? undefined : movedText(expansion, toQuoted);
  return text ?? draft.decline("tangled-definition", expansion);
}

/** Declines a pattern, unless it cannot match: globbing is off, or it is an option such as `--exclude=*.o`. */
export function checkPattern(draft: ArrayDraft, word: string, at: Node, uses: readonly Node[]): void {
  const { project } = draft;
  if (!PATTERN.test(word) || uses.every((use) => isCertainlyOn(project, "noglob", use))) return;
  const isOption =
    NEVER_A_FILE.test(word) &&
    !uses.some((use) => mayBeOn(project, "nullglob", use) ?? mayBeOn(project, "failglob", use));
  draft.hazard("late-pattern", !isOption && at);
}

const ODD_SPACING = /^\s|\s$|\s\s|[\t\n]/;
/** A word that is a pattern, and not an option that holds one. */
const PATTERN_WORD = /(^|\s)(?!-)\S*([*?]|\[\S*\])/;

/** Whether splitting a value and joining its words may change it. */
export function hasOddSpacing(value: Value): boolean {
  if (comesFrom(value, "argument", "environment", "input", "settings", "untraced")) return true;
  if (!spelledWith(value, ODD_SPACING)) return false;
  return spellingsOf(value).some((spelling) => ODD_SPACING.test(spelling) || spelling.includes(ANYTHING));
}

/** All of a list or a slice of it, or the `${a[*]-}` that `set -u` calls for. */
function givesItemsUnchanged(list: Parameter): boolean {
  const { prefix, operator, operand, subscript } = list;
  const isGuard = /^:?-$/.test(operator) && subscript !== undefined && !operand;
  return listSign(list) !== undefined && !prefix && (operator === "" || operator === ":" || isGuard);
}

/** An expansion that is a whole word of the string. */
export function loneElement(
  draft: ArrayDraft,
  expansion: Expansion,
): { text: string; optional: boolean; respaced: boolean } {
  const { project } = draft;
  const value = valueOf(project, expansion);
  const optional = mayGiveNothing(project, expansion);
  const moved = (toQuoted: boolean): string => elementText(draft, expansion, toQuoted);
  draft.hazard("late-pattern", spelledWith(value, PATTERN_WORD));

  if (expansion.type === "parameter" && givesItemsUnchanged(expansion)) {
    const items = itemsOf(project, expansion);
    if (!spelledWith(items, SPLIT_OR_MATCHED) && !isSpelledEmpty(items)) {
      const isArray = expansion.subscript !== undefined && expansion.operator !== ":";
      draft.changesSplitting();
      return {
        text: isArray
          ? allElements(expansion.name, optional && emptyArrayFails(project, expansion))
          : `"${listForm(textOf(expansion))}"`,
        optional,
        respaced: false,
      };
    }
  }
  const count = arity(project, expansion);
  if (count !== "list" && unshownPart(value)) draft.changesSplitting();
  if (count === "one") return { text: `"${moved(true)}"`, optional: false, respaced: false };
  // An empty value gave no argument, and must not become an empty one.
  if (count === "optional" && isPlain(expansion))
    return { text: `\${${expansion.name}:+"${moved(true)}"}`, optional, respaced: false };
  return { text: moved(false), optional, respaced: hasOddSpacing(value) };
}
