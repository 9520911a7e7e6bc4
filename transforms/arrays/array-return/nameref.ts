/** Makes a function hand its array back through a nameref. */
import { type FixBuilder, keyOfNode, prepend, removeStatement, replaceStatement, stemOf } from "#fix";
import {
  accessesIn,
  accessesOf,
  type Answer,
  isLocal,
  localDeclarations,
  mentionsOf,
  type Model,
  returnsIn,
} from "#model";
import {
  type Block,
  descendants,
  dominates,
  type FunctionDefinition,
  isPositional,
  isWithin,
  nameRunBy,
  type Node,
  scopeOf,
  scriptOf,
  sibling,
  type Simple,
  type Statement,
  statementOf,
  textOf,
} from "#syntax";
import { firstOf } from "#util";
import { readsArgumentsUnnamed } from "../../strings/shared/signature.ts";
import type { ArrayPrint } from "../shared/array-prints.ts";
import { readOf } from "../shared/fill-array.ts";
import { allElements, emptyArrayFails } from "../shared/whole-lists.ts";
import type { Consumer } from "./consumers.ts";
import { hiddenEffect } from "./hidden-effects.ts";
import type { ReturnReason } from "./reasons.ts";
import { receive } from "./word-uses.ts";

export interface Blocker {
  reason: ReturnReason;
  at: NonNullable<Answer>;
}

/** Whether every path through the function prints the array. */
function alwaysPrints(definition: FunctionDefinition, prints: readonly ArrayPrint[]): boolean {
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
function renamable(model: Model, definition: FunctionDefinition, name: string): number[] | undefined {
  const own = accessesIn(definition, name);
  const mentions = mentionsOf(scriptOf(definition), name).filter(({ node }) => isWithin(node, definition));
  const isShared = model.freeAccessesFrom(name, definition).length > 0;
  return !isShared && own.every(isLocal) && mentions.length === own.length
    ? mentions.map(({ offset }) => offset)
    : undefined;
}

const statementsOf = ({ preparation, statement }: ArrayPrint): Statement[] =>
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
  const collision = ({ target }: Consumer): Answer =>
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
    found("status-used", model.readOfPreviousStatus(body)) ??
    found("status-used", !alwaysSucceeds(definition, prints) && firstOf(consumers, gainsStatus)) ??
    // With nothing printed, `eval "$(f)"` declared nothing.
    found("other-output", printsCode && !alwaysPrints(definition, prints) && definition) ??
    found("tangled-assignment", firstOf(consumers, attribute))
  );
}

function usesArguments(definition: FunctionDefinition): boolean {
  return (
    descendants(definition, "parameter").some(({ name }) => isPositional(name) || name === "#") ||
    descendants(definition, "simple").some(({ runs }) => runs === "shift" || runs === "eval") ||
    readsArgumentsUnnamed(definition)
  );
}

export function returnThroughNameref(
  fix: FixBuilder<ReturnReason>,
  definition: FunctionDefinition,
  prints: readonly ArrayPrint[],
  consumers: readonly Consumer[],
): void {
  const { model } = fix;
  const stem = stemOf(definition.name);
  const out = fix.freshName([`${stem}_out`, `${stem}_result`], { owner: keyOfNode(definition) });
  fix.needs("namerefs");

  const renamed = new Map<string, string>();
  for (const target of new Set(consumers.map((consumer) => consumer.target))) {
    const offsets = renamable(model, definition, target) ?? [];
    if (offsets.length === 0) continue;
    const name = fix.freshName([`${stem}_${target}`], { owner: `${out} ${target}` });
    renamed.set(target, name);
    const outsidePrints = offsets.filter(
      (offset) => !prints.flatMap(statementsOf).some(({ start, end }) => start <= offset && offset < end),
    );
    for (const start of outsidePrints) fix.replace(definition, name, { start, end: start + target.length });
  }

  prepend(fix, (definition.body as Block).body, [
    `local -n ${out}=$1`,
    ...(usesArguments(definition) ? ["shift"] : []),
    ...(alwaysPrints(definition, prints) ? [] : [`${out}=()`]),
  ]);
  for (const { statement, preparation, name } of prints) {
    if (preparation) removeStatement(fix, preparation);
    fix.replace(statement, `${out}=(${allElements(renamed.get(name) ?? name, emptyArrayFails(model, statement))})`);
  }
  for (const { call, statement, target, declaration, preparation, wordUse } of consumers) {
    const nameEnd = (call.words[0]?.end ?? call.start) - call.start;
    const text = `${textOf(call).slice(0, nameEnd)} ${target}${textOf(call).slice(nameEnd)}`;
    const isDeclared =
      declaration?.startsWith("local") &&
      localDeclarations(scopeOf(statement), target).some(({ node }) => dominates(statementOf(node), statement));
    const statements = declaration && !isDeclared ? [declaration, text] : [text];
    if (preparation) removeStatement(fix, preparation);
    if (wordUse) receive(fix, wordUse, target, statements);
    else replaceStatement(fix, statement, statements);
  }
}
