/** Rewrites `a=($(command))`, given a reader that suits the shape of the command's output. */
import { type FixBuilder, JOB_READ, manual, replaceStatement, stemOf } from "#fix";
import { type Access, declarationOf, type Model } from "#model";
import { isInFunction, nameRunBy, runsCommand, scriptOf, textOf, type Word } from "#syntax";
import { assignsArray, soleCommand, wordOf } from "#words";
import {
  associativeDeclaration,
  CAPTURE_TARGET_REASONS,
  readOf,
  targetHazard,
  withDeclaration,
} from "./array-target.ts";
import type { Reader } from "./capture-readers.ts";
import { type Capture, codeOf } from "./capture-site.ts";
import { isStatusNeeded, keepStatus } from "./capture-status.ts";
import { hasUnpairedParenthesisOrQuote } from "./fill-array.ts";
import { declareHelpers } from "./helper-locals.ts";
import { withoutIfsScaffolding } from "./ifs-scaffolding.ts";
import { allElements, emptyArrayFails } from "./whole-lists.ts";

export const CAPTURE_REASONS = {
  "posix-mode": manual(
    "The script may be in POSIX mode, which has no process substitution before Bash 5.1.",
    "Read from a temporary file, or leave POSIX mode.",
  ),
  ...JOB_READ,
  ...CAPTURE_TARGET_REASONS,
};

type CaptureFix = FixBuilder<keyof typeof CAPTURE_REASONS>;

/** The statements that stand for the capture's command, given a word that holds the output if it has been saved. */
type Filling = (saved?: string) => string[];

/** Whether `${#a[@]}` is the index at which `a+=(…)` would go on. */
function isLengthNextIndex(model: Model, { assignment, command }: Capture): boolean {
  const { writes, liveOnEntry } = model.definitionsAt(assignment.name, command);
  const leavesSet = ({ kind, node }: Access): boolean =>
    kind === "input" || (node.type === "assignment" && assignsArray(node));
  const mayBeUnset = liveOnEntry.length > 0 || !writes.every(leavesSet);
  const isReference = writes.some(({ declaration }) => declaration?.flags.includes("n"));
  return (
    !model.mayBeSparse(assignment.name, command) && !isReference && !(mayBeUnset && model.mayBeOn("nounset", command))
  );
}

/** The assignment of the elements that come before the substitution, laid out as they were. */
function leadingAssignment({ assignment, array }: Capture, last: Word): string {
  const { text } = scriptOf(assignment);
  return text.slice(assignment.start, last.end) + text.slice(array.elements.at(-1)?.end, assignment.end);
}

/** Whether an element gives the same words if it is added after the command has run and the array has changed. */
const canFollow = (model: Model, name: string, element: Word): boolean =>
  !isSubscripted(element) && !runsCommand(element) && !readOf(model, name, element) && !textOf(element).includes("$?");

/** Reads straight into the array, if nothing is in the way. */
function fillDirectly(fix: CaptureFix, capture: Capture, reader: Reader): Filling | undefined {
  const { model } = fix;
  const { command, assignment, array, substitution } = capture;
  const { name } = assignment;
  const position = array.elements.indexOf(wordOf(substitution));
  const [leading, trailing] = [array.elements.slice(0, position), array.elements.slice(position + 1)];
  const keepsOld = !assignment.append && leading.map(textOf).join() === `"\${${name}[@]}"`;
  const append = assignment.append || leading.length > 0;
  const last = keepsOld ? undefined : leading.at(-1);
  const isChangedFirst = last !== undefined || (reader.clearsFirst && !append);
  const isBlocked =
    !trailing.every((element) => canFollow(model, name, element)) ||
    targetHazard(model, assignment, substitution) ||
    (append && (!reader.canAppend || command.words.length > 0 || leading.some(isSubscripted))) ||
    ((assignment.append || keepsOld) && !isLengthNextIndex(model, capture)) ||
    (isChangedFirst && (readOf(model, name, substitution) ?? model.readOfPreviousStatus(command)));
  if (isBlocked) return undefined;
  fix.wordy("Other elements come first, so the output has to be added at an offset.", last !== undefined);
  const before = last ? [leadingAssignment(capture, last)] : [];
  const after = trailing.length > 0 ? [`${name}+=(${trailing.map(textOf).join(" ")})`] : [];
  return (saved) => withDeclaration(assignment, [...before, ...reader.read(name, append, saved), ...after]);
}

const isSubscripted = (element: Word): boolean => textOf(element).startsWith("[");

/** Reads into an array of its own, whose elements then take the substitution's place. */
function fillThroughCopy(fix: CaptureFix, capture: Capture, reader: Reader): Filling {
  const { model } = fix;
  const { command, assignment, array, substitution } = capture;
  const isAlone = command.assignments.length === 1 && (declarationOf(command)?.operands.length ?? 0) === 0;
  const isPrefix = command.words.length > 0 && !declarationOf(command);
  const hazard = targetHazard(model, assignment, substitution);
  if (!isAlone || isPrefix || command.redirects.length > 0)
    fix.decline(hazard?.reason ?? "tangled-assignment", hazard?.at ?? command);
  fix.hazard("tangled-assignment", associativeDeclaration(model, assignment));
  // Another command in the array would now run after this one, or have its own status seen.
  fix.hazardAmong(
    "tangled-assignment",
    array.elements,
    (element) =>
      element !== wordOf(substitution) &&
      runsCommand(element) &&
      (element.start < substitution.start || command.words.length === 0),
  );
  fix.hazard("status-used", model.readOfPreviousStatus(command));
  fix.wordy("The output has to be read into a helper array first.");
  const stem = stemOf(assignment.name);
  const copy = fix.freshName([`more_${stem}`, `${stem}_items`]);
  const { text } = scriptOf(command);
  const assign =
    text.slice(command.start, substitution.start) +
    allElements(copy, emptyArrayFails(model, command)) +
    text.slice(substitution.end, command.end);
  return (saved) => [
    ...declareHelpers(fix, command, `-a ${copy}`, assignment.name),
    ...reader.read(copy, false, saved),
    assign,
  ];
}

/** `compgen` fails exactly when it finds nothing, so the array's length gives its status. */
function failsWhenEmpty(model: Model, { assignment, array, substitution }: Capture): boolean {
  const isWhole = array.elements.length === 1 && !assignment.append;
  return isWhole && nameRunBy(soleCommand(substitution.body)) === "compgen" && !model.shadowOf(array, "compgen");
}

export function rewriteCapture(fix: CaptureFix, capture: Capture, reader: Reader): void {
  const { model } = fix;
  const { command, assignment, array, substitution } = capture;
  fix.needs("Bash syntax");
  if (hasUnpairedParenthesisOrQuote(codeOf(substitution))) fix.needs("a case or a comment in $(…)");
  if (nameRunBy(command) === "readonly" && isInFunction(command)) fix.needs("a global readonly array in a function");
  fix.hazard("tangled-assignment", assignment.value.parts.length > 1 && assignment);
  fix.hazard("shadowed-command", model.shadowOf(command, reader.builtin));
  const fill = fillDirectly(fix, capture, reader) ?? fillThroughCopy(fix, capture, reader);
  const needsStatus = isStatusNeeded(model, capture);
  // Only the last command's status counted. An earlier one would now have its own seen, or run out of turn.
  fix.hazard(
    "status-used",
    (needsStatus || (command.words.length === 0 && model.errexitFor(command) !== undefined)) &&
      array.elements.find((element) => element.start < substitution.start && runsCommand(element)),
  );
  if (!needsStatus) {
    // A loop over lines has a `read` with an `IFS` of its own.
    const isPlain = array.elements.length === 1 && !reader.clearsFirst;
    replaceStatement(fix, command, isPlain ? withoutIfsScaffolding(fix, command, substitution, fill()) : fill());
  } else if (failsWhenEmpty(model, capture) && (model.supports("set -e after ((…))") || !model.errexitFor(command))) {
    fix.wordy("The command's exit status is used, so a test of the array's length has to follow.");
    replaceStatement(fix, command, [...fill(), `((\${#${assignment.name}[@]} > 0))`]);
  } else keepStatus(fix, capture, fill);
}
