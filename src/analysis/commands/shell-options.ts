/** Which shell options `set`, `shopt` and `trap` turn on and off. */
import { type Invocation, isName, type Word } from "#syntax";
import { distinct } from "#util";
import { ANYTHING, literal } from "#words";
import { constantsOf } from "../values/constants.ts";
import { argumentsOf } from "./table.ts";

export const SET_LETTERS: Readonly<Record<string, string>> = {
  e: "errexit",
  u: "nounset",
  f: "noglob",
  a: "allexport",
};

/** The options that the analysis follows and that have no letter. */
const LONG_OPTIONS = {
  set: ["pipefail", "posix"],
  shopt: ["nullglob", "failglob", "dotglob", "nocaseglob", "nocasematch", "xpg_echo", "inherit_errexit", "lastpipe"],
};

/** The options that the words of `set`, or of a shebang, turn on and off. */
export function optionsSetBy(words: readonly (string | undefined)[]): Map<string, boolean> {
  const changes = new Map<string, boolean>();
  for (let index = 0; index < words.length; index++) {
    const word = words[index] ?? "";
    if (!/^[-+][a-zA-Z]+$/.test(word)) break;
    for (const letter of word.slice(1)) {
      const option = letter === "o" || letter === "O" ? words[++index] : SET_LETTERS[letter];
      if (option) changes.set(option, word.startsWith("-"));
    }
  }
  return changes;
}

export const optionsEnabledBy = (words: readonly (string | undefined)[]): string[] =>
  [...optionsSetBy(words)].flatMap(([option, on]) => (on ? option : []));

/** The options that a command turns on and off. An `ERR` trap counts as the option `errtrap`. */
export function optionChanges({ command, name, args }: Invocation): Map<string, boolean> {
  if (name === "set") return optionsSetBy(args.map(literal));
  const { flags, operands } = argumentsOf(command);
  const names = operands.map((word) => literal(word) ?? "");
  if (name === "trap")
    return new Map(
      names.some((signal) => /^err$/i.test(signal)) ? [["errtrap", names.length > 1 && names[0] !== "-"]] : [],
    );
  return new Map(flags.has("s") || flags.has("u") ? names.map((option) => [option, flags.has("s")]) : []);
}

/** The options that `set -$saved`, `set -o "$name"`, `shopt "$how" name` or `trap … "$signal"` could turn on. */
export function optionsMaybeSetBy({ name, args }: Invocation): string[] {
  const computed = args.findIndex((word) => literal(word) === undefined);
  if (name === "trap") return args.slice(1).some((signal) => literal(signal) === undefined) ? ["errtrap"] : [];
  if (computed < 0) return [];
  const before = args.slice(0, computed).map(literal);
  const texts = constantsOf(args[computed] as Word);
  if (name === "shopt") {
    const named = args.flatMap((word) => constantsOf(word)).flatMap((text) => text.split(" "));
    const isAny = computed > 0 && texts.some((text) => text.includes(ANYTHING));
    return before.some((text) => /^-\w*[upq]/.test(text ?? ""))
      ? []
      : isAny
        ? LONG_OPTIONS.shopt
        : named.filter(isName);
  }
  const turnedOn = (text: string): string[] => {
    if (/^-\w*o$/.test(before.at(-1) ?? "") && text.includes(ANYTHING))
      return [...Object.values(SET_LETTERS), ...LONG_OPTIONS.set];
    if (/^-[a-z]*\0/i.test(text)) return Object.values(SET_LETTERS);
    // In `set "$1"e`, the argument is the sign.
    const words = text.replace(/^\0(?=[a-z])/, "-").split(" ");
    return optionsEnabledBy([...before, ...words]);
  };
  return distinct(texts.flatMap(turnedOn));
}
