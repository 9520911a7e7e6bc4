/** The commands after which a function, or the shell, does not go on. */
import type { FunctionDefinition, Node, Scope, Script, Simple } from "#syntax";
import { commandsNamed, compareNodes, nameRunBy, scopeOf, scriptOf } from "#syntax";
import { groupBy, memo } from "#util";
import type { Database } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { query } from "../db/store.ts";
import { functionsNamed, functionsRunBy } from "./functions.ts";

const returnsByScope = memo((script: Script) => groupBy(commandsNamed(script, "return"), scopeOf));
export const returnsIn = (scope: Scope): readonly Simple[] => returnsByScope(scriptOf(scope)).get(scope) ?? [];

const lastCommandOf = ({ body }: FunctionDefinition): Node | undefined =>
  body.type === "group" ? body.body.items.at(-1) : undefined;

/** Each function leads to those that its last command may run. */
const TAIL_CALLS = new Graph(
  (db: Database, definition: FunctionDefinition) => functionsRunBy(db, lastCommandOf(definition)),
  compareNodes,
);

const mayReturn = TAIL_CALLS.search((db, definition) => {
  const last = lastCommandOf(definition);
  return returnsIn(definition).length > 0 || (nameRunBy(last) !== "exit" && functionsRunBy(db, last).length === 0);
});

/** Whether a command of this name never comes back: `exit`, or a function that ends in one. */
export function isExitingName(db: Database, name: string, at: Node): boolean {
  const definitions = name === "exit" ? [] : functionsNamed(db, name, at);
  return name === "exit" || (definitions.length > 0 && !definitions.some((definition) => mayReturn(db, definition)));
}

export const endsShell = (db: Database, node: Node): boolean =>
  node.type === "simple" && (node.runs === "exit" || isExitingName(db, node.written ?? "", node));

const listsByScope = memo((script: Script) => groupBy(script.all("list"), scopeOf));

/** The lists in a scope whose end is never passed, as they end in `return` or in a command that ends the shell. */
export const deadEndsIn = query((db: Database, scope: Scope): ReadonlySet<Node> => {
  const leaves = (last: Node | undefined): boolean =>
    last?.type === "simple" && (last.runs === "return" || endsShell(db, last));
  return new Set(
    listsByScope(scriptOf(scope))
      .get(scope)
      ?.filter((list) => list !== scope && leaves(list.items.at(-1))),
  );
});
