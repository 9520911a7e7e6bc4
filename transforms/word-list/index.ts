import { candidateStrings, keptStringAt, STRING_TRIGGER } from "../../src/analysis/kept-strings.ts";
import { separatorsAt } from "../../src/analysis/options.ts";
import { mayHoldNewline, spelledWith } from "../../src/analysis/value.ts";
import { valueOf } from "../../src/analysis/values.ts";
import { checkTarget, CAPTURE_TARGET_REASONS, fillArray, readWords } from "../../src/rewrite/fill-array.ts";
import { propose, type Draft } from "../../src/rewrite/draft.ts";
import { elementText, hasQuotedOperand } from "../../src/rewrite/string-arrays/elements.ts";
import { convertToArray } from "../../src/rewrite/string-arrays/index.ts";
import { STRING_ARRAY_REASONS } from "../../src/rewrite/string-arrays/reasons.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { SPLIT_VARIABLE_IN_ARRAY, UNQUOTED_VARIABLE } from "../../src/rewrite/warnings.ts";
import type { Assignment, Parameter } from "../../src/syntax/tree.ts";
import { isSplit, listSign, solePiece } from "../../src/syntax/words.ts";

const reasons = { ...STRING_ARRAY_REASONS, ...CAPTURE_TARGET_REASONS };

/** The `$text` of `a=($text)`. */
function splitText({ value, append, subscript }: Assignment): Parameter | undefined {
  const array = solePiece(value);
  const text =
    array?.type === "array" && array.elements.length === 1 && !append && !subscript
      ? solePiece(array.elements[0])
      : undefined;
  return text?.type === "parameter" && isSplit(text) && !listSign(text) && !text.operator.endsWith("+")
    ? text
    : undefined;
}

function readInstead(draft: Draft<keyof typeof reasons>, assignment: Assignment, text: Parameter): void {
  const value = valueOf(draft.project, text);
  draft.needs("Bash syntax");
  draft.hazard("late-pattern", spelledWith(value, /[*?]|\[.*\]/));
  draft.hazard("ifs-changed", separatorsAt(draft.project, text).unusual);
  draft.hazard("tangled-definition", hasQuotedOperand(text) && text);
  checkTarget(draft, assignment, text, "read");
  const source = `"${elementText(draft, text, true)}"`;
  fillArray(draft, assignment, [readWords(draft, assignment, source, mayHoldNewline(value))]);
}

export const wordList: Transform<Assignment> = {
  id: "word-list",
  summary: "Keep a list of words in an array, not a string",
  description: `A string of words that is looped over or passed on unquoted becomes an array, with all its definitions and \
uses, under the same rules as in command-array.

\`a=($text)\` splits the text and also expands patterns in it. It becomes \`read -ra\`, which only splits.`,
  example: {
    before: `hosts="alpha beta"\nhosts="$hosts gamma"\nfor host in $hosts; do ping -c1 "$host"; done\n`,
    after: `hosts=(alpha beta)\nhosts+=(gamma)\nfor host in "\${hosts[@]}"; do ping -c1 "$host"; done\n`,
  },
  optIn: true,
  reasons,
  warnings: [UNQUOTED_VARIABLE, SPLIT_VARIABLE_IN_ARRAY],
  trigger: new RegExp(`${STRING_TRIGGER.source}|=\\(`),
  sites: (script) => [...candidateStrings(script), ...script.all("assignment").filter(splitText)],
  judge(assignment, project) {
    const text = splitText(assignment);
    if (text)
      return propose(
        project,
        assignment,
        `${assignment.name} is filled by splitting and globbing a string`,
        reasons,
        (draft) => readInstead(draft, assignment, text),
      );
    const kept = keptStringAt(project, assignment, "list");
    return (
      kept &&
      propose(project, assignment, `${assignment.name} keeps a list in a string`, reasons, (draft) =>
        convertToArray(draft, kept),
      )
    );
  },
};
