/** Makes a function hand its array back through a nameref. */
import { accessesIn, accessesOf, isLocal, localDeclarations } from "../../src/analysis/accesses.ts";
import type { ArrayPrint } from "../../src/analysis/array-prints.ts";
import { callsFrom } from "../../src/analysis/calls.ts";
import { reachOf } from "../../src/analysis/reach.ts";
import { codeRunBy } from "../../src/analysis/effects.ts";
import { returnsIn } from "../../src/analysis/exits.ts";
import { freeAccessesFrom } from "../../src/analysis/flow.ts";
import { nameRunBy } from "../../src/analysis/invocation.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { mentionsOf } from "../../src/analysis/mentions.ts";
import { isCertainlyOn } from "../../src/analysis/options.ts";
import type { Project } from "../../src/analysis/project.ts";
import { dominates, scopeOf } from "../../src/analysis/scopes.ts";
import { errexitFor, explicitStatusUse, readOfPreviousStatus, unguardedFailure } from "../../src/analysis/status.ts";
import type { Draft } from "../../src/rewrite/draft.ts";
import { readOf } from "../../src/rewrite/fill-array.ts";
import { freshName, stemOf } from "../../src/rewrite/fresh-names.ts";
import { prepend, removeStatement, replaceStatement } from "../../src/rewrite/layout.ts";
import { allElements, emptyArrayFails } from "../../src/rewrite/whole-lists.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Block, FunctionDefinition, Node, Simple, Statement } from "../../src/syntax/tree.ts";
import { descendants, isWithin, sibling, statementOf } from "../../src/syntax/walk.ts";
import { hiddenEffect } from "./hidden-effects.ts";
import type { ReturnReason } from "./reasons.ts";
import type { Taker } from "./takers.ts";

export interface Obstacle {
  reason: ReturnReason;
  at: Node;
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
function renamable(project: Project, definition: FunctionDefinition, name: string): number[] | undefined {
  const own = accessesIn(definition, name);
  const mentions = mentionsOf(scriptOf(definition), name).filter(({ node }) => isWithin(node, definition));
  const isShared = freeAccessesFrom(project, name, definition).length > 0;
  return !isShared && own.every(isLocal) && mentions.length === own.length
    ? mentions.map(({ offset }) => offset)
    : undefined;
}

const statementsOf = ({ preparation, statement }: ArrayPrint): Statement[] =>
  preparation ? [preparation, statement] : [statement];

export function namerefObstacle(
  project: Project,
  definition: FunctionDefinition,
  prints: readonly ArrayPrint[],
  takers: readonly Taker[],
  mayRename: boolean,
): Obstacle | undefined {
  const { body } = definition;
  const found = (reason: ReturnReason, at: Node | undefined | false): Obstacle | undefined =>
    at ? { reason, at } : undefined;
  const statements = prints.flatMap(statementsOf);
  const isRecursive = callsFrom(project, definition).some(({ targets }) =>
    targets.some((target) => reachOf(project, target).scopes.has(definition)),
  );
  const functions = codeRunBy(project, body).flatMap(({ parent }) => (parent?.type === "function" ? [parent] : []));
  const collision = ({ target }: Taker): Node | undefined =>
    freeAccessesFrom(project, target, definition)[0]?.node ??
    (mayRename && renamable(project, definition, target) ? undefined : accessesIn(definition, target)[0]?.node);
  const stopsEarly = ({ statement }: Taker): Node | undefined =>
    errexitFor(project, statement) && !isCertainlyOn(project, "inherit_errexit", statement)
      ? firstOf(functions, (each) => unguardedFailure(each, statements))
      : undefined;
  return (
    found("subshell-effect", (body.type !== "group" || body.redirects.length > 0 || isRecursive) && definition) ??
    found("subshell-effect", hiddenEffect(project, definition, statements, takers)) ??
    found("subshell-effect", firstOf(takers, stopsEarly)) ??
    found("name-collision", firstOf(takers, collision)) ??
    found(
      "reads-old-value",
      firstOf(
        takers,
        ({ declaration, target, call }) =>
          declaration !== undefined && (readOf(project, target, call) ?? readOfPreviousStatus(project, call)),
      ),
    ) ??
    found("status-used", readOfPreviousStatus(project, body)) ??
    found(
      "status-used",
      !alwaysSucceeds(definition, prints) &&
        firstOf(
          takers,
          ({ passesStatus, statement }) =>
            !passesStatus && (explicitStatusUse(project, statement) ?? errexitFor(project, statement)),
        ),
    ) ??
    // With nothing printed, `eval "$(f)"` declared nothing.
    found(
      "other-output",
      !alwaysPrints(definition, prints) &&
        prints.some(({ form }) => form === "declaration" || form === "literal") &&
        definition,
    ) ??
    found(
      "tangled-assignment",
      firstOf(
        takers,
        ({ target, statement }) =>
          accessesOf(scriptOf(statement), target).find(({ declaration }) => /[Ai]/.test(declaration?.flags ?? ""))
            ?.node,
      ),
    )
  );
}

function usesArguments(definition: FunctionDefinition): boolean {
  return (
    descendants(definition, "parameter").some(
      ({ name, prefix }) => /^([1-9]\d*|[@*#])$/.test(name) || prefix === "!",
    ) ||
    descendants(definition, "for").some(({ items }) => !items) ||
    descendants(definition, "simple").some((command) => /^(shift|eval|getopts)$/.test(nameRunBy(command)))
  );
}

export function returnThroughNameref(
  draft: Draft<ReturnReason>,
  definition: FunctionDefinition,
  prints: readonly ArrayPrint[],
  takers: readonly Taker[],
): void {
  const { project } = draft;
  const stem = stemOf(definition.name);
  const out = freshName(project, [`${stem}_out`, `${stem}_result`], definition);
  draft.needs("namerefs");

  const renamed = new Map<string, string>();
  for (const target of new Set(takers.map((taker) => taker.target))) {
    const offsets = renamable(project, definition, target) ?? [];
    if (offsets.length === 0) continue;
    const name = freshName(project, [`${stem}_${target}`], `${out} ${target}`);
    renamed.set(target, name);
    const outsidePrints = offsets.filter(
      (offset) => !prints.flatMap(statementsOf).some(({ start, end }) => start <= offset && offset < end),
    );
    for (const start of outsidePrints) draft.replace(definition, name, { start, end: start + target.length });
  }

  prepend(draft, (definition.body as Block).body, [
    `local -n ${out}=$1`,
    ...(usesArguments(definition) ? ["shift"] : []),
    ...(alwaysPrints(definition, prints) ? [] : [`${out}=()`]),
  ]);
  for (const { statement, preparation, name } of prints) {
    if (preparation) removeStatement(draft, preparation);
    draft.replace(statement, `${out}=(${allElements(renamed.get(name) ?? name, emptyArrayFails(project, statement))})`);
  }
  for (const { call, statement, target, declaration } of takers) {
    const nameEnd = (call.words[0]?.end ?? call.start) - call.start;
    const text = `${textOf(call).slice(0, nameEnd)} ${target}${textOf(call).slice(nameEnd)}`;
    const isDeclared =
      declaration?.startsWith("local") &&
      localDeclarations(scopeOf(statement), target).some(({ node }) => dominates(statementOf(node), statement));
    replaceStatement(draft, statement, declaration && !isDeclared ? [declaration, text] : [text]);
  }
}
