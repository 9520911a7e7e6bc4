import { type FixBuilder, SPLIT_OUTPUT_IN_ARRAY, type Transform } from "#fix";
import { LINES } from "#model";
import type { Assignment, FunctionDefinition, Parameter, Simple, Substitution } from "#syntax";
import { textOf } from "#syntax";
import { groupBy } from "#util";
import { isQuoted } from "#words";
import { keptStringOf } from "../../strings/shared/kept-strings.ts";
import { checkSignatureChange } from "../../strings/shared/signature.ts";
import { convertToArray } from "../../strings/shared/to-array.ts";
import { type ArrayPrint, arrayPrintsIn } from "../shared/array-prints.ts";
import { consumerOf, emptinessTestOf, splitsOutput, substitutionOf, takesList } from "./consumers.ts";
import { agreedSeparator, checkElements, unfitIfs } from "./elements.ts";
import { checkSplitCall, splitCalls } from "./line-printers.ts";
import { printAsLines, readAsLines } from "./lines.ts";
import { type Blocker, namerefHazard } from "./nameref-hazards.ts";
import { returnThroughNameref } from "./nameref.ts";
import { isSplitForm, otherOutput, repeatedPrint, unlikePrint } from "./only-output.ts";
import { reasons, type ReturnReason } from "./reasons.ts";
import { wordUseOf } from "./word-uses.ts";

type ReturnFix = FixBuilder<ReturnReason>;

/** Turns the string that the function builds up into an array, apart from where it is printed. */
function convertString(fix: ReturnFix, prints: readonly ArrayPrint[]): void {
  const { model } = fix;
  for (const [name, own] of groupBy(
    prints.filter(({ isString }) => isString),
    (print) => print.name,
  )) {
    const { at } = own[0] as ArrayPrint;
    const write = model.definitionsAt(name, at).writes.find(({ node }) => node.type === "assignment");
    const variable = write && model.variableAt(write.node as Assignment);
    const kept = (variable && keptStringOf(model, variable, variable, "list")) ?? fix.decline("tangled-definition", at);
    convertToArray(
      fix,
      kept,
      own.map((print) => print.at),
    );
  }
}

function returnAsLines(fix: ReturnFix, prints: readonly ArrayPrint[], calls: readonly Simple[]): void {
  for (const print of prints) printAsLines(fix, print);
  for (const call of calls) readAsLines(fix, call, wordUseOf(fix.model, substitutionOf(call) as Substitution), LINES);
}

function rewrite(
  fix: ReturnFix,
  definition: FunctionDefinition,
  prints: readonly ArrayPrint[],
  calls: readonly Simple[],
): void {
  const { model } = fix;
  const first = prints[0] as ArrayPrint;
  fix.needs("Bash syntax");
  if (first.form === "literal") fix.needs("an array literal from declare -p");
  if (first.form === "quoted" && !first.padsEmpty) fix.needs("@Q");
  checkSignatureChange(fix, definition, calls);
  fix.hazard(
    "other-output",
    otherOutput(model, definition.body, prints) ?? repeatedPrint(prints) ?? unlikePrint(prints),
  );
  const separator = agreedSeparator(model, prints, calls);
  for (const print of prints) checkElements(fix, print, separator);
  for (const print of separator ? [] : prints.filter(isSplitForm))
    fix.hazardAmong("ifs-changed", calls, (call) => unfitIfs(model, print, call));
  convertString(fix, prints);
  // A string of only blanks tests as not empty, and the array that is made from it tests as empty.
  const mayPrintBlanks = prints.some(
    ({ isString, at, statement }) => (isString && isQuoted(at as Parameter)) || /%s ["']/.test(textOf(statement)),
  );
  if (mayPrintBlanks) fix.hazardAmong("printed-text-changes", calls, (call) => emptinessTestOf(model, call));

  const consumers = calls.flatMap((call) => consumerOf(fix, call, first) ?? []);
  const otherCall = calls.find((call) => !consumers.some((consumer) => consumer.call === call));
  const canUseLines = isSplitForm(first) && !separator && calls.every((call) => splitsOutput(model, call, first));
  const hazard: Blocker | undefined = otherCall
    ? { reason: "other-consumer", at: otherCall }
    : namerefHazard(model, definition, prints, consumers, !canUseLines && !first.isString);
  const fatal = model.fatalExpansion(definition.body);
  const usesLines =
    canUseLines &&
    (hazard !== undefined || model.isInLibrary(definition) || !model.supports("namerefs") || fatal !== undefined);
  const keepsOutput = usesLines && prints.every(({ form }) => form === "lines");
  fix.hazard("library-signature", !keepsOutput && model.isInPublicLibrary(definition) && definition);
  if (usesLines) return returnAsLines(fix, prints, calls);
  if (hazard) fix.decline(hazard.reason, hazard.at);
  fix.hazard("error-ends-script", fatal);
  returnThroughNameref(fix, definition, prints, consumers);
}

function checkFunction(fix: ReturnFix, definition: FunctionDefinition): void {
  const { model } = fix;
  const prints = arrayPrintsIn(definition);
  const calls = model.directCallsOf(definition);
  if (!calls.some((call) => prints.some((print) => takesList(model, call, print)))) return;
  fix.report(`${definition.name} hands back ${prints[0]?.isString ? "a list" : "an array"} by printing it`);
  rewrite(fix, definition, prints, calls);
}

export const arrayReturn: Transform<FunctionDefinition | Simple> = {
  id: "array-return",
  summary: "Hand an array back by name or as lines, not by echo",
  commit: {
    subject: "Hand lists back without splitting them",
    why: "A list that is printed and split again loses any item with a blank or a pattern in it.",
  },
  description: `A function that prints an array, or a string that it built up, for its callers to split or to \`eval\` is changed \
together with all of them. A caller may fill an array, loop over the output, pass it to a command, or save it in a \
variable that is only split.

It takes the result's name as a new first argument when every caller is in view, nothing else is printed, and the \
subshell hid nothing. Otherwise, and in a library, it keeps its signature and prints one element a line, which callers \
read with \`mapfile\`. An empty array still gives no elements.

A function that prints one item for each turn of a loop stays as it is, and each call is rewritten on its own.`,
  example: {
    before: `backends() {\n  local found=(file "$1")\n  echo "\${found[@]}"\n}\nall=($(backends s3))\necho "\${#all[@]}"\n`,
    after: `backends() {\n  local -n backends_out=$1\n  shift\n  local found=(file "$1")\n  backends_out=("\${found[@]}")\n}\nbackends all s3\necho "\${#all[@]}"\n`,
  },
  reasons,
  warnings: [SPLIT_OUTPUT_IN_ARRAY],
  trigger: /(echo|printf) [^\n]*\$|(declare|typeset) -p|\$\(|`/,
  sites: (script) => [
    ...script.all("function").filter((definition) => arrayPrintsIn(definition).length > 0),
    ...splitCalls(script),
  ],
  check: ({ site, fix }) => (site.type === "function" ? checkFunction(fix, site) : checkSplitCall(fix, site)),
};
