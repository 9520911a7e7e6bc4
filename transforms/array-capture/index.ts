import { accessesOf } from "../../src/analysis/accesses.ts";
import { arrayPrintsIn } from "../../src/analysis/array-prints.ts";
import { functionsRunBy, shadowOf } from "../../src/analysis/calls.ts";
import { reaching } from "../../src/analysis/flow.ts";
import { invocationOf } from "../../src/analysis/invocation.ts";
import { readListing } from "../../src/analysis/listing.ts";
import { separatorsAt } from "../../src/analysis/options.ts";
import { shapeOf } from "../../src/analysis/output-shape.ts";
import type { Project } from "../../src/analysis/project.ts";
import { mayHoldNewline, spelledWith } from "../../src/analysis/value.ts";
import { valueOf, variableValue } from "../../src/analysis/values.ts";
import {
  CAPTURE_REASONS,
  captureBy,
  linesStatements,
  rewriteCapture,
  wordsStatements,
  type Capture,
} from "../../src/rewrite/capture.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { IFS_CHANGED } from "../../src/rewrite/reasons.ts";
import { joinedForm, segmentsOf } from "../../src/rewrite/segments.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { SPLIT_OUTPUT_IN_ARRAY } from "../../src/rewrite/warnings.ts";
import { quoteSegments } from "../../src/syntax/quote.ts";
import { scriptOf } from "../../src/syntax/script.ts";
import type { Node, Substitution } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { hasBraces, hasPattern, hasTilde, literal, piecesOf, soleCommand, stagesOf } from "../../src/syntax/words.ts";

const reasons = {
  "unknown-output": unsafe(
    "The shape of the command's output is not known. This assumes one item a line, not several words.",
    "Check the output. For words on one line, use `read -ra`.",
  ),
  "prints-patterns": manual(
    "The script prints a pattern here, and relies on the capture to expand it.",
    "Put the pattern in the array itself, as in `a=(*.txt)`.",
  ),
  "appends-words": manual(
    "The output is words, and `read` cannot append to an array.",
    'Read into another array, and append that with `a+=("${other[@]}")`.',
  ),
  ...IFS_CHANGED,
  ...CAPTURE_REASONS,
};

/** Sites that ls-loop turns into a glob, or that array-return has a better rewrite for. */
function belongsElsewhere(project: Project, { body }: Substitution): boolean {
  const listing = readListing(stagesOf(body));
  if (listing) return !listing.obstacle;
  const prints = functionsRunBy(project, soleCommand(body)).flatMap(arrayPrintsIn);
  return prints.some(({ name, at }) => spelledWith(variableValue(project, name, at), /\s/));
}

/** Where the script picks a later element by its number, as one does with columns. */
function columnPicked(project: Project, { assignment }: Capture): Node | undefined {
  return accessesOf(scriptOf(assignment), assignment.name)
    .map(({ node }) => node)
    .find(
      (node) =>
        node.type === "parameter" &&
        /^[1-9]\d*$/.test(literal(node.subscript) ?? "") &&
        reaching(project, assignment.name, node).writes.some((write) => write.node === assignment),
    );
}

/** The text that a lone `echo` prints, as one quoted word, and whether it may have more than one line. */
function echoedText(
  project: Project,
  { body, unescaped }: Substitution,
): { text: string; isMultiline: boolean } | undefined {
  const command = soleCommand(body);
  if (
    !command ||
    unescaped !== undefined ||
    command.redirects.length + command.assignments.length > 0 ||
    shadowOf(project, command, "echo")
  )
    return undefined;
  const { name, args } = invocationOf(command);
  const words = args.map(segmentsOf);
  if (
    name !== "echo" ||
    literal(args[0])?.startsWith("-") ||
    args.some((word) => hasBraces(word) || hasTilde(word)) ||
    words.includes(undefined)
  )
    return undefined;
  const segments = words.flatMap((word, index) => [...(index > 0 ? [{ value: " " }] : []), ...(word ?? [])]);
  if (
    separatorsAt(project, command).changed ||
    descendants(command, "parameter").some(({ operator }) => /[=?]$/.test(operator))
  )
    return undefined;
  return {
    text: quoteSegments(segments.map((segment) => ("code" in segment ? { code: joinedForm(segment.code) } : segment))),
    isMultiline: args.flatMap(piecesOf).some((piece) => mayHoldNewline(valueOf(project, piece))),
  };
}

function printedPattern(project: Project, { body }: Substitution): Node | undefined {
  const command = stagesOf(body).find((stage) => stage.type === "simple" && invocationOf(stage).name === "echo");
  const args = command?.type === "simple" && stagesOf(body).length === 1 ? invocationOf(command).args : [];
  return args.find(
    (word) => hasPattern(word) || piecesOf(word).some((piece) => spelledWith(valueOf(project, piece), /[*?]|\[.*\]/)),
  );
}

function rewrite(draft: Draft<keyof typeof reasons>, capture: Capture): void {
  const { project } = draft;
  const { substitution } = capture;
  const { unusual, onlyNewlines } = separatorsAt(project, substitution);
  const shape = shapeOf(project, substitution.body);
  draft.needs("Bash syntax");
  draft.hazard("ifs-changed", unusual);
  draft.hazard("prints-patterns", printedPattern(project, substitution));

  const wantsColumns = shape.layout === "unknown" && columnPicked(project, capture) !== undefined;
  if (onlyNewlines || (!wantsColumns && shape.layout !== "words" && shape.layout !== "columns")) {
    draft.hazard("unknown-output", shape.layout === "unknown" && !onlyNewlines && substitution);
    const isKnown = shape.layout === "lines" || shape.layout === "nothing";
    // An unsafe rewrite already assumes one item on each line, and so no line without one.
    const lines = isKnown ? shape : { ...shape, blank: onlyNewlines, unterminated: true };
    return rewriteCapture(draft, capture, "mapfile", (append) => linesStatements(draft, capture, lines, append));
  }
  const echoed = echoedText(project, substitution);
  rewriteCapture(draft, capture, "read", (append) => {
    draft.hazard("appends-words", append && substitution);
    return wordsStatements(draft, capture, echoed?.isMultiline ?? shape.layout !== "words", echoed?.text);
  });
}

export const arrayCapture: Transform<Substitution> = {
  id: "array-capture",
  summary: "Read a command's output into an array with mapfile or read, not by splitting",
  description: `\`a=($(command))\` splits at blanks and expands patterns. The rewrite goes by the shape of the output, worked \
out from a table of commands and their flags, along pipelines and through the repository's own functions. One item a \
line becomes \`mapfile -t\`, with a filter only where a line can be blank. Words become \`read -ra\`.

Where the command's exit status is used, it is kept, with \`wait "$!"\` or a variable. Where \`set -e\` would now reach \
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
