/** Which command a list of words runs. */
import type { Word } from "./tree.ts";
import { leadingText, literal } from "./words.ts";

const onlyPassesOn = (name: string | undefined): boolean => name === "command" || name === "builtin";

/** Where the name is, after any `command` and `builtin`. `command -v` runs nothing, so it stays the name. */
export function nameIndex(words: readonly Word[]): number {
  let index = 0;
  while (onlyPassesOn(literal(words[index]))) {
    const next = words.findIndex((word, at) => at > index && !/^-[-p]$/.test(literal(word) ?? ""));
    if (next < 0 || leadingText(words[next] as Word).startsWith("-")) break;
    index = next;
  }
  return index;
}

/** `written` is the value of the first word. */
export function nameRun(words: readonly Word[], written = ""): string {
  const name = onlyPassesOn(written) ? (literal(words[nameIndex(words)]) ?? "") : written;
  return name.startsWith("/") ? name.replace(/^(?:\/usr)?\/s?bin\//, "") : name;
}
