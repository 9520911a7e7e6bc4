/** Tells a string that holds pipes, redirections or lists from one that holds only words. */
import { type Model, runsCode } from "#model";
import type { Code } from "#syntax";
import { type Assignment, codeFrom, type Parameter } from "#syntax";
import { isQuoted, PATTERN, soleCommand } from "#words";

/** Whether code ends in `;` or a newline, so that any text after it starts another command. */
export const isTerminated = ({ script }: Code): boolean =>
  /[;\n]/.test(script.text.slice(script.root.items.at(-1)?.end));

/** Whether `eval` would read more than one simple command's words in a definition. */
export function evaluatesToSyntax({ value, append }: Assignment): boolean {
  const code = codeFrom([value], append ? ": " : "");
  if (!code?.isReadable || code.script.root.items.length === 0) return /[|;&<>]/.test(code?.script.text ?? "");
  return soleCommand(code.script.root)?.redirects.length !== 0 || isTerminated(code);
}

/** Commands and flags that are given `|`, `>` or `;` as an argument on purpose. */
const TAKES_OPERATOR = /^(awk|sed|[ef]?grep|tr|-[dFst]|--(delimiter|separator|field-separator))$/;
const TAKES_EXPRESSION = /^(expr|test|\[)$/;
const LIST_OPERATOR = /^(\|\|?|&&?|;)$|\w;$/;
const REDIRECTION = /^(\d?>|&>|<$|<[\w/.\0][^>]*$)/;
/** A redirection that could hardly be data. */
const SILENCER = /^[\d&]?>(&\d|\/dev\/null)$/;

/**
 * Whether the definitions of a string that is split, and never evaluated, hold an operator that the author took for
 * syntax. `isCommandLine` is false for a plain list of words, where an operator is more likely an item.
 */
export function holdsLiteralOperator(outlines: readonly string[], isCommandLine: boolean): boolean {
  const words = outlines.flatMap((outline) => outline.split(/\s+/).filter(Boolean));
  if (!isCommandLine) return words.some((word) => SILENCER.test(word));
  const [program = ""] = words;
  if (TAKES_EXPRESSION.test(program) || words.some((word) => /^-(exec|execdir|ok)$/.test(word) || runsCode(word)))
    return false;
  const isOperator = (word: string, index: number): boolean =>
    !TAKES_OPERATOR.test(words[index - 1] ?? "") &&
    (REDIRECTION.test(word) || (LIST_OPERATOR.test(word) && !words[index + 1]?.startsWith("-")));
  return /^\w[\w/.-]*[|;>]/.test(program) || words.some(isOperator);
}

export const QUOTED_TEXT = /'[^']*'|"(?:\\.|[^"\\])*"/g;
const BLANK_RUN_OR_PATTERN_WORD = /\s\s|[\t\n]|\s[^\s'"]*[*?]\S*\s/;

/** Whether `eval $code` changes what the code quotes: it squeezes blanks and matches patterns before it sees quotes. */
export function isMangledUnquoted(code: string): boolean {
  const quoted = code.match(QUOTED_TEXT) ?? [];
  return quoted.some((text) => BLANK_RUN_OR_PATTERN_WORD.test(text));
}

/** The same for one use, where `nullglob` also drops any word that looks like a pattern. */
export function isMangledAt(model: Model, code: string, use: Parameter): boolean {
  return !isQuoted(use) && (isMangledUnquoted(code) || (PATTERN.test(code) && !!model.mayBeOn("nullglob", use)));
}
