/** Fills an array from a glob with what `ls` would have put in it. */
import { declarationOf } from "../../src/analysis/builtins.ts";
import type { Listing } from "../../src/analysis/listing.ts";
import { mayBeOn } from "../../src/analysis/options.ts";
import { statusUse } from "../../src/analysis/status.ts";
import type { Draft } from "../../src/rewrite/draft.ts";
import { freshName } from "../../src/rewrite/fresh-names.ts";
import { declareHelpers } from "../../src/rewrite/helper-locals.ts";
import { indentOf, replaceStatement } from "../../src/rewrite/layout.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Assignment, Simple, Word } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { globFor, type Glob } from "./glob.ts";
import { existenceGuard, filterStatement } from "./guards.ts";
import type { LsReason } from "./reasons.ts";

/** The assignment's command, with another value. */
function assigning({ parent, value }: Assignment, text: string): string {
  const command = parent as Simple;
  const source = scriptOf(command).text;
  return source.slice(command.start, value.start) + text + source.slice(value.end, command.end);
}

/** An assignment has the status of `ls`, which fails if nothing matches. */
export function checkAssignmentStatus(draft: Draft<LsReason>, command: Simple, listing: Listing): void {
  const hasStatus = command.words.length === 0 && !listing.ignoresFailure;
  draft.hazard("status-used", hasStatus && statusUse(draft.project, command));
}

/** `name=(glob)`, and the statements that leave in it what `ls` would have. */
export function arrayStatements(draft: Draft<LsReason>, assignment: Assignment, glob: Glob): string[] {
  const { name } = assignment;
  const isStrict = mayBeOn(draft.project, "nounset", assignment) !== undefined;
  const mayBeUnbound = isStrict && (glob.text.startsWith("${") || mayBeOn(draft.project, "nullglob", assignment));
  const first = `\${${name}[0]${mayBeUnbound ? "-" : ""}}`;
  if (glob.directory && isStrict) draft.needs("an empty array under set -u");
  return [
    assigning(assignment, `(${glob.text})`),
    ...(glob.needsGuard ? [`[[ -e ${first} || -L ${first} ]] || ${name}=()`] : []),
    ...(glob.directory ? [`${name}=("\${${name}[@]##*/}")`] : []),
  ];
}

/** A loop to stand in a command's place: over several lines if the command begins one, and else on one. */
function loopLines(command: Simple, head: string, body: string[]): string[] {
  if (command.parent?.type !== "list" || indentOf(command) === undefined) return [`${head} ${body.join("; ")}; done`];
  const [step = "  "] = /^(\t| {2,8})(?=\w)/m.exec(scriptOf(command).text) ?? [];
  return [head, ...body.map((statement) => step + statement), "done"];
}

/** A loop that adds the names one by one, for an append or a filter. */
function collectingStatements(draft: Draft<LsReason>, assignment: Assignment, glob: Glob): string[] {
  const { name, append } = assignment;
  const isDeclared = (assignment.parent as Simple).words.length > 0;
  const readsItself = descendants(assignment, "parameter").some((parameter) => parameter.name === name);
  draft.hazard("mixed-list", (append ? isDeclared : readsItself) && assignment);
  const item = freshName(draft.project, ["entry", "listed", "listed_name"]);
  const body = [
    ...(glob.needsGuard ? [existenceGuard(item, true)] : []),
    ...(glob.directory ? [`${item}=\${${item}##*/}`] : []),
    ...glob.filters.map((filter) => filterStatement(item, filter, true)),
    `${name}+=("$${item}")`,
  ];
  return [
    ...(append ? [] : [assigning(assignment, "()")]),
    ...declareHelpers(draft, assignment, item),
    ...loopLines(assignment.parent as Simple, `for ${item} in ${glob.text}; do`, body),
  ];
}

export function rewriteArray(draft: Draft<LsReason>, assignment: Assignment, element: Word, listing: Listing): void {
  const command = assignment.parent as Simple;
  const glob = globFor(draft, listing);
  const isAlone =
    textOf(assignment.value).slice(1, -1).trim() === textOf(element) &&
    command.assignments.length === 1 &&
    command.redirects.length === 0;
  const isPlainArray = !/[rA]/.test(declarationOf(command)?.flags ?? "");
  draft.needs("Bash syntax");
  draft.hazard("mixed-list", !(isAlone && isPlainArray) && assignment);
  checkAssignmentStatus(draft, command, listing);
  const goesNameByName = assignment.append || glob.filters.length > 0 || listing.operands.length > 1;
  const statements = goesNameByName ? collectingStatements : arrayStatements;
  replaceStatement(draft, command, statements(draft, assignment, glob));
}
