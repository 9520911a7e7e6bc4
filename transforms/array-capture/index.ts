import { accessesOf } from "../../src/analysis/accesses.ts";
import { arrayPrintsIn } from "../../src/analysis/array-prints.ts";
import { functionsRunBy, shadowOf } from "../../src/analysis/calls.ts";
import { reaching } from "../../src/analysis/flow.ts";
import { invocationOf } from "../../src/analysis/invocation.ts";
import { listingOf } from "../../src/analysis/listing.ts";
import { isCertainlyOn, separatorsAt } from "../../src/analysis/options.ts";
import { shapeOf } from "../../src/analysis/output-shape.ts";
import type { Project } from "../../src/analysis/project.ts";
import { isSideBySide, type Shape } from "../../src/analysis/shape.ts";
import { mayHoldNewline, spelledWith } from "../../src/analysis/value.ts";
import { valueOf, variableValue } from "../../src/analysis/values.ts";
import { linesReader, wordsReader } from "../../src/rewrite/capture-readers.ts";
import { captureBy, type Capture } from "../../src/rewrite/capture-site.ts";
import { CAPTURE_REASONS, rewriteCapture } from "../../src/rewrite/capture.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { IFS_CHANGED } from "../../src/rewrite/reasons.ts";
import { joinedForm, segmentsOf } from "../../src/rewrite/segments.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { SPLIT_OUTPUT_IN_ARRAY } from "../../src/rewrite/warnings.ts";
import { quoteSegments } from "../../src/syntax/quote.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Parameter, Substitution, Word } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import {
  hasBraces,
  hasPattern,
  hasTilde,
  isQuoted,
  listSign,
  literal,
  piecesOf,
  soleCommand,
  type Piece,
} from "../../src/syntax/words.ts";

const reasons = {
  "unknown-output": unsafe(
    "The shape of the command's output is not known. This assumes one item a line, not several words.",
    "Check the output. For words on one line, use `read -ra`.",
  ),
  "prints-patterns": manual(
    "The script prints a pattern here, and relies on the capture to expand it.",
    "Put the pattern in the array itself, as in `a=(*.txt)`.",
  ),
  ...IFS_CHANGED,
  ...CAPTURE_REASONS,
};

type CaptureDraft = Draft<keyof typeof reasons>;

/** Sites that ls-loop turns into a glob, or that array-return has a better rewrite for. */
function belongsElsewhere(project: Project, { body }: Substitution): boolean {
  const listing = listingOf(body);
  if (listing) return !listing.obstacle;
  const prints = functionsRunBy(project, soleCommand(body)).flatMap(arrayPrintsIn);
  return prints.some(({ name, at }) => spelledWith(variableValue(project, name, at), /\s/));
}

/** Whether the script takes the output apart by position, or only wants its first word, as one does with columns. */
function wantsColumns(project: Project, { assignment }: Capture): boolean {
  const { name } = assignment;
  const reads = accessesOf(scriptOf(assignment), name)
    .map(({ node }) => node)
    .filter((node) => node.type === "parameter");
  const isReached = (read: Parameter): boolean =>
    reaching(project, name, read).writes.some(({ node }) => node === assignment);
  const indexOf = ({ subscript }: Parameter): string => (subscript ? (literal(subscript) ?? "") : "0");
  const picksLater = (read: Parameter): boolean => /^-?[1-9]\d*$/.test(indexOf(read));
  if (reads.some((read) => picksLater(read) && isReached(read))) return true;
  return reads.every((read) => indexOf(read) === "0") && reads.some(isReached);
}

/** The arguments of a substitution that is one plain `echo`. */
function echoedWords(project: Project, { body, unescaped }: Substitution): Word[] | undefined {
  const command = soleCommand(body);
  if (!command || unescaped !== undefined || command.redirects.length + command.assignments.length > 0)
    return undefined;
  const { name, args } = invocationOf(command);
  if (name !== "echo" || literal(args[0])?.startsWith("-") || shadowOf(project, command, "echo")) return undefined;
  // The subshell kept an assignment, or the exit that `${x:?}` causes, to itself.
  const hasEffect =
    descendants(command, "parameter").some(({ operator }) => /[=?]$/.test(operator)) ||
    descendants(command, "arithmetic").length > 0;
  return hasEffect || separatorsAt(project, command).changed ? undefined : args;
}

/** What `echo` prints of these words, as one quoted word. */
function asOneWord(words: readonly Word[]): string | undefined {
  const parts = words.map((word) =>
    hasBraces(word) || hasTilde(word) || hasPattern(word) ? undefined : segmentsOf(word),
  );
  if (parts.includes(undefined)) return undefined;
  const segments = parts.flatMap((part, index) => [...(index > 0 ? [{ value: " " }] : []), ...(part ?? [])]);
  return quoteSegments(segments.map((segment) => ("code" in segment ? { code: joinedForm(segment.code) } : segment)));
}

/** A pattern or braces, which make their words in an array just as they do for `echo`. */
function expandsItself(project: Project, word: Word): boolean {
  const isOneItem = (piece: Piece): boolean =>
    !listSign(piece) && !spelledWith(valueOf(project, piece), isQuoted(piece) ? /[\s*?[]/ : /\s/);
  return (hasPattern(word) || hasBraces(word)) && piecesOf(word).every(isOneItem);
}

function readAsWords(draft: CaptureDraft, capture: Capture, shape: Shape, echoed: Word[] | undefined): void {
  const { project } = draft;
  const text = echoed && asOneWord(echoed);
  const isMultiline =
    text === undefined
      ? shape.layout !== "words"
      : (echoed ?? []).flatMap(piecesOf).some((piece) => mayHoldNewline(valueOf(project, piece)));
  rewriteCapture(draft, capture, wordsReader(draft, capture, isMultiline, text));
}

function rewrite(draft: CaptureDraft, capture: Capture): void {
  const { project } = draft;
  const { substitution } = capture;
  const { unusual, onlyNewlines } = separatorsAt(project, substitution);
  const shape = shapeOf(project, substitution.body);
  const echoed = echoedWords(project, substitution);
  const isUnknown = shape.layout === "unknown";
  draft.needs("Bash syntax");
  draft.hazard("ifs-changed", unusual);
  if (echoed?.length && echoed.every((word) => expandsItself(project, word))) {
    draft.changesSplitting();
    draft.replace(substitution, echoed.map(textOf).join(" "));
    return;
  }
  draft.hazard("prints-patterns", shape.pattern && !isCertainlyOn(project, "noglob", substitution) && shape.pattern);

  const isMeantToSplit =
    isSideBySide(shape) || shape.lone === true || echoed !== undefined || (isUnknown && wantsColumns(project, capture));
  if (isMeantToSplit && !onlyNewlines) return readAsWords(draft, capture, shape, echoed);
  draft.hazard("unknown-output", isUnknown && !onlyNewlines && substitution);
  // An unsafe rewrite already assumes one item on each line, and so no line without one.
  const blank = shape.blank ?? (isUnknown && onlyNewlines);
  rewriteCapture(draft, capture, linesReader(draft, capture, { ...shape, blank }));
}

export const arrayCapture: Transform<Substitution> = {
  id: "array-capture",
  summary: "Fill an array with mapfile or read, not by splitting",
  description: `\`a=($(command))\` splits at blanks and expands patterns. The rewrite goes by the shape of the output, worked \
out from a table of commands and their flags, along pipelines and through the repository's own functions. One item a \
line becomes \`mapfile -t\`, with a filter only where a line can be blank. Words become \`read -ra\`.

Where the command's exit status is used, the output is saved in a variable first. Where \`set -e\` would now reach \
into a function, it is turned off there. A Bash without \`mapfile\` gets a \`while read\` loop.`,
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
  judge(substitution, project) {
    const capture = captureBy(substitution) as Capture;
    if (belongsElsewhere(project, substitution)) return undefined;
    const message = `${capture.assignment.name} is filled by splitting and globbing a command's output`;
    return propose(project, capture.assignment, message, reasons, (draft) => rewrite(draft, capture));
  },
};
