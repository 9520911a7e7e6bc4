/** The ShellCheck warnings about our idioms, so that a directive which silences one can be honoured or removed. */
import { commandsNamed, enclosing, type Node, type Script, type Span, type Substitution } from "#syntax";
import { countBelow, memo } from "#util";
import { isNumeric, isSplit, listSign, wordOf } from "#words";
import type { ShellcheckWarning } from "./transform.ts";

function warning(code: ShellcheckWarning["code"], find: (script: Script) => readonly Node[]): ShellcheckWarning {
  const starts = memo((script: Script) =>
    find(script)
      .map(({ start }) => start)
      .sort((a, b) => a - b),
  );
  const below = (script: Script, offset: number): number => countBelow(starts(script), offset, (start) => start);
  return { code, occursIn: (script: Script, { start, end }: Span) => below(script, end) > below(script, start) };
}

const splitSubstitutions = (script: Script, owner: Node["type"]): Substitution[] =>
  script.all("substitution").filter((node) => isSplit(node) && wordOf(node).parent?.type === owner);
const splitParameters = (script: Script): Node[] =>
  script.all("parameter").filter((node) => isSplit(node) && !isNumeric(node));

export const UNQUOTED_VARIABLE = warning("SC2086", splitParameters);
export const SPLIT_VARIABLE_IN_ARRAY = warning("SC2206", (script) =>
  splitParameters(script).filter((node) => enclosing(node, "array")),
);
export const SPLIT_OUTPUT_IN_ARRAY = warning("SC2207", (script) => splitSubstitutions(script, "array"));
export const LOOP_OVER_LS = warning("SC2045", (script) =>
  commandsNamed(script, "ls").filter((node) => enclosing(node, "substitution")),
);
export const LOOP_OVER_OUTPUT = ["SC2013", "SC2044"].map((code) =>
  warning(code as ShellcheckWarning["code"], (script) => splitSubstitutions(script, "for")),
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
