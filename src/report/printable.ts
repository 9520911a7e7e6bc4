/** Spells out the control characters in text that goes to a terminal. */

/** Control characters, and those that reorder text on the screen. A tab is harmless. */
const UNPRINTABLE = /(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

const hex = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, "0");

/** One line of text from a script or a file name, made safe to show. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => (found > "\xff" ? `\\u${hex(found, 4)}` : `\\x${hex(found, 2)}`));
}

/** JSON escapes only the lowest control characters by itself. */
export function printableJson(value: unknown): string {
  const json = JSON.stringify(value, undefined, 2);
  return `${json.replace(UNPRINTABLE, (found) => (found === "\n" ? found : `\\u${hex(found, 4)}`))}\n`;
}

export const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");
