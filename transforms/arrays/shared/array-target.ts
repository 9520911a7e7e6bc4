/** Whether the array of `a=(…)` can be filled by a command of its own, and how it is then declared. */
import { type FixBuilder, manual, SHADOWED, STATUS_USED } from "#fix";
import { accessesOf, type Answer, declarationOf, isLocal, makesLocal, type Model } from "#model";
import {
  type Assignment,
  isInFunction,
  nameRunBy,
  type Node,
  runsCommand,
  Script,
  scriptOf,
  sibling,
  type Simple,
  textOf,
  wordOffsets,
} from "#syntax";
import { countBelow, firstOf, memo } from "#util";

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

type CaptureTargetReason = keyof typeof CAPTURE_TARGET_REASONS;

/** Where `source`, or something that it calls, may read a variable. */
export function readOf(model: Model, name: string, source: Node): Answer {
  const text = textOf(source);
  const isExpanded = wordOffsets(text, name).some(
    (offset) => /[${#!]$/.test(text.slice(0, offset)) || text.includes("(("),
  );
  return isExpanded ? source : model.readByCallee(name, source);
}

const mayDeclareAssociative = memo((script: Script): boolean => / -\w*A/.test(script.text));

/** Where the assigned array is declared associative, which no builtin can read into. */
export function associativeDeclaration(model: Model, { name, parent }: Assignment): Answer {
  const command = parent as Simple;
  const own = declarationOf(command);
  if (own?.flags.includes("A")) return command;
  if (own || !mayDeclareAssociative(scriptOf(command))) return undefined;
  return model.definitionsAt(name, command).writes.find(({ declaration }) => declaration?.flags.includes("A"))?.node;
}

/** Whether the assignment has a comment outside `source`, the one part of it that is kept. */
export function losesComment(assignment: Assignment, source: Node): boolean {
  const { comments } = scriptOf(assignment);
  const countBefore = (offset: number): number => countBelow(comments, offset, ({ start }) => start);
  const inSource = countBefore(source.end) - countBefore(source.start);
  return countBefore(assignment.end) - countBefore(assignment.start) > inSource;
}

/** Whether the assignment can be lifted out of its command, and leave the rest to do what it did. */
function isSeparable(model: Model, assignment: Assignment): boolean {
  const command = assignment.parent as Simple;
  const { assignments, words } = command;
  const declaration = declarationOf(command);
  const othersThatRun = assignments.filter((each) => each !== assignment && runsCommand(each));
  if (!declaration) {
    const exposesStatus = othersThatRun.length > 0 && model.statusUse(command) !== undefined;
    return words.length === 0 && assignments.at(-1) === assignment && !exposesStatus;
  }
  if (othersThatRun.some(({ start }) => start > assignment.start)) return false;
  const { flags, operands } = declaration;
  // `declare -g` reaches past a local of the same name, and a builtin does not.
  if (flags.includes("g") && accessesOf(scriptOf(command), assignment.name).some(isLocal)) return false;
  return (assignments.length + operands.length === 1 ? /^[agr]*$/ : /^[ag]*$/).test(flags);
}

/** Why a builtin cannot fill an array from `source`, in place of its assignment. */
export function targetHazard(
  model: Model,
  assignment: Assignment,
  source: Node,
): { reason: CaptureTargetReason; at: NonNullable<Answer> } | undefined {
  const command = assignment.parent as Simple;
  const declaration = declarationOf(command);
  const isTangled = !isSeparable(model, assignment) || losesComment(assignment, source) || command.redirects.length > 0;
  const tangle = isTangled ? command : associativeDeclaration(model, assignment);
  if (tangle) return { reason: "tangled-assignment", at: tangle };
  if (declaration ? declaration.keyword === "readonly" : command.assignments.length === 1) return undefined;

  const declared = declaration && [...command.assignments.map(({ name }) => name), ...declaration.operands.map(textOf)];
  const shadows = declaration && makesLocal(declaration) && isInFunction(command);
  const oldValue =
    // In `local IFS=, a=($text)`, the text is split before `IFS` is set.
    (declaration && command.assignments.find(({ name }) => name === "IFS")) ??
    firstOf(declared ?? [], (name) => (shadows || name !== assignment.name) && readOf(model, name, source)) ??
    firstOf(
      command.assignments,
      (later) => later.start > assignment.start && readOf(model, assignment.name, later.value),
    );
  if (oldValue) return { reason: "reads-old-value", at: oldValue };
  const status = model.readOfPreviousStatus(command);
  return status && { reason: "status-used", at: status };
}

/** The hazards of filling an array from `source` with a builtin, in place of its assignment. */
export function checkTarget(
  fix: FixBuilder<CaptureTargetReason>,
  assignment: Assignment,
  source: Node,
  builtin: string,
): void {
  const hazard = targetHazard(fix.model, assignment, source);
  if (hazard) fix.decline(hazard.reason, hazard.at);
  fix.hazard("shadowed-command", fix.model.shadowOf(assignment, builtin));
}

/** `statements`, which fill an assignment's array, amid what else its command did. */
export function withDeclaration(assignment: Assignment, statements: readonly string[]): string[] {
  const command = assignment.parent as Simple;
  const declaration = declarationOf(command);
  const { text } = scriptOf(command);
  const before = text.slice(command.start, assignment.start);
  if (!declaration) return [...command.assignments.slice(0, -1).map(textOf), ...statements];
  const declared = before + assignment.name + text.slice(assignment.end, command.end);
  if (!declaration.flags.includes("r")) return [declared, ...statements];
  const flags = declaration.flags.replaceAll("r", "");
  const writable = [declaration.keyword, ...(flags ? [`-${flags}`] : []), assignment.name].join(" ");
  return [...(declaration.keyword === "readonly" ? [] : [writable]), ...statements, `readonly ${assignment.name}`];
}

/** `command || true` */
export function isFailureIgnored(command: Simple): boolean {
  const { parent } = command;
  const isOr = parent?.type === "chain" && parent.operators.join() === "||";
  return isOr && /^(true|:)$/.test(nameRunBy(sibling(command, 1)));
}
