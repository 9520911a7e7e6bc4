/** Which files have certainly been sourced by the time that some code runs. */
import { dominates, isWithin, type Node, type Script, scriptOf, sibling, type Simple, type Statement } from "#syntax";
import { closure, distinct } from "#util";
import { calleesOf } from "../calls/call-graph.ts";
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

const loadedWith = (db: Database, script: Script): Script[] => [
  ...closure([script], (each) => alwaysSourcedBy(db, each)),
];

const runsNoFunction = (db: Database, script: Script): boolean =>
  loadedWith(db, script).every(({ root }) => calleesOf(db, root).every(({ type }) => type !== "function"));

/** What is sourced straight after a command, as `b.sh` is in `. a.sh; . b.sh`, and before any function has run. */
function sourcedStraightAfter(db: Database, command: Simple): Script[] {
  const targets = new Map<Node, Script>(certainLinks(db, scriptOf(command)).map((link) => [link.command, link.target]));
  const loaded: Script[] = [];
  for (let next: Statement | undefined = command; next?.parent?.type === "list"; next = sibling(next, 1)) {
    const target = targets.get(next);
    if (!target || !runsNoFunction(db, target)) break;
    loaded.push(...loadedWith(db, target));
  }
  return loaded;
}

/** What `loadedAt` gives for every one of a file's sourcers. */
const commonToSourcers = (
  loadedAt: (db: Database, command: Simple) => Script[],
): ((db: Database, path: string) => Script[]) =>
  query((db: Database, path: string): Script[] => {
    const mayRunAlone = isPublicLibrary(db, path) || db.file(path)?.executable;
    if (mayRunAlone || SOURCER_GRAPH.componentOf(db, path).isCycle) return [];
    const [first = [], ...others] = sourcersOf(db, path).map((command) => loadedAt(db, command));
    return first.filter((script) => others.every((scripts) => scripts.includes(script)));
  });

const sourcedOnEntry = commonToSourcers(sourcedBefore);

const sourcedOnCall = commonToSourcers((db, command) => [
  ...sourcedBefore(db, command),
  ...sourcedStraightAfter(db, command),
]);

/** Earliest first. A function's code cannot run before the top-level statement that defines it. */
export function sourcedBefore(db: Database, at: Node): Script[] {
  const script = scriptOf(at);
  const statement = script.root.items.find((item) => isWithin(at, item)) ?? at;
  const own = certainLinks(db, script).filter(({ command }) => dominates(command, statement));
  const inherited = (statement.type === "function" ? sourcedOnCall : sourcedOnEntry)(db, script.path);
  return distinct([...inherited, ...own.flatMap(({ target }) => loadedWith(db, target))]).filter(
    (other) => other !== script,
  );
}
