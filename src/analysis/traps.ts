/** The variables that a signal handler may change between any two commands. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple } from "../syntax/tree.ts";
import { literal } from "../syntax/words.ts";
import { isLocalAt, writesIn } from "./accesses.ts";
import { commandsInShellOf, leakedWrites } from "./effects.ts";
import { codeFrom } from "./eval-code.ts";
import { commandsNamed, invocationOf, nameRunBy, readArguments } from "./invocation.ts";
import { memoIn } from "./memo.ts";
import type { Project } from "./project.ts";

/** Nothing for a handler that exits, as the script is taken not to go on after it. */
function namesWrittenBy(project: Project, trap: Simple): string[] {
  const [handler, ...signals] = readArguments(invocationOf(trap).args).operands;
  if (!handler || signals.every((signal) => /^(EXIT|0)$/i.test(literal(signal) ?? ""))) return [];
  const code = codeFrom([handler])?.script;
  const commands = [...(code?.all("simple") ?? []), ...commandsInShellOf(project, trap)];
  if (commands.some((command) => nameRunBy(command) === "exit")) return [];
  return [...(code ? writesIn(code) : []), ...leakedWrites(project, trap)].map(({ name }) => name);
}

const trapsByName = memoIn(
  (project: Project, script: Script) =>
    new Map(commandsNamed(script, "trap").flatMap((trap) => namesWrittenBy(project, trap).map((name) => [name, trap]))),
);

/** A trap of the same script whose handler writes a global. A handler is taken to put `IFS` back. */
export function trapWriting(project: Project, name: string, at: Node): Node | undefined {
  const trap = trapsByName(project, scriptOf(at)).get(name);
  return trap && name !== "IFS" && !isLocalAt(name, at) ? trap : undefined;
}
