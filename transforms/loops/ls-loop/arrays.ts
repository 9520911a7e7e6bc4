/** Fills an array from a glob with what `ls` would have put in it. */
import { type FixBuilder, indentOf, indentStepOf, replaceStatement } from "#fix";
import { declarationOf } from "#model";
import { type Assignment, descendants, scriptOf, type Simple, textOf, type Word } from "#syntax";
import { declareHelpers } from "../../arrays/shared/helper-locals.ts";
import { emptiedIfUnmatched } from "../../arrays/shared/whole-lists.ts";
import type { Listing } from "../shared/listing.ts";
import { type Glob, globFor } from "./glob.ts";
import { existenceGuard, filterStatement } from "./guards.ts";
import type { LsReason } from "./reasons.ts";

/** The assignment's command, with another value. */
function assigning({ parent, value }: Assignment, text: string): string {
  const command = parent as Simple;
  const source = scriptOf(command).text;
  return source.slice(command.start, value.start) + text + source.slice(value.end, command.end);
}

/** An assignment has the status of `ls`, which fails if nothing matches. */
export function checkAssignmentStatus(fix: FixBuilder<LsReason>, command: Simple, listing: Listing): void {
  const hasStatus = command.words.length === 0 && !listing.ignoresFailure;
  fix.hazard("status-used", hasStatus && fix.model.statusUse(command));
}

/** Whether the directory is cut from every element at once, under an `IFS` that an old Bash would join them for. */
const cutsUnderOtherIfs = ({ model }: FixBuilder<LsReason>, assignment: Assignment, glob: Glob): boolean =>
  Boolean(glob.directory) &&
  !model.supports("editing each element under any IFS") &&
  model.changedIfs(assignment) !== undefined;

/** `name=(glob)`, and the statements that leave in it what `ls` would have. */
function arrayStatements(fix: FixBuilder<LsReason>, assignment: Assignment, glob: Glob): string[] {
  const { name } = assignment;
  const isStrict = fix.model.mayBeOn("nounset", assignment) !== undefined;
  const mayBeUnbound = isStrict && (glob.text.startsWith("${") || fix.model.mayBeOn("nullglob", assignment));
  fix.wordy(
    "The array needs a line for an empty match, and another to cut the folder off.",
    glob.needsGuard && Boolean(glob.directory),
  );
  if (glob.directory && isStrict) fix.needs("an empty array under set -u");
  if (cutsUnderOtherIfs(fix, assignment, glob)) fix.needs("editing each element under any IFS");
  return [
    assigning(assignment, `(${glob.text})`),
    ...(glob.needsGuard ? [emptiedIfUnmatched(name, Boolean(mayBeUnbound))] : []),
    ...(glob.directory ? [`${name}=("\${${name}[@]##*/}")`] : []),
  ];
}

/** A loop to stand in a command's place: over several lines if the command begins one, and else on one. */
function loopLines(command: Simple, head: string, body: string[]): string[] {
  if (command.parent?.type !== "list" || indentOf(command) === undefined) return [`${head} ${body.join("; ")}; done`];
  const step = indentStepOf(scriptOf(command));
  return [head, ...body.map((statement) => step + statement), "done"];
}

/** A loop that adds the names one by one, for an append or a filter. */
function collectingStatements(fix: FixBuilder<LsReason>, assignment: Assignment, glob: Glob): string[] {
  const { name, append } = assignment;
  const isDeclared = (assignment.parent as Simple).words.length > 0;
  const readsItself = descendants(assignment, "parameter").some((parameter) => parameter.name === name);
  fix.hazard("mixed-list", (append ? isDeclared : readsItself) && assignment);
  fix.wordy("The names have to be added one by one, in a loop.");
  const item = fix.freshName(["entry", "listed", "listed_name"]);
  const body = [
    ...(glob.needsGuard ? [existenceGuard(item, true)] : []),
    ...(glob.directory ? [`${item}=\${${item}##*/}`] : []),
    ...glob.filters.map((filter) => filterStatement(item, filter, true)),
    `${name}+=("${glob.trim ? `\${${item}${glob.trim}}` : `$${item}`}")`,
  ];
  return [
    ...(append ? [] : [assigning(assignment, "()")]),
    ...declareHelpers(fix, assignment, item),
    ...loopLines(assignment.parent as Simple, `for ${item} in ${glob.text}; do`, body),
  ];
}

export function fillWithNames(fix: FixBuilder<LsReason>, assignment: Assignment, listing: Listing, glob: Glob): void {
  const goesNameByName =
    assignment.append ||
    glob.filters.length > 0 ||
    glob.trim !== undefined ||
    listing.operands.length > 1 ||
    cutsUnderOtherIfs(fix, assignment, glob);
  const statements = goesNameByName ? collectingStatements : arrayStatements;
  replaceStatement(fix, assignment.parent as Simple, statements(fix, assignment, glob));
}

export function rewriteArray(fix: FixBuilder<LsReason>, assignment: Assignment, element: Word, listing: Listing): void {
  const command = assignment.parent as Simple;
  const glob = globFor(fix, listing);
  const isAlone =
    textOf(assignment.value).slice(1, -1).trim() === textOf(element) &&
    command.assignments.length === 1 &&
    command.redirects.length === 0;
  const isPlainArray = !/[rA]/.test(declarationOf(command)?.flags ?? "");
  fix.needs("Bash syntax");
  fix.hazard("mixed-list", !(isAlone && isPlainArray) && assignment);
  checkAssignmentStatus(fix, command, listing);
  fillWithNames(fix, assignment, listing, glob);
}
