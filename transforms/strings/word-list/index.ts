import { type FixBuilder, replaceStatement, SPLIT_VARIABLE_IN_ARRAY, type Transform, UNQUOTED_VARIABLE } from "#fix";
import { GLOB } from "#model";
import type { Assignment, Parameter, Simple } from "#syntax";
import { isSplit, listSign, solePiece } from "#words";
import { CAPTURE_TARGET_REASONS, checkTarget, withDeclaration } from "../../arrays/shared/array-target.ts";
import { readWords } from "../../arrays/shared/fill-array.ts";
import { withoutIfsScaffolding } from "../../arrays/shared/ifs-scaffolding.ts";
import { withCompanions } from "../shared/companions.ts";
import { elementText, hasQuotedOperand } from "../shared/elements.ts";
import { keptStringAt } from "../shared/kept-strings.ts";
import { STRING_ARRAY_REASONS } from "../shared/reasons.ts";
import { candidateStrings, STRING_TRIGGER } from "../shared/string-text.ts";
import { convertToArray } from "../shared/to-array.ts";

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

function readInstead(fix: FixBuilder<keyof typeof reasons>, assignment: Assignment, text: Parameter): void {
  const value = fix.model.valueOf(text);
  fix.needs("Bash syntax");
  fix.hazard("late-pattern", value.constantMatching(GLOB));
  // `read` splits one line by the same `IFS`.
  const isMultiline = value.mayHoldNewline();
  fix.hazard("ifs-changed", isMultiline && fix.model.separatorsAt(text).unusual);
  fix.hazard("tangled-definition", hasQuotedOperand(text) && text);
  checkTarget(fix, assignment, text, "read");
  const source = `"${elementText(fix, text, true)}"`;
  const command = assignment.parent as Simple;
  const statements = withDeclaration(assignment, [readWords(fix, assignment, source, isMultiline)]);
  replaceStatement(fix, command, withoutIfsScaffolding(fix, command, text, statements));
}

const convert = withCompanions("list", reasons, convertToArray);

export const wordList: Transform<Assignment> = {
  id: "word-list",
  summary: "Keep a list of words in an array, not a string",
  commit: {
    subject: "Keep lists in arrays",
    why: "An unquoted string is split at every blank, and any pattern in it is expanded.",
  },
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
  check({ site, model, fix }) {
    const text = splitText(site);
    if (text) {
      fix.report(`${site.name} is filled by splitting and globbing a string`);
      return readInstead(fix, site, text);
    }
    const kept = keptStringAt(model, site, "list");
    if (!kept) return;
    fix.report(`${site.name} keeps a list in a string`);
    convert(fix, kept);
  },
};
