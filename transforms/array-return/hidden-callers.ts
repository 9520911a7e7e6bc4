/** Looks for ways to call a function that a change of its signature or its output would miss. */
import { callersOf, functionsNamed } from "../../src/analysis/calls.ts";
import { commandsNamed, nameRunBy } from "../../src/analysis/invocation.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { mentionsOf } from "../../src/analysis/mentions.ts";
import { mayBeOn } from "../../src/analysis/options.ts";
import type { Project } from "../../src/analysis/project.ts";
import { familyOf, relativesMentioning } from "../../src/analysis/relatives.ts";
import { scopeOf } from "../../src/analysis/scopes.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { FunctionDefinition, Node, Simple, Text } from "../../src/syntax/tree.ts";
import { wordOf } from "../../src/syntax/words.ts";

const TAKES_VARIABLES_OR_FILES = /^(local|read|mapfile|readarray|source|\.)$/;

/** Whether text that holds the function's name is a message, a pattern, or the name of a variable or a file. */
function isNamesake(text: Text): boolean {
  const word = wordOf(text);
  const owner = word.parent;
  const command = nameRunBy(owner);
  const isMessage = /^(echo|printf)$/.test(command) && !/[`(]/.test(text.value);
  const isLoopVariable = owner?.type === "for" && owner.variable === word;
  return isMessage || isLoopVariable || owner?.type === "arm" || TAKES_VARIABLES_OR_FILES.test(command);
}

/** `"$@"` as a command at the top level, by which the script's caller may run any of its functions. */
const runsArguments = ({ words: [first] }: Simple): boolean =>
  first !== undefined && scopeOf(first).type !== "function" && /^"?\$\{?[1@*]\}?"?$/.test(textOf(first));

/** A mention of the function that is neither its definition nor a call, or a command that could run any function. */
export function hiddenCaller(
  project: Project,
  definition: FunctionDefinition,
  calls: readonly Simple[],
): Node | undefined {
  const { path } = scriptOf(definition);
  const callWords = new Set(calls.map(({ words }) => words[0]));
  const isAccounted = (node: Node): boolean =>
    node.type === "text"
      ? callWords.has(wordOf(node)) || isNamesake(node)
      : node === definition || node.type === "parameter" || node.type === "assignment";
  return (
    callersOf(project, definition).find(({ how }) => how !== "direct")?.command ??
    firstOf(calls, (call) => functionsNamed(project, definition.name, call).find((other) => other !== definition)) ??
    mayBeOn(project, "allexport", definition) ??
    firstOf(
      relativesMentioning(project, path, definition.name),
      (script) => mentionsOf(script, definition.name).find(({ node }) => !isAccounted(node))?.node,
    ) ??
    firstOf(familyOf(project, path), (member) => commandsNamed(project.script(member), "").find(runsArguments))
  );
}
