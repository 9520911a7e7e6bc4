/**
 * Where ShellCheck warns. The warnings about our idioms let a directive that silences one be honoured or removed. Those
 * that a rewrite can bring make it wordy.
 */
import { inputTargets } from "#model";
import {
  commandsNamed,
  enclosing,
  isProcessSubstitution,
  type Node,
  type Parameter,
  type Script,
  type Span,
  type Substitution,
  type Word,
} from "#syntax";
import { countBelow, memo } from "#util";
import { hasPattern, isNumeric, isPlain, isSplit, leadingText, listSign, soleCommand, solePiece, wordOf } from "#words";
import type { ShellcheckWarning } from "./transform.ts";

function warning(
  code: ShellcheckWarning["code"],
  find: (script: Script) => readonly Node[],
): ShellcheckWarning & { find: typeof find } {
  const starts = memo((script: Script) =>
    find(script)
      .map(({ start }) => start)
      .sort((a, b) => a - b),
  );
  const below = (script: Script, offset: number): number => countBelow(starts(script), offset, (start) => start);
  return { code, find, occursIn: (script: Script, { start, end }: Span) => below(script, end) > below(script, start) };
}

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

const isOneVariable = (word: Word): boolean => isPlain(solePiece(word));

function isUselessEcho({ body }: Substitution): boolean {
  const command = soleCommand(body);
  return (
    command?.runs === "echo" && !command.words.some((word) => hasPattern(word) || leadingText(word).startsWith("-"))
  );
}

export const SPLIT_VARIABLE_IN_ARRAY = warning("SC2206", (script) => splitElements(mayHoldBlanks(script)));
export const SPLIT_OUTPUT_IN_ARRAY = warning("SC2207", (script) => splitElements(commandSubstitutions(script)));

export const WARNINGS_OF_NEW_CODE = [
  warning("SC2086", (script) => splitArguments(mayHoldBlanks(script)).filter((node) => listSign(node) !== "@")),
  warning("SC2068", (script) =>
    mayHoldBlanks(script).filter((node) => isSplit(node) && listSign(node) === "@" && !node.prefix),
  ),
  warning("SC2046", (script) => splitArguments(commandSubstitutions(script))),
  SPLIT_VARIABLE_IN_ARRAY,
  SPLIT_OUTPUT_IN_ARRAY,
  warning("SC2116", (script) => commandSubstitutions(script).filter(isUselessEcho)),
  warning("SC2163", (script) => commandsNamed(script, "export").flatMap(({ words }) => words.filter(isOneVariable))),
  warning("SC2229", (script) => commandsNamed(script, "read").flatMap(inputTargets).filter(isOneVariable)),
];

// The rest find more places than ShellCheck does, so that no directive goes while it is still needed.
export const UNQUOTED_VARIABLE = warning("SC2086", (script) =>
  script.all("parameter").filter((node) => isSplit(node) && !isNumeric(node)),
);
export const LOOP_OVER_LS = warning("SC2045", (script) =>
  commandsNamed(script, "ls").filter((node) => enclosing(node, "substitution")),
);
export const LOOP_OVER_OUTPUT = ["SC2013", "SC2044"].map((code) =>
  warning(code as ShellcheckWarning["code"], (script) =>
    commandSubstitutions(script).filter((node) => isSplit(node) && wordOf(node).parent?.type === "for"),
  ),
);
export const UNQUOTED_LIST = ["SC2068", "SC2048"].map((code) =>
  warning(code as ShellcheckWarning["code"], (script) =>
    script.all("parameter").filter((node) => listSign(node) && (isSplit(node) || listSign(node) === "*")),
  ),
);
export const BACKTICKS = warning("SC2006", (script) => script.all("substitution").filter(({ style }) => style === "`"));

export const ESCAPES_FOR_EVAL = [
  ...(["SC1083", "SC2140", "SC2294"] as const).map((code) => warning(code, (script) => commandsNamed(script, "eval"))),
  UNQUOTED_VARIABLE,
].map((each): ShellcheckWarning => ({ ...each, isAboutSyntax: true }));
