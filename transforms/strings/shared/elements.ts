/** The array elements that a string's definition gives, whether it is split or evaluated. */
import { type FixBuilder, listForm, movedText } from "#fix";
import { type Model, takesValueAfter, type Value } from "#model";
import { isInFunction, type Node, type Parameter, scopeOf, textOf, type Word } from "#syntax";
import { ANYTHING, type Expansion, isOneArgument, isPlain, listSign, PATTERN, piecesOf, wordOf } from "#words";
import { allElements, emptyArrayFails } from "../../arrays/shared/whole-lists.ts";
import type { StringArrayReason } from "./reasons.ts";

export type ArrayFix = FixBuilder<StringArrayReason>;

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
export function elementText(fix: ArrayFix, expansion: Expansion, toQuoted: boolean): string {
  const text = !toQuoted && hasQuotedOperand(expansion) ? undefined : movedText(expansion, toQuoted);
  return text ?? fix.decline("tangled-definition", expansion);
}

/** Declines a pattern, unless it cannot match: globbing is off, or it is an option such as `--exclude=*.o`. */
export function checkPattern(fix: ArrayFix, word: string, at: Node, uses: readonly Node[]): void {
  const { model } = fix;
  if (!PATTERN.test(word) || uses.every((use) => model.isCertainlyOn("noglob", use))) return;
  const isOption =
    NEVER_A_FILE.test(word) && !uses.some((use) => model.mayBeOn("nullglob", use) ?? model.mayBeOn("failglob", use));
  fix.hazard("late-pattern", !isOption && at);
}

const ODD_SPACING = /^\s|\s$|\s\s|[\t\n]/;
/** A word that is a pattern, and not an option that holds one. */
const PATTERN_WORD = /(^|\s)(?!-)\S*([*?]|\[\S*\])/;

/** Whether splitting a value and joining its words may change it. */
export function hasOddSpacing(value: Value): boolean {
  if (value.comesFrom("argument", "environment", "input", "settings", "untraced")) return true;
  if (!value.constantMatching(ODD_SPACING)) return false;
  return value.possibleTexts().some((text) => ODD_SPACING.test(text) || text.includes(ANYTHING));
}

/** All of a list or a slice of it, or the `${a[*]-}` that `set -u` calls for. */
function givesItemsUnchanged(list: Parameter): boolean {
  const { prefix, operator, operand, subscript } = list;
  const isGuard = /^:?-$/.test(operator) && subscript !== undefined && !operand;
  return listSign(list) !== undefined && !prefix && (operator === "" || operator === ":" || isGuard);
}

/** `step "$HOOK"`, for `job="$*"; $job`: a lone argument that is not in view may be a whole command line. */
function mayGetCommandLine(model: Model, list: Parameter): boolean {
  const calls = list.subscript || !isInFunction(list) ? [] : model.callersOf(scopeOf(list));
  const isUnknownLine = (word: Word): boolean =>
    isOneArgument(word) && piecesOf(word).some((piece) => piece.type !== "text" && model.arity(piece) === "list");
  return (
    piecesOf(wordOf(list))[0] === list &&
    calls.some(({ command: { words } }) => words.length === 2 && isUnknownLine(words[1] as Word))
  );
}

/** What comes before a word of a command line. */
interface Preceding {
  /** The program that the words are for, if that is known. */
  program: string;
  /** The word just before, if it is fixed text. */
  word: string | undefined;
}

const LIST_NAME = /(opt|option|arg|flag|param|extra|list|switch|cmd|command)s?(_|\d*$)|[^su]s$/i;

/** Whether the repository shows, or a name suggests, that a value is more words or fewer than one. */
function looksLikeList(model: Model, expansion: Expansion): boolean {
  const value = model.valueOf(expansion);
  const isNamedAsList = (node: Node): boolean => node.type === "parameter" && LIST_NAME.test(node.name);
  return Boolean(
    [expansion, ...value.provenance().unknown.map(({ at }) => at)].some(isNamedAsList) ||
    (value.constantMatching(/[\s*?]|\[.*\]|^-/) ?? value.mayJoinList()) ||
    (value.mayBeEmpty() && (value.isGivenEmpty() || value.comesFrom("unset"))),
  );
}

/** Whether an expansion is to be quoted as the value of the option before it. Records what that assumes. */
function isOptionValue(fix: ArrayFix, expansion: Expansion, { program, word = "" }: Preceding): boolean {
  if (!/^--?[a-zA-Z][\w-]*$/.test(word) || looksLikeList(fix.model, expansion)) return false;
  const isFromData = fix.model.valueOf(expansion).comesFrom("input", "quoted", "settings", "untraced");
  fix.hazard("assumes-one-word", (!takesValueAfter(program, word) || isFromData) && expansion);
  return true;
}

/** An expansion that is a whole word of the string. */
export function loneElement(
  fix: ArrayFix,
  expansion: Expansion,
  preceding: Preceding,
): { text: string; optional: boolean; respaced: boolean } {
  const { model } = fix;
  const value = model.valueOf(expansion);
  const optional = model.mayGiveNothing(expansion);
  const moved = (toQuoted: boolean): string => elementText(fix, expansion, toQuoted);
  fix.hazard("late-pattern", value.constantMatching(PATTERN_WORD));

  if (expansion.type === "parameter" && givesItemsUnchanged(expansion)) {
    const items = model.variableValue(expansion.name, expansion);
    if (!items.constantMatching(SPLIT_OR_MATCHED) && !items.isGivenEmpty() && !mayGetCommandLine(model, expansion)) {
      const isArray = expansion.subscript !== undefined && expansion.operator !== ":";
      fix.hazard("ifs-changed", listSign(expansion) === "*" && model.changedIfs(expansion));
      fix.changesSplitting();
      return {
        text: isArray
          ? allElements(expansion.name, optional && emptyArrayFails(model, expansion))
          : `"${listForm(textOf(expansion))}"`,
        optional,
        respaced: false,
      };
    }
  }
  const shown = model.arity(expansion);
  const count = shown !== "one" && isOptionValue(fix, expansion, preceding) ? "one" : shown;
  if (count !== "list" && value.unshownPart()) fix.changesSplitting();
  if (count === "one") return { text: `"${moved(true)}"`, optional: false, respaced: false };
  // An empty value gave no argument, and must not become an empty one.
  if (count === "optional" && isPlain(expansion)) {
    fix.wordy("A value may be empty, and then has to give no element.");
    return { text: `\${${expansion.name}:+"${moved(true)}"}`, optional, respaced: false };
  }
  return { text: moved(false), optional, respaced: hasOddSpacing(value) };
}
