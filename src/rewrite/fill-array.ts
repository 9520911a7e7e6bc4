/** Replaces `a=(…)` by commands that read into the array. */
import type { Access } from "../analysis/accesses.ts";
import { declarationOf, makesLocal } from "../analysis/builtins.ts";
import { shadowOf } from "../analysis/calls.ts";
import { reaching, readByCallee } from "../analysis/flow.ts";
import { firstOf } from "../analysis/memo.ts";
import type { Project } from "../analysis/project.ts";
import { readOfPreviousStatus, statusUse } from "../analysis/status.ts";
import { supports } from "../syntax/bash-version.ts";
import { scriptOf, textOf } from "../syntax/script.ts";
import type { Assignment, Node, Simple } from "../syntax/tree.ts";
import { countBelow } from "../syntax/walk.ts";
import { wordOffsets } from "../analysis/word-index.ts";
import { manual, type Draft } from "./draft.ts";
import { freshName, isInFunction } from "./fresh-names.ts";
import { replaceStatement } from "./layout.ts";
import { SHADOWED, STATUS_USED } from "./reasons.ts";

export const CAPTURE_TARGET_REASONS = {
  "tangled-assignment": manual(
    "The assignment shares its command with others, or has attributes, a comment or a redirection that would be lost.",
    "Put the assignment in a command of its own, and run again.",
  ),
  "reads-old-value": manual(
    "The new value is computed from a variable that would now be declared or cleared first.",
    "Read into an array of another name.",
  ),
  ...STATUS_USED,
  ...SHADOWED,
};

export type CaptureTargetReason = keyof typeof CAPTURE_TARGET_REASONS;

/** Where `source`, or something that it calls, may read a variable. */
export function readOf(project: Project, name: string, source: Node): Node | undefined {
  const text = textOf(source);
  const isExpanded = wordOffsets(text, name).some(
    (offset) => /[${#!]$/.test(text.slice(0, offset)) || text.includes("(("),
  );
  return isExpanded ? source : readByCallee(project, name, source);
}

/** The hazards of filling an array from `source` with a builtin, in place of its assignment. */
export function checkTarget(
  draft: Draft<CaptureTargetReason>,
  assignment: Assignment,
  source: Node,
  builtin: string,
): void {
  const { project } = draft;
  const command = assignment.parent as Simple;
  const declaration = declarationOf(command);
  const { comments } = scriptOf(command);
  const comment = comments[countBelow(comments, assignment.start, ({ start }) => start)];
  const losesComment =
    comment !== undefined &&
    comment.start < assignment.end &&
    (comment.start < source.start || comment.start >= source.end);
  const isReadonly =
    declaration?.keyword === "readonly" && command.assignments.length === 1 && declaration.operands.length === 0;
  const isSeparable = declaration
    ? /^[ag]*$/.test(declaration.flags) || (isReadonly && /^a?r$/.test(declaration.flags))
    : command.assignments.length === 1 && command.words.length === 0;
  draft.hazard("tangled-assignment", (!isSeparable || losesComment || command.redirects.length > 0) && command);
  const isAssociative = (write: Access): boolean => write.declaration?.flags.includes("A") === true;
  draft.hazard(
    "tangled-assignment",
    !declaration &&
      scriptOf(command).text.includes(" -A") &&
      reaching(project, assignment.name, command).writes.find(isAssociative)?.node,
  );
  draft.hazard("shadowed-command", shadowOf(project, command, builtin));
  if (!declaration || isReadonly) return;
  const declared = [...command.assignments.map(({ name }) => name), ...declaration.operands.map(textOf)];
  const shadows = makesLocal(declaration) && isInFunction(command);
  draft.hazard(
    "reads-old-value",
    firstOf(declared, (name) => (shadows || name !== assignment.name) && readOf(project, name, source)),
  );
  draft.hazard(
    "reads-old-value",
    firstOf(
      command.assignments,
      (later) => later.start > assignment.start && readOf(project, assignment.name, later.value),
    ),
  );
  draft.hazard("status-used", readOfPreviousStatus(project, command));
}

/** Puts `statements` in place of an assignment, after the declaration that it was part of. */
export function fillArray(draft: Draft<never>, assignment: Assignment, statements: readonly string[]): void {
  const command = assignment.parent as Simple;
  const keyword = declarationOf(command)?.keyword;
  const { text } = scriptOf(command);
  const declared =
    text.slice(command.start, assignment.start) + assignment.name + text.slice(assignment.end, command.end);
  replaceStatement(
    draft,
    command,
    !keyword ? statements : keyword === "readonly" ? [...statements, declared] : [declared, ...statements],
  );
}

/** `read -ra` from a here-string. To read past the first line it has to run into the end, which is a failure. */
export function readWords(draft: Draft<never>, assignment: Assignment, source: string, isMultiline: boolean): string {
  const command = assignment.parent as Simple;
  if (!isMultiline) return `read -ra ${assignment.name} <<<${source}`;
  const read = `read -ra ${assignment.name} -d '' <<<${source}`;
  if (!statusUse(draft.project, command)) return read;
  return command.parent?.type === "list" ? `${read} || true` : `{ ${read} || true; }`;
}

export interface LineReading {
  append?: boolean;
  /** The items end in NUL. */
  nul?: boolean;
  /** Only for the loop, which is all that can use them. */
  skipsBlank?: boolean;
  unterminated?: boolean;
}

export const hasMapfile = (project: Project, nul = false): boolean =>
  supports(project.target, nul ? "mapfile -d" : "mapfile");

/** Statements that read one element a line from `input`, a redirection: `mapfile`, or a loop for a Bash without it. */
export function readLines(draft: Draft<never>, name: string, at: Node, input: string, how: LineReading): string[] {
  const delimiter = how.nul ? " -d ''" : "";
  if (hasMapfile(draft.project, how.nul)) {
    draft.needs(how.nul ? "mapfile -d" : "mapfile");
    return [`mapfile -t${delimiter}${how.append ? ` -O "\${#${name}[@]}"` : ""} ${name} ${input}`];
  }
  const line = freshName(draft.project, ["line", "next_line", "output_line"]);
  const condition = `IFS= read -r${delimiter} ${line}${how.unterminated ? ` || [[ -n $${line} ]]` : ""}`;
  const add = `${how.skipsBlank ? `[[ -z $${line} ]] || ` : ""}${name}+=("$${line}")`;
  return [
    ...(isInFunction(at) ? [`local ${line}`] : []),
    ...(how.append ? [] : [`${name}=()`]),
    `while ${condition}; do ${add}; done ${input}`,
  ];
}
