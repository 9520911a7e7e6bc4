/** Makes a function hand its array back through a nameref. */
import { type FixBuilder, keyOfNode, prepend, removeStatement, replaceStatement, stemOf } from "#fix";
import { localDeclarations } from "#model";
import {
  type Block,
  descendants,
  dominates,
  type FunctionDefinition,
  isPositional,
  scopeOf,
  statementOf,
  textOf,
} from "#syntax";
import { readsArgumentsUnnamed } from "../../strings/shared/signature.ts";
import type { ArrayPrint } from "../shared/array-prints.ts";
import { allElements, emptyArrayFails } from "../shared/whole-lists.ts";
import type { Consumer } from "./consumers.ts";
import { alwaysPrints, renamable, statementsOf } from "./nameref-hazards.ts";
import type { ReturnReason } from "./reasons.ts";
import { receive } from "./receive.ts";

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
