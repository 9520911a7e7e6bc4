/** Which files have certainly been sourced by the time that some code runs. */
import { dominates, isWithin, type Node, type Script, scriptOf, type Simple } from "#syntax";
import { closure, distinct } from "#util";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isPublicLibrary } from "./orphan-libraries.ts";
import { linksIn, SOURCER_GRAPH, sourcersOf } from "./source-graph.ts";

/** The top-level commands that always source one known file. */
const certainLinks = (db: Database, script: Script): { command: Simple; target: Script }[] =>
  linksIn(db, script).flatMap(({ command, targets: [target, other], unresolved }) =>
    target && !other && !unresolved && !command.scope?.parent ? { command, target: db.script(target) } : [],
  );

/** A file may return early, so only what it sources before any `return` counts. */
function alwaysSourcedBy(db: Database, script: Script): Script[] {
  const end = script.commands.get("return")?.find(({ scope }) => scope === script.root)?.start ?? Infinity;
  const isUnconditional = ({ command }: { command: Simple }): boolean =>
    command.parent === script.root && command.start < end;
  return certainLinks(db, script)
    .filter(isUnconditional)
    .map(({ target }) => target);
}

/** Those that all of a file's sourcers have sourced first. */
const sourcedOnEntry = query((db: Database, path: string): Script[] => {
  const mayRunAlone = isPublicLibrary(db, path) || db.file(path)?.executable;
  if (mayRunAlone || SOURCER_GRAPH.componentOf(db, path).isCycle) return [];
  const [first = [], ...others] = sourcersOf(db, path).map((command) => sourcedBefore(db, command));
  return first.filter((script) => others.every((scripts) => scripts.includes(script)));
});

/** Earliest first. A function's code cannot run before the top-level statement that defines it. */
export function sourcedBefore(db: Database, at: Node): Script[] {
  const script = scriptOf(at);
  const statement = script.root.items.find((item) => isWithin(at, item)) ?? at;
  const own = certainLinks(db, script).filter(({ command }) => dominates(command, statement));
  const loaded = own.flatMap(({ target }) => [...closure([target], (each) => alwaysSourcedBy(db, each))]);
  return distinct([...sourcedOnEntry(db, script.path), ...loaded]).filter((other) => other !== script);
}
