import {
  ERROR_ENDS_SCRIPT,
  type FixBuilder,
  IFS_CHANGED,
  manual,
  replaceStatement,
  SPLIT_OUTPUT_IN_ARRAY,
  type Transform,
  unsafe,
} from "#fix";
import { accessesOf, declarationOf, isSideBySide, type Model, type OutputShape } from "#model";
import { type Parameter, scriptOf, type Substitution, textOf, type Word } from "#syntax";
import { literal, piecesOf, soleCommand, stagesOf } from "#words";
import { listingOf } from "../../loops/shared/listing.ts";
import { arrayPrintsIn } from "../shared/array-prints.ts";
import { linesReader, wordsReader } from "../shared/capture-readers.ts";
import { type Capture, captureBy } from "../shared/capture-site.ts";
import { CAPTURE_REASONS, rewriteCapture } from "../shared/capture.ts";
import { emptiedIfUnmatched } from "../shared/whole-lists.ts";
import { asOneWord, echoedWords, expandsItself, patternUnderNullglob, splitVariable } from "./echoes.ts";

const reasons = {
  "unknown-output": unsafe(
    "The shape of the command's output is not known. This assumes one item a line, not several words.",
    "Check the output. For words on one line, use `read -ra`.",
  ),
  "prints-patterns": manual(
    "The script prints a pattern here, and relies on the capture to expand it.",
    "Put the pattern in the array itself, as in `a=(*.txt)`.",
  ),
  ...ERROR_ENDS_SCRIPT,
  ...IFS_CHANGED,
  ...CAPTURE_REASONS,
};

type CaptureFix = FixBuilder<keyof typeof reasons>;

/** Sites that ls-loop turns into a glob, or that array-return has a better rewrite for. */
function belongsElsewhere(model: Model, { body }: Substitution): boolean {
  const listing = listingOf(body);
  if (listing) return !listing.hazard;
  const prints = model.functionsRunBy(soleCommand(body)).flatMap(arrayPrintsIn);
  return prints.some(({ name, at, isString }) => !isString && model.variableValue(name, at).constantMatching(/\s/));
}

/** Whether the script takes the output apart by position, or only wants its first word, as one does with columns. */
function wantsColumns(model: Model, { assignment }: Capture): boolean {
  const { name } = assignment;
  const reads = accessesOf(scriptOf(assignment), name)
    .map(({ node }) => node)
    .filter((node) => node.type === "parameter");
  const isReached = (read: Parameter): boolean =>
    model.definitionsAt(name, read).writes.some(({ node }) => node === assignment);
  const indexOf = ({ subscript }: Parameter): string => (subscript ? (literal(subscript) ?? "") : "0");
  const picksLater = (read: Parameter): boolean => /^-?[1-9]\d*$/.test(indexOf(read));
  if (reads.some((read) => picksLater(read) && isReached(read))) return true;
  return reads.every((read) => indexOf(read) === "0") && reads.some(isReached);
}

function readAsWords(fix: CaptureFix, capture: Capture, shape: OutputShape, echoed: Word[] | undefined): void {
  const { model } = fix;
  const text = echoed && asOneWord(echoed);
  const last = stagesOf(capture.substitution.body).at(-1);
  const joinsLines = last !== undefined && /^tr +(-s +)?["']\\n["'] +["'] ["']$/.test(textOf(last));
  fix.wordy("The lines would be joined only to be split again.", joinsLines);
  const isMultiline =
    text === undefined
      ? shape.layout !== "words" && !shape.oneLine
      : (echoed ?? []).flatMap(piecesOf).some((piece) => model.valueOf(piece).mayHoldNewline());
  rewriteCapture(fix, capture, wordsReader(fix, capture, isMultiline, text));
}

const isSoleElement = ({ command, assignment, array }: Capture): boolean =>
  array.elements.length === 1 &&
  !assignment.append &&
  command.parent?.type === "list" &&
  command.assignments.length === 1 &&
  /^a?$/.test(declarationOf(command)?.flags ?? "");

function globInstead(fix: CaptureFix, { command, assignment, substitution }: Capture, pattern: Word): void {
  const mayBeUnbound = fix.model.mayBeOn("nounset", command) && fix.model.mayBeOn("nullglob", command);
  const { text } = scriptOf(command);
  const filling =
    text.slice(command.start, substitution.start) + textOf(pattern) + text.slice(substitution.end, command.end);
  fix.changesSplitting();
  replaceStatement(fix, command, [filling, emptiedIfUnmatched(assignment.name, Boolean(mayBeUnbound))]);
}

function rewrite(fix: CaptureFix, capture: Capture): void {
  const { model } = fix;
  const { substitution } = capture;
  const { unusual, onlyNewlines } = model.separatorsAt(substitution);
  const shape = model.outputOf(substitution.body);
  // Inside backticks, the text of a word may differ from what Bash reads.
  const code = substitution.unescaped === undefined ? substitution.body : undefined;
  const echoed = code && echoedWords(model, soleCommand(code));
  const separated = code && splitVariable(model, code);
  const pattern = code && patternUnderNullglob(model, code);
  const isUnknown = shape.layout === "unknown";
  fix.needs("Bash syntax");
  // `read` splits one line by the same `IFS`, whatever that is.
  if (unusual && (shape.layout === "words" || shape.oneLine) && !shape.pattern)
    return rewriteCapture(fix, capture, wordsReader(fix, capture, false));
  fix.hazard("ifs-changed", unusual);
  const isExpandedHere = Boolean(echoed?.length && echoed.every((word) => expandsItself(model, word)));
  const failureAlreadyEndsScript = capture.command.words.length === 0 && model.isCertainlyOn("errexit", substitution);
  fix.hazard(
    "error-ends-script",
    Boolean(echoed ?? pattern) && !failureAlreadyEndsScript && model.fatalExpansion(substitution.body),
  );
  if (echoed && isExpandedHere) {
    fix.changesSplitting();
    fix.replace(substitution, echoed.map(textOf).join(" "));
    return;
  }
  if (pattern && isSoleElement(capture) && !model.mayBeOn("failglob", substitution))
    return globInstead(fix, capture, pattern);
  fix.hazard("prints-patterns", shape.pattern && !model.isCertainlyOn("noglob", substitution) && shape.pattern);

  if (separated) {
    const isMultiline = model.valueOf(separated.variable).mayHoldNewline(true);
    return rewriteCapture(fix, capture, wordsReader(fix, capture, isMultiline, separated.text));
  }
  const isMeantToSplit =
    isSideBySide(shape) || shape.lone === true || echoed !== undefined || (isUnknown && wantsColumns(model, capture));
  if (isMeantToSplit && !onlyNewlines) return readAsWords(fix, capture, shape, echoed);
  fix.hazard("unknown-output", isUnknown && !onlyNewlines && substitution);
  // An unsafe rewrite already assumes one item on each line, and so no line without one.
  const blank = shape.blank ?? (isUnknown && onlyNewlines);
  rewriteCapture(fix, capture, linesReader(fix, substitution, { ...shape, blank }));
}

export const arrayCapture: Transform<Substitution> = {
  id: "array-capture",
  summary: "Fill an array with mapfile or read, not by splitting",
  commit: {
    subject: "Fill arrays without unquoted substitutions",
    why: "An unquoted command substitution is split at every blank, and any pattern in it is expanded.",
  },
  description: `\`a=($(command))\` splits at blanks and expands patterns. The rewrite goes by the shape of the output, worked \
out from a table of commands and their flags, along pipelines and through the repository's own functions. One item a \
line becomes \`mapfile -t\`, and one line of words becomes \`read -ra\`. An \`IFS\` that was set only for the split goes.

The other forms are wordy: a variable that keeps the command's exit status, a filter for blank lines, \`read -d ''\` for \
several lines of words, and a \`while read\` loop for a Bash without \`mapfile\`.`,
  example: {
    before: `sources=($(git ls-files '*.c'))\nwc -l "\${sources[@]}"\n`,
    after: `mapfile -t sources < <(git ls-files '*.c')\nwc -l "\${sources[@]}"\n`,
  },
  reasons,
  warnings: [SPLIT_OUTPUT_IN_ARRAY],
  trigger: /=\(/,
  sites: (script) =>
    script
      .all("array")
      .flatMap((array) => array.elements.flatMap(({ parts }) => captureBy(parts[0])?.substitution ?? []).slice(-1)),
  check({ site, model, fix }) {
    const capture = captureBy(site) as Capture;
    if (belongsElsewhere(model, site)) return;
    fix.report(`${capture.assignment.name} is filled by splitting and globbing a command's output`, capture.assignment);
    rewrite(fix, capture);
  },
};
