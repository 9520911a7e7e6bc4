/** What keeps a function from handing its array back through a nameref. */
import { accessesIn, accessesOf, type Answer, isLocal, mentionsOf, type Model, namerefAt, returnsIn } from "#model";
import {
  type Block,
  dominates,
  type FunctionDefinition,
  isWithin,
  nameRunBy,
  type Node,
  scriptOf,
  sibling,
  type Simple,
  type Statement,
  textOf,
} from "#syntax";
import { firstOf } from "#util";
import type { ArrayPrint } from "../shared/array-prints.ts";
import { readOf } from "../shared/array-target.ts";
import type { Consumer } from "./consumers.ts";
import { hiddenEffect } from "./hidden-effects.ts";
import type { ReturnReason } from "./reasons.ts";

export interface Blocker {
  reason: ReturnReason;
  at: NonNullable<Answer>;
}

/** Whether every path through the function prints the array. */
export function alwaysPrints(definition: FunctionDefinition, prints: readonly ArrayPrint[]): boolean {
  const last = (definition.body as Block).body.items.at(-1);
  const isAfterPrint = (node: Node): boolean =>
    prints.some(({ statement }) => statement === node || dominates(statement, node));
  return last !== undefined && isAfterPrint(last) && returnsIn(definition).every(isAfterPrint);
}

/** Whether every path through the function ends in the print, or in `return 0`. */
function alwaysSucceeds(definition: FunctionDefinition, prints: readonly ArrayPrint[]): boolean {
  const isPrint = (node: Node | undefined): boolean => prints.some(({ statement }) => statement === node);
  const returnsZero = (command: Simple): boolean =>
    command.words[1] ? textOf(command.words[1]) === "0" : isPrint(sibling(command, -1));
  const last = (definition.body as Block).body.items.at(-1);
  return (isPrint(last) || nameRunBy(last) === "return") && returnsIn(definition).every(returnsZero);
}

/** Where a local of the function is mentioned, if it can be renamed there without more ado. */
export function renamable(model: Model, definition: FunctionDefinition, name: string): number[] | undefined {
  const own = accessesIn(definition, name);
  const mentions = mentionsOf(scriptOf(definition), name).filter(({ node }) => isWithin(node, definition));
  const isShared = model.freeAccessesFrom(name, definition).length > 0;
  return !isShared && own.every(isLocal) && mentions.length === own.length
    ? mentions.map(({ offset }) => offset)
    : undefined;
}

export const statementsOf = ({ preparation, statement }: ArrayPrint): Statement[] =>
  preparation ? [preparation, statement] : [statement];

export function namerefHazard(
  model: Model,
  definition: FunctionDefinition,
  prints: readonly ArrayPrint[],
  consumers: readonly Consumer[],
  mayRename: boolean,
): Blocker | undefined {
  const { body } = definition;
  const found = (reason: ReturnReason, at: Answer | false): Blocker | undefined => (at ? { reason, at } : undefined);
  const statements = prints.flatMap(statementsOf);
  const collision = ({ target, statement }: Consumer): Answer =>
    namerefAt(target, statement) ??
    model.freeAccessesFrom(target, definition)[0]?.node ??
    (mayRename && renamable(model, definition, target) ? undefined : accessesIn(definition, target)[0]?.node);
  const stopsEarly = ({ statement, wordUse }: Consumer): Answer =>
    (wordUse ? model.mayBeOn("errexit", statement) : model.errexitFor(statement)) &&
    !model.isCertainlyOn("inherit_errexit", statement)
      ? model.unguardedFailure(body, statements)
      : undefined;
  const readsOldValue = ({ declaration, target, call }: Consumer): Answer | false =>
    declaration !== undefined && (readOf(model, target, call) ?? model.readOfPreviousStatus(call));
  // A call that precedes its statement is a command of its own, at which `set -e` stops.
  const gainsStatus = ({ passesStatus, statement, wordUse }: Consumer): Answer | false =>
    !passesStatus && (model.statusUse(statement) ?? (wordUse && model.mayBeOn("errexit", statement)));
  const attribute = ({ target, statement }: Consumer): Answer =>
    accessesOf(scriptOf(statement), target).find(({ declaration }) => /[Ai]/.test(declaration?.flags ?? ""))?.node;
  const needsSubshell = body.type !== "group" || body.redirects.length > 0 || model.isRecursive(definition);
  const printsCode = prints.some(({ form }) => form === "declaration" || form === "literal");
  return (
    found("subshell-effect", needsSubshell && definition) ??
    found("subshell-effect", hiddenEffect(model, definition, statements, consumers)) ??
    found("subshell-effect", firstOf(consumers, stopsEarly)) ??
    found("name-collision", firstOf(consumers, collision)) ??
    found("reads-old-value", firstOf(consumers, readsOldValue)) ??
    // A redirection that fails gave an empty array, and would now leave the old one.
    found(
      "reads-old-value",
      firstOf(consumers, ({ call }) => call.redirects.find(({ operator }) => operator === "<")),
    ) ??
    found("status-used", model.readOfPreviousStatus(body)) ??
    found("status-used", !alwaysSucceeds(definition, prints) && firstOf(consumers, gainsStatus)) ??
    // With nothing printed, `eval "$(f)"` declared nothing.
    found("other-output", printsCode && !alwaysPrints(definition, prints) && definition) ??
    found("tangled-assignment", firstOf(consumers, attribute))
  );
}
