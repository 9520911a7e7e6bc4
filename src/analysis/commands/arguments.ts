/** Reads a command's options and operands, as getopt does. */
import type { Word } from "#syntax";
import { leadingText, literal } from "#words";

export interface Arguments {
  args: readonly Word[];
  /** Each short option by its letter and each long one by its name, with its value if it takes one. */
  flags: Map<string, { word: Word; value: string | undefined }>;
  operands: Word[];
  /** Whether every option is among these: letters, then long names, with blanks between. */
  only: (allowed: string) => boolean;
  /** Whether some option is among these. */
  any: (wanted: string) => boolean;
}

function isListed(flag: string, list: string): boolean {
  const names = list.split(" ");
  return flag.length === 1 ? names.some((name) => !name.startsWith("--") && name.includes(flag)) : names.includes(flag);
}

/** A long option without `=`. Which of those take a value is not recorded. */
export const mayTakeNextWord = (word: Word | undefined): boolean => /^--[\w-]+$/.test(literal(word) ?? "");

/**
 * `valued` holds the letters that take a value, and `attached` matches those that take only the rest of their word.
 * With `permute`, options may follow operands, as GNU programs allow.
 */
export function readArguments(args: readonly Word[], valued: string, permute: boolean, attached?: RegExp): Arguments {
  const flags: Arguments["flags"] = new Map();
  const operands: Word[] = [];
  let ended = false;
  for (let index = 0; index < args.length; index++) {
    const word = args[index] as Word;
    const text = leadingText(word);
    if (ended || !/^-./.test(text)) {
      operands.push(word);
      ended ||= !permute;
    } else if (text === "--") ended = true;
    else if (text.startsWith("--"))
      flags.set(text.split("=")[0] ?? text, { word, value: literal(word)?.split("=")[1] });
    else {
      for (let letter = 1; letter < text.length; letter++) {
        const flag = text.charAt(letter);
        const holder = valued.includes(flag) && letter + 1 === literal(word)?.length ? (args[++index] ?? word) : word;
        const value = holder === word ? literal(word)?.slice(letter + 1) : literal(holder);
        flags.set(flag, { word: holder, value: valued.includes(flag) ? value : undefined });
        if (valued.includes(flag) || attached?.test(flag)) break;
      }
    }
  }
  const only = (allowed: string): boolean => [...flags.keys()].every((flag) => isListed(flag, allowed));
  const any = (wanted: string): boolean => [...flags.keys()].some((flag) => isListed(flag, wanted));
  return { args, flags, operands, only, any };
}
