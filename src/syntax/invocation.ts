/** What a simple command runs, and with which arguments. */
import { nameIndex } from "./command-name.ts";
import type { Script } from "./script.ts";
import type { Assignment, Node, Redirect, Simple, Statement, Word } from "./tree.ts";
import { descendants } from "./walk.ts";
import { hasPattern, isSplitting, literal, templateOf } from "./words.ts";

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
  return names.length === 1
    ? (script.commands.get(names[0] as string) ?? [])
    : names.flatMap((name) => commandsNamed(script, name));
}

export function redirectsDescriptor({ descriptor, operator }: Redirect, wanted: "0" | "1" | "2"): boolean {
  if (operator.startsWith("&")) return wanted !== "0";
  return (descriptor || (operator.startsWith("<") ? "0" : "1")) === wanted;
}

/** `2>/dev/null` or `2>&-`. */
export function silencesErrors(redirect: Redirect): boolean {
  return redirect.descriptor === "2" && ["/dev/null", "-"].includes(literal(redirect.target) ?? "");
}

/** The assignment that a statement consists of, perhaps after `local`. */
export function soleAssignment(statement: Statement | undefined): Assignment | undefined {
  const isAlone =
    statement?.type === "simple" &&
    statement.assignments.length === 1 &&
    statement.redirects.length === 0 &&
    /^(local)?$/.test(statement.words.map(templateOf).join(" "));
  return isAlone ? statement.assignments[0] : undefined;
}

/** The one argument that `echo` or `printf` prints. For `echo`, with or without `-n`, the format is `echo`. */
export function printedArgument(command: Simple | undefined): { word: Word; format: string } | undefined {
  if (command?.runs !== "echo" && command?.runs !== "printf") return undefined;
  if (command.redirects.length + command.assignments.length > 0) return undefined;
  const { name, args } = invocationOf(command);
  const format = name === "printf" ? literal(args[0])?.replace("\n", "\\n") : "echo";
  const [word, extra] = args.slice(name === "printf" || literal(args[0]) === "-n" ? 1 : 0);
  return format !== undefined && word && !extra ? { word, format } : undefined;
}

/** Whether a redirection may make a file, which a listing of its folder would then show. */
export const createsFile = ({ operator, target }: Redirect): boolean =>
  operator.includes(">") && !/^(\/dev\/.*|[\d-]+)$/.test(literal(target) ?? "");

/** Whether some word in a node is matched against files. */
export const holdsPattern = (node: Node): boolean =>
  descendants(node, "word").some((word) => isSplitting(word) && hasPattern(word));
