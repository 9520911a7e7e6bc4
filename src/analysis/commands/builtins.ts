/** Which variables the builtins read and write. */
import {
  commandsNamed,
  DECLARATIONS,
  type Invocation,
  invocationOf,
  nameRunBy,
  type Script,
  type Simple,
  type Word,
} from "#syntax";
import { leadingText, literal } from "#words";
import { argumentsOf, COMMANDS, factsOf } from "./table.ts";

export interface Declaration {
  keyword: string;
  /** The letters of its flags, with `x` for `export` and `r` for `readonly`. */
  flags: string;
  /** Arguments that are neither flags nor plain assignments. */
  operands: Word[];
}

export function declarationOf(command: Simple): Declaration | undefined {
  const keyword = nameRunBy(command);
  if (!DECLARATIONS.has(keyword)) return undefined;
  const operands: Word[] = [];
  let letters = "";
  for (const word of invocationOf(command).args) {
    const text = leadingText(word);
    if (text.startsWith("-")) letters += /^-(\w*)/.exec(text)?.[1] ?? "";
    else if (!text.startsWith("+")) operands.push(word);
  }
  const implied = keyword === "export" ? "x" : keyword === "readonly" ? "r" : "";
  return { keyword, flags: letters + implied, operands };
}

/** Whether a declaration inside a function makes its names local. */
export function makesLocal({ keyword, flags }: Declaration): boolean {
  return keyword !== "export" && keyword !== "readonly" && !/[gpfF]/.test(flags);
}

const FILLING_BUILTINS = [...COMMANDS].filter(([, { fills }]) => fills).map(([name]) => name);

/** The commands, such as `read` and `printf`, that may write a variable which they are given the name of. */
export const fillingCommandsIn = (script: Script): readonly Simple[] => commandsNamed(script, ...FILLING_BUILTINS);

const NAMING_OPTIONS: Record<string, string> = { read: "a", printf: "v", wait: "p" };

/** The words that name the variables which a command fills. */
export function inputTargets(command: Simple): readonly Word[] {
  if (!factsOf(command).fills) return [];
  const { args, flags, operands } = argumentsOf(command);
  if (command.runs === "getopts") return args.slice(1, 2);
  const option = NAMING_OPTIONS[command.runs];
  if (!option) return operands.slice(0, 1);
  const named = flags.get(option)?.word;
  return named ? [named] : command.runs === "read" ? operands : [];
}

/** Whether a command replaces or shifts the positional parameters. */
export function changesArguments({ name, args }: Invocation): boolean {
  if (name === "shift") return true;
  const isOption = (word: Word, index: number): boolean =>
    /^[-+][a-zA-Z]/.test(leadingText(word)) || /^[-+][a-zA-Z]*o$/.test(literal(args[index - 1]) ?? "");
  return name === "set" && !args.every(isOption);
}
