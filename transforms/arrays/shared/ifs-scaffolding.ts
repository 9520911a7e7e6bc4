/**
 * Deletes the lines that change `IFS` for a split which the rewrite has ended:
 *
 *     old=$IFS; IFS=$'\n'; …; IFS=$old
 */
import { type FixBuilder, removeStatement } from "#fix";
import { accessesWithin, type Model } from "#model";
import {
  type Assignment,
  descendants,
  nameRunBy,
  type Node,
  type Parameter,
  sibling,
  type Simple,
  soleAssignment,
  type Statement,
  type Substitution,
  textOf,
} from "#syntax";
import { isPlain, isSplit, listSign, solePiece } from "#words";

function copiedName(assignment: Assignment | undefined): string | undefined {
  const piece = solePiece(assignment?.value);
  return isPlain(piece) ? piece.name : undefined;
}

/** Whether `IFS` may matter to a statement, once the `ended` nodes are gone. */
function dependsOnIfs(model: Model, statement: Statement, ended: readonly Node[]): boolean {
  const isSplitOrJoined = (part: Parameter | Substitution): boolean =>
    !ended.includes(part) && !/^[<>]\(/.test(textOf(part)) && (isSplit(part) || listSign(part) === "*");
  const usesIfs = (command: Simple): boolean =>
    command.words.length > 0 &&
    (/^(|read|compgen|eval|source|\.)$/.test(command.runs) || model.functionsRunBy(command).length > 0);
  return (
    [...descendants(statement, "parameter"), ...descendants(statement, "substitution")].some(isSplitOrJoined) ||
    descendants(statement, "simple").some(usesIfs) ||
    accessesWithin(statement, "IFS").some(({ node }) => !ended.includes(node))
  );
}

const leavesEarly = (statement: Statement): boolean =>
  descendants(statement, "simple").some(({ runs }) => /^(return|break|continue)$/.test(runs));

/** `unset old`, just after the line that put `IFS` back. */
function unsetAfter(restore: Statement, name: string): Statement[] {
  const next = sibling(restore, 1);
  return next && textOf(next) === `unset ${name}` ? [next] : [];
}

interface Scaffolding {
  change: Assignment;
  /** The statements that save, set and restore `IFS`. */
  lines: Statement[];
  /** Those that run while it is set. */
  inside: Statement[];
}

function scaffoldingAround(model: Model, statement: Statement): Scaffolding | undefined {
  const list = statement.parent?.type === "list" ? statement.parent : undefined;
  const items = list?.items ?? [];
  const isChange = (item: Statement): boolean => soleAssignment(item)?.name === "IFS";
  // In `IFS=: a=($(…))` the change is part of the statement.
  const own =
    statement.type === "simple" && statement.words.length === 0 && statement.assignments.length === 2
      ? statement.assignments[0]
      : undefined;
  const start =
    own?.name === "IFS"
      ? items.indexOf(statement)
      : items.findLastIndex((item) => item.start < statement.start && isChange(item));
  const [save, setting] = [items[start - 1], items[start]];
  const change = setting === statement ? own : soleAssignment(setting);
  if (!setting || !change || model.joinedValue(change.value).unshownPart()) return undefined;
  const [lines, first] = setting === statement ? [[], start] : [[setting], start + 1];
  const end = items.findIndex((item) => item.start > statement.start && isChange(item));
  // `local IFS=…` lasts until the function returns.
  const isForFunction = nameRunBy(setting) === "local" && list?.parent?.parent?.type === "function";
  if (end < 0) return isForFunction ? { change, lines, inside: items.slice(first) } : undefined;
  const [saving, restore, inside] = [soleAssignment(save), items[end] as Statement, items.slice(first, end)];
  const isPair = saving && copiedName(saving) === "IFS" && copiedName(soleAssignment(restore)) === saving.name;
  if (!isPair || inside.some(leavesEarly) || model.readAfter(saving.name, restore)) return undefined;
  const isSavedRead = inside.some((item) => accessesWithin(item, saving.name).length > 0);
  // The line that put `IFS` back also hid the status of the one before it.
  const exposesStatus = inside.at(-1) !== statement && model.explicitStatusUse(restore);
  if (isSavedRead || exposesStatus) return undefined;
  return { change, lines: [save as Statement, ...lines, restore, ...unsetAfter(restore, saving.name)], inside };
}

/** Deletes the lines, if nothing else needs them once the `ended` split is gone. Gives the assignment to `IFS`. */
function removeIfsScaffolding(fix: FixBuilder<never>, statement: Statement, ended: Node): Assignment | undefined {
  const { model } = fix;
  const found = model.changedIfs(ended) && scaffoldingAround(model, statement);
  if (!found || found.inside.some((item) => dependsOnIfs(model, item, [ended, found.change]))) return undefined;
  if (found.inside[0] && model.readOfPreviousStatus(found.inside[0])) return undefined;
  for (const line of found.lines) removeStatement(fix, line);
  return found.change;
}

/** The statements for an assignment's command, with an `IFS` that was set for it moved to its `read`, or dropped. */
export function withoutIfsScaffolding(
  fix: FixBuilder<never>,
  command: Simple,
  ended: Node,
  statements: string[],
): string[] {
  const change = removeIfsScaffolding(fix, command, ended);
  if (!change) return statements;
  const setting = textOf(change);
  return statements
    .filter((text) => text !== setting)
    .map((text) => (text.startsWith("read ") ? `${setting} ${text}` : text));
}
