/** Rewrites `a=($(command))`, given a reader that suits the shape of the command's output. */
import type { Access } from "../analysis/accesses.ts";
import { declarationOf } from "../analysis/builtins.ts";
import { shadowOf } from "../analysis/calls.ts";
import { reaching } from "../analysis/flow.ts";
import { nameRunBy } from "../analysis/invocation.ts";
import { mayBeOn } from "../analysis/options.ts";
import type { Project } from "../analysis/project.ts";
import { errexitFor, readOfPreviousStatus } from "../analysis/status.ts";
import { scriptOf, textOf } from "../syntax/script.ts";
import type { Word } from "../syntax/tree.ts";
import { soleCommand, wordOf } from "../syntax/words.ts";
import type { Reader } from "./capture-readers.ts";
import type { Capture } from "./capture-site.ts";
import { isStatusNeeded, keepStatus } from "./capture-status.ts";
import { manual, type Draft } from "./draft.ts";
import {
  associativeDeclaration,
  CAPTURE_TARGET_REASONS,
  readOf,
  runsCommand,
  targetObstacle,
  withDeclaration,
} from "./fill-array.ts";
import { freshName, stemOf } from "./fresh-names.ts";
import { declareHelpers } from "./helper-locals.ts";
import { replaceStatement } from "./layout.ts";
import { JOB_READ } from "./reasons.ts";
import { allElements, emptyArrayFails } from "./whole-lists.ts";

export const CAPTURE_REASONS = {
  "posix-mode": manual(
    "The script may be in POSIX mode, which has no process substitution before Bash 5.1.",
    "Read from a temporary file, or leave POSIX mode.",
  ),
  ...JOB_READ,
  ...CAPTURE_TARGET_REASONS,
};

type CaptureDraft = Draft<keyof typeof CAPTURE_REASONS>;

/** The statements that stand for the capture's command, given a word that holds the output if it has been saved. */
type Filling = (saved?: string) => string[];

/** A write after which the array's length may not be its next index. */
function mayLeaveHole({ kind, node, name, writes }: Access): boolean {
  if (kind === "unset" || kind === "evaluated") return writes === "partly";
  if (node.type !== "assignment") return false;
  if (!node.subscript) return /[(\s]\[[^\]]*\]=/.test(textOf(node.value));
  const index = textOf(node.subscript);
  return index !== "0" && !index.includes(`#${name}[`) && !textOf(node.value).includes(`${name}[${index}]`);
}

/** Whether `${#a[@]}` is the index at which `a+=(…)` would go on. */
function isLengthNextIndex(project: Project, { assignment, command }: Capture): boolean {
  const { writes, starts } = reaching(project, assignment.name, command);
  const leavesSet = ({ kind, node }: Access): boolean =>
    kind === "input" || (node.type === "assignment" && node.value.parts[0]?.type === "array");
  const mayBeUnset = starts.length > 0 || !writes.every(leavesSet);
  const isReference = writes.some(({ declaration }) => declaration?.flags.includes("n"));
  return !writes.some(mayLeaveHole) && !isReference && !(mayBeUnset && mayBeOn(project, "nounset", command));
}

/** The assignment of the elements that come before the substitution, laid out as they were. */
function leadingAssignment({ assignment, array }: Capture): string {
  const { text } = scriptOf(assignment);
  const opening = text.slice(assignment.start, array.elements.at(-2)?.end);
  return opening + text.slice(array.elements.at(-1)?.end, assignment.end);
}

/** Reads straight into the array, if the output comes last in it and nothing is in the way. */
function fillDirectly(project: Project, capture: Capture, reader: Reader): Filling | undefined {
  const { command, assignment, array, substitution } = capture;
  const { name } = assignment;
  const leading = array.elements.slice(0, -1);
  const keepsOld = !assignment.append && leading.map(textOf).join() === `"\${${name}[@]}"`;
  const append = assignment.append || leading.length > 0;
  const start = leading.length > 0 && !keepsOld ? [leadingAssignment(capture)] : [];
  const isChangedFirst = start.length > 0 || (reader.clearsFirst && !append);
  const isBlocked =
    array.elements.at(-1) !== wordOf(substitution) ||
    targetObstacle(project, assignment, substitution) ||
    (append && (!reader.canAppend || command.words.length > 0 || leading.some(isSubscripted))) ||
    ((assignment.append || keepsOld) && !isLengthNextIndex(project, capture)) ||
    (isChangedFirst && (readOf(project, name, substitution) ?? readOfPreviousStatus(project, command)));
  if (isBlocked) return undefined;
  return (saved) => withDeclaration(assignment, [...start, ...reader.read(name, append, saved)]);
}

const isSubscripted = (element: Word): boolean => textOf(element).startsWith("[");

/** Reads into an array of its own, whose elements then take the substitution's place. */
function fillThroughCopy(draft: CaptureDraft, capture: Capture, reader: Reader): Filling {
  const { project } = draft;
  const { command, assignment, array, substitution } = capture;
  const isAlone = command.assignments.length === 1 && (declarationOf(command)?.operands.length ?? 0) === 0;
  const isPrefix = command.words.length > 0 && !declarationOf(command);
  const obstacle = targetObstacle(project, assignment, substitution);
  if (!isAlone || isPrefix || command.redirects.length > 0)
    draft.decline(obstacle?.reason ?? "tangled-assignment", obstacle?.at ?? command);
  draft.hazard("tangled-assignment", associativeDeclaration(project, assignment));
  // Another command in the array would now run after this one, or have its own status seen.
  draft.hazard(
    "tangled-assignment",
    array.elements.find(
      (element) =>
        element !== wordOf(substitution) &&
        runsCommand(element) &&
        (element.start < substitution.start || command.words.length === 0),
    ),
  );
  draft.hazard("status-used", readOfPreviousStatus(project, command));
  const stem = stemOf(assignment.name);
  const copy = freshName(project, [`more_${stem}`, `${stem}_items`]);
  const { text } = scriptOf(command);
  const assign =
    text.slice(command.start, substitution.start) +
    allElements(copy, emptyArrayFails(project, command)) +
    text.slice(substitution.end, command.end);
  return (saved) => [
    ...declareHelpers(draft, command, `-a ${copy}`, assignment.name),
    ...reader.read(copy, false, saved),
    assign,
  ];
}

/** `compgen` fails exactly when it finds nothing, so the array's length gives its status. */
function failsWhenEmpty(project: Project, { assignment, array, substitution }: Capture): boolean {
  const isWhole = array.elements.length === 1 && !assignment.append;
  return isWhole && nameRunBy(soleCommand(substitution.body)) === "compgen" && !shadowOf(project, array, "compgen");
}

export function rewriteCapture(draft: CaptureDraft, capture: Capture, reader: Reader): void {
  const { project } = draft;
  const { command, assignment, array, substitution } = capture;
  draft.needs("Bash syntax");
  draft.hazard("tangled-assignment", assignment.value.parts.length > 1 && assignment);
  draft.hazard("shadowed-command", shadowOf(project, command, reader.builtin));
  const fill = fillDirectly(project, capture, reader) ?? fillThroughCopy(draft, capture, reader);
  const needsStatus = isStatusNeeded(project, capture);
  // Only the last command's status counted. An earlier one would now have its own seen, or run out of turn.
  draft.hazard(
    "status-used",
    (needsStatus || (command.words.length === 0 && errexitFor(project, command) !== undefined)) &&
      array.elements.find((element) => element.start < substitution.start && runsCommand(element)),
  );
  if (!needsStatus) return replaceStatement(draft, command, fill());
  if (failsWhenEmpty(project, capture))
    return replaceStatement(draft, command, [...fill(), `((\${#${assignment.name}[@]} > 0))`]);
  keepStatus(draft, capture, fill);
}
