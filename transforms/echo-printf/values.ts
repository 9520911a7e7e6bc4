/** Decides how `printf` is given what `echo` expanded. */
import { changedIfs } from "../../src/analysis/options.ts";
import { arity } from "../../src/analysis/usage.ts";
import { ANYTHING, spelledWith, spellingsOf, unshownPart } from "../../src/analysis/value.ts";
import { valueOf } from "../../src/analysis/values.ts";
import { isQuoted, listSign, wordOf, type Expansion } from "../../src/syntax/words.ts";
import { OPEN_ESCAPE } from "./format.ts";
import type { EchoDraft } from "./reasons.ts";

/** Text that is not the same once it has been split, globbed and joined, or that may then start with an option. */
const CHANGED_BY_SPLITTING = /^\s|\s$|\s\s|[\t\n*?]|\[.*\]|^-[neE]+\s/;

/** `isAlone` is for the only word, which prints the same whether it is empty or missing. */
export function checkSplitting(draft: EchoDraft, expansion: Expansion, isAlone: boolean): void {
  const { project } = draft;
  const isJoined = listSign(expansion) === "@";
  draft.hazard("ifs-changed", (!isQuoted(expansion) || isJoined) && changedIfs(project, expansion));
  draft.hazard("unquoted-arguments", isJoined && !isAlone && expansion);
  if (isQuoted(expansion)) return;
  const count = arity(project, expansion);
  const mayVanish = !isAlone && wordOf(expansion).parts.every(({ type }) => type !== "text" && type !== "double");
  if (count === "one" || (count === "optional" && !mayVanish)) return;
  const spellings = spellingsOf(valueOf(project, expansion));
  const isChanged = (text: string): boolean => CHANGED_BY_SPLITTING.test(text) || (text === "" && mayVanish);
  draft.hazard("unquoted-arguments", spellings.some(isChanged) && expansion);
  draft.hazard("unquoted-value", spellings.some((text) => text.includes(ANYTHING)) && expansion);
}

/** The conversion that prints a value as `echo -e` did. */
export function conversionWithEscapes(draft: EchoDraft, expansion: Expansion): string {
  const value = valueOf(draft.project, expansion);
  if (!(unshownPart(value) ?? spelledWith(value, /\\/))) return "%s";
  // `%b` also reads octal escapes that do not start with a zero.
  draft.hazard("escape-differs", spelledWith(value, /\\[1-7]/) ?? spelledWith(value, OPEN_ESCAPE));
  return "%b";
}
