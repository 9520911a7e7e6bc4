/** Replaces `a=(…)` by commands that read into the array. */
import { type FixBuilder } from "#fix";
import { type Feature } from "#model";
import { type Assignment, isInFunction, type Node, Script, type Simple } from "#syntax";
import { isFailureIgnored } from "./array-target.ts";
import { declareHelpers } from "./helper-locals.ts";

/**
 * `read -ra` from a here-string. To read past the first line it has to run into the end, which is a failure. `name` is
 * given when the command is one of several statements that replace the assignment.
 */
export function readWords(
  fix: FixBuilder<never>,
  assignment: Assignment,
  source: string,
  isMultiline: boolean,
  name?: string,
): string {
  const command = assignment.parent as Simple;
  // ShellCheck sees the array as assigned only when its name comes last.
  const read = `read ${isMultiline ? "-d '' " : ""}-ra ${name ?? assignment.name} <<<${source}`;
  fix.wordy("`read -d ''` still splits the text, and needs its status hidden.", isMultiline);
  if (!isMultiline || isFailureIgnored(command)) return read;
  const standsInList =
    name !== undefined || command.words.length + command.assignments.length > 1 || command.parent?.type === "list";
  return standsInList ? `${read} || true` : `{ ${read} || true; }`;
}

interface LineReading {
  append?: boolean;
  /** The items end in NUL. */
  nul?: boolean;
  byLoop?: boolean;
  /** Only for the loop. */
  skipsBlank?: boolean;
}

/** Whether code has a parenthesis or a quote that may have no partner, in a pattern, a comment or a here-document. */
export function hasUnpairedParenthesisOrQuote(code: string): boolean {
  if (!/#|\bcase\b|<</.test(code)) return false;
  const script = new Script("", code);
  const prose = [...script.comments, ...script.all("redirect").flatMap(({ document }) => document ?? [])];
  return script.all("case").length > 0 || prose.some(({ start, end }) => /['"`()]/.test(code.slice(start, end)));
}

/** What a Bash must have to run `code` in a process substitution at a place. */
export function processSubstitutionNeeds(code: string, at: Node): Feature[] {
  const needs: Feature[] = [];
  if (/(?<!\$)\{[^{}]*(,|\.\.)/.test(code)) needs.push("braces in <(…)");
  if (isInFunction(at)) needs.push("<(…) in a function");
  if (hasUnpairedParenthesisOrQuote(code)) needs.push("a case or a comment in <(…)");
  return needs;
}

/** Statements that read one element a line from `input`, a redirection: `mapfile`, or a loop for a Bash without it. */
export function readLines(fix: FixBuilder<never>, name: string, at: Node, input: string, how: LineReading): string[] {
  const delimiter = how.nul ? " -d ''" : "";
  if (input.startsWith("< <("))
    for (const feature of processSubstitutionNeeds(input.slice(4, -1), at)) fix.needs(feature);
  if (!how.byLoop && fix.model.supports(how.nul ? "mapfile -d" : "mapfile")) {
    fix.needs(how.nul ? "mapfile -d" : "mapfile");
    return [`mapfile -t${delimiter}${how.append ? ` -O "\${#${name}[@]}"` : ""} ${name} ${input}`];
  }
  fix.wordy("The target Bash needs a loop to read the lines.");
  const line = fix.freshName(["line", "next_line", "output_line"]);
  const add = `${how.skipsBlank ? `[[ -z $${line} ]] || ` : ""}${name}+=("$${line}")`;
  return [
    ...declareHelpers(fix, at, line),
    ...(how.append ? [] : [`${name}=()`]),
    `while IFS= read -r${delimiter} ${line}; do ${add}; done ${input}`,
  ];
}
