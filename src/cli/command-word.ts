/** Finds the command among the arguments, so that options may come before it. */
import { closest, Failure } from "#util";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { parseOperand } from "../workspace/line-selection.ts";

/** Where the first argument is that is neither an option nor an option's value. */
function firstOperand(program: Command, args: readonly string[]): number | undefined {
  const valued = program.commands.flatMap(({ options }) => options.filter(({ required }) => required));
  // In `-qt ls-loop` the last letter takes the value.
  const takesValue = (arg: string): boolean =>
    valued.some(({ long, short }) => arg === long || arg.replace(/^-[qi]+/, "-") === short);
  for (let index = 0; index < args.length && args[index] !== "--"; index++) {
    const arg = args[index] as string;
    if (!/^-./.test(arg)) return index;
    if (takesValue(arg)) index++;
  }
  return undefined;
}

/** After an option, a word that is the name of a file is a path, as in `shellshift -q patch` beside a folder `patch`. */
export function withCommandFirst(program: Command, args: readonly string[]): string[] {
  const index = firstOperand(program, args);
  const word = args[index ?? -1];
  if (index === undefined || word === undefined) return [...args];
  const names = program.commands.map((command) => command.name());
  if (existsSync(parseOperand(word).name)) return [...args];
  if (word === "help") return args.slice(index);
  if (names.includes(word)) return [word, ...args.toSpliced(index, 1)];
  const likely = closest(word, names, 0.7);
  if (likely) throw new Failure(`${word} is neither a command nor a file. Did you mean ${likely}?`);
  return [...args];
}
