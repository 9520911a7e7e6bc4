/** Finds a rewrite that would give its file a ShellCheck warning. Only those that a rewrite can bring are known here. */
import { commandsNamed, isProcessSubstitution, type Node, type Parameter, Script, type Substitution } from "#syntax";
import { hasPattern, isNumeric, isPlain, isSplit, leadingText, listSign, soleCommand, solePiece, wordOf } from "#words";
import { inputTargets } from "../../analysis/commands/builtins.ts";
import type { RewrittenStatement } from "./rewritten-statements.ts";

const splitArguments = <T extends Parameter | Substitution>(nodes: readonly T[]): T[] =>
  nodes.filter((node) => {
    const word = wordOf(node);
    const owner = word.parent;
    return isSplit(node) && (owner?.type === "redirect" || (owner?.type === "simple" && owner.words[0] !== word));
  });

const splitElements = <T extends Parameter | Substitution>(nodes: readonly T[]): T[] =>
  nodes.filter((node) => isSplit(node) && wordOf(node).parent?.type === "array");

/** ShellCheck lets a number pass, and also `${x:+"$x"}` and `${!prefix*}`. */
const mayHoldBlanks = (script: Script): Parameter[] =>
  script.all("parameter").filter((node) => !isNumeric(node) && !/^:?\+$|^[@*]$/.test(node.operator));

const commandSubstitutions = (script: Script): Substitution[] =>
  script.all("substitution").filter((node) => !isProcessSubstitution(node));

function isUselessEcho({ body }: Substitution): boolean {
  const command = soleCommand(body);
  return (
    command?.runs === "echo" && !command.words.some((word) => hasPattern(word) || leadingText(word).startsWith("-"))
  );
}

const WARNINGS: Record<string, (script: Script) => readonly Node[]> = {
  SC2086: (script) => splitArguments(mayHoldBlanks(script)).filter((node) => listSign(node) !== "@"),
  SC2068: (script) => mayHoldBlanks(script).filter((node) => isSplit(node) && listSign(node) === "@" && !node.prefix),
  SC2046: (script) => splitArguments(commandSubstitutions(script)),
  SC2206: (script) => splitElements(mayHoldBlanks(script)),
  SC2207: (script) => splitElements(commandSubstitutions(script)),
  SC2116: (script) => commandSubstitutions(script).filter(isUselessEcho),
  SC2163: (script) =>
    commandsNamed(script, "export").flatMap(({ words }) => words.filter((word) => isPlain(solePiece(word)))),
  SC2229: (script) =>
    commandsNamed(script, "read").flatMap((command) =>
      inputTargets(command).filter((word) => isPlain(solePiece(word))),
    ),
};

/** The code of a warning that the edited statements have more often than they had. */
export function newWarning(
  pairs: readonly RewrittenStatement[],
  passingWarnings: readonly string[],
): string | undefined {
  const after = pairs.map((pair) => new Script("", pair.after));
  const present = Object.entries(WARNINGS).filter(
    ([code, find]) => !passingWarnings.includes(code) && after.some((script) => find(script).length > 0),
  );
  const before = present.length > 0 ? pairs.map((pair) => new Script("", pair.before)) : [];
  return present.find(([, find]) => after.flatMap(find).length > before.flatMap(find).length)?.[0];
}
