/** The code in the arguments of a command that may be a wrapper: `run set -f`, `retry export x=1`, `try 'IFS=,'`. */
import {
  type Code,
  codeFrom,
  commandsNamed,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  textOf,
  type Word,
} from "#syntax";
import { closure, memo } from "#util";
import { bareText, solePiece, templateOf } from "#words";
import { COMMANDS } from "../commands/table.ts";

const WRITING_BUILTIN = /^(set|shopt|export|declare|unset|read|printf)$/;
const CHANGES_SETTING = /\bIFS=|\bset [-+]|\bshopt -/;

/** The functions of a script that give their arguments to `eval`, themselves or through one another. */
const evalWrappersIn = memo((script: Script): ReadonlySet<string> => {
  const holders = (name: string): string[] =>
    commandsNamed(script, name).flatMap((command) => {
      const scope = scopeOf(command);
      const piece = solePiece(command.words[1]);
      return scope.type === "function" && piece?.type === "parameter" ? scope.name : [];
    });
  return closure(holders("eval"), holders);
});

export function passedCode(command: Simple): Code[] {
  if (command.words.length < 2 || COMMANDS.has(command.runs)) return [];
  const args = command.words.slice(1);
  // A wrapper's own arguments are options, counts or variables. In `try git config set -a`, the `set` is git's.
  const start = args.findIndex((word) => /^[a-z/.]/i.test(bareText(word) ?? ""));
  const isBuiltin = start >= 0 && WRITING_BUILTIN.test(textOf(args[start] as Word));
  const isEvaluated = evalWrappersIn(scriptOf(command)).has(command.runs);
  const strings = args.filter((word) => (isEvaluated ? /[=$ ]/ : CHANGES_SETTING).test(templateOf(word)));
  return [...(isBuiltin ? [args.slice(start)] : []), ...strings.map((word) => [word])].flatMap(
    (words) => codeFrom(words) ?? [],
  );
}
