/** Decides how `printf` is given what `echo` expanded. */
import { ANYTHING, type Expansion, givesListInQuotes, isQuoted, listSign, NAMES_A_LIST, wordOf } from "#words";
import { OPEN_ESCAPE } from "./format.ts";
import type { EchoFix } from "./reasons.ts";

/** Text that is not the same once it has been split, globbed and joined, or that may then start with an option. */
const CHANGED_BY_SPLITTING = /^\s|\s$|\s\s|[\t\n*?]|\[.*\]|^-[neE]+\s/;

/** `isAlone` is for the only word, which prints the same whether it is empty or missing. */
export function checkSplitting(fix: EchoFix, expansion: Expansion, isAlone: boolean): void {
  const { model } = fix;
  const isJoined = listSign(expansion) === "@";
  fix.hazard("ifs-changed", (!isQuoted(expansion) || isJoined) && model.changedIfs(expansion));
  fix.hazard("unquoted-arguments", givesListInQuotes(expansion) && !(isJoined && isAlone) && expansion);
  const isIndirect = expansion.type === "parameter" && expansion.prefix === "!" && !isJoined;
  fix.hazard(
    "unquoted-arguments",
    isIndirect && model.variableValue(expansion.name, expansion).hasTextMatching(NAMES_A_LIST) && expansion,
  );
  if (isQuoted(expansion)) return;
  const count = model.arity(expansion);
  const mayVanish = !isAlone && wordOf(expansion).parts.every(({ type }) => type !== "text" && type !== "double");
  if (count === "one" || (count === "optional" && !mayVanish)) return;
  const texts = model.valueOf(expansion).possibleTexts();
  const isChanged = (text: string): boolean => CHANGED_BY_SPLITTING.test(text) || (text === "" && mayVanish);
  fix.hazard("unquoted-arguments", texts.some(isChanged) && expansion);
  fix.hazard("unquoted-value", texts.some((text) => text.includes(ANYTHING)) && expansion);
}

/** The conversion that prints a value as `echo -e` did. */
export function conversionWithEscapes(fix: EchoFix, expansion: Expansion): string {
  const value = fix.model.valueOf(expansion);
  if (!(value.unshownPart() ?? value.constantMatching(/\\/))) return "%s";
  // `%b` also reads octal escapes that do not start with a zero.
  fix.hazard("escape-differs", value.constantMatching(/\\[1-7]/) ?? value.constantMatching(OPEN_ESCAPE));
  return "%b";
}
