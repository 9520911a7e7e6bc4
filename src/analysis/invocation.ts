/** What a simple command runs, and with which arguments. */
import { nameIndex } from "../syntax/command-name.ts";
import type { Script } from "../syntax/script.ts";
import type { Node, Redirect, Simple, Word } from "../syntax/tree.ts";
import { leadingText, literal } from "../syntax/words.ts";

export interface Invocation {
  command: Simple;
  /** Without a standard directory such as `/usr/bin`. Empty if it is computed, or if the command only assigns. */
  name: string;
  args: Word[];
  /** No function can stand in for it, because of `command`, `builtin` or a directory. */
  direct: boolean;
}

export function invocationOf(command: Simple): Invocation {
  const { words, written = "", runs: name } = command;
  const index = nameIndex(words);
  return { command, name, args: words.slice(index + 1), direct: index > 0 || name !== written };
}

/** The name that a node runs, or nothing if it is not a simple command with a fixed name. */
export const nameRunBy = (node: Node | undefined): string => (node?.type === "simple" ? node.runs : "");

/** Computed commands and bare assignments have the empty name. */
export function commandsNamed(script: Script, ...names: string[]): readonly Simple[] {
  let found: readonly Simple[] = [];
  for (const name of names) {
    const commands = script.commands.get(name);
    if (commands) found = found.length > 0 ? found.concat(commands) : commands;
  }
  return found;
}

export interface Arguments {
  /** Each short flag by its letter and each long one by its name, with its value if it takes one. */
  flags: Map<string, { word: Word; value: string | undefined }>;
  operands: Word[];
}

/** Reads arguments as getopt does. `valued` holds the letters that take a value. */
export function readArguments(args: readonly Word[], valued = "", { permute = false } = {}): Arguments {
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
        if (valued.includes(flag)) break;
      }
    }
  }
  return { flags, operands };
}

export function redirectsDescriptor({ descriptor, operator }: Redirect, wanted: "0" | "1" | "2"): boolean {
  if (operator.startsWith("&")) return wanted !== "0";
  return (descriptor || (operator.startsWith("<") ? "0" : "1")) === wanted;
}

/** `2>/dev/null` or `2>&-`. */
export function silencesErrors(redirect: Redirect): boolean {
  return redirect.descriptor === "2" && ["/dev/null", "-"].includes(literal(redirect.target) ?? "");
}
