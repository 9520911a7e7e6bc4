/** Which writes of a variable may reach a place, and which reads may follow it, across functions and files. */
import {
  codeFrom,
  commandsNamed,
  conditionOf,
  descendants,
  dominates,
  enclosing,
  isWithin,
  loopsAround,
  type Node,
  primariesOf,
  type Scope,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  type Statement,
  textOf,
  timeOf,
  trackedName,
} from "#syntax";
import { distinct, firstOf, memo } from "#util";
import { type Answer, unknownAt } from "../answer.ts";
import type { Access } from "../bindings/access.ts";
import { accessesOf, isLocalAt } from "../bindings/accesses.ts";
import { namesPastBound } from "../bindings/indirect-accesses.ts";
import { callersOf, callsFrom } from "../calls/call-graph.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isOrphanLibrary } from "../sources/orphan-libraries.ts";
import { inClosure } from "../sources/source-closure.ts";
import { inheritedBy, unorderedUsers } from "./entry.ts";
import { type Flow, flowOf, flowWithReads } from "./free-names.ts";
import { type Event, MAX_WRITES } from "./reaching-definitions.ts";
import { flowIn, isAccess, summaryOf, type Write } from "./summaries.ts";

export interface Definitions {
  writes: readonly Access[];
  /** Commands that source something unknown after the latest certain write. */
  unresolvedSources: readonly Simple[];
  /** The scripts whose start reaches here with no certain write, so the value may come from the environment. */
  liveOnEntry: readonly Script[];
  /** There were too many writes to list. */
  overflowed: boolean;
}

function toDefinitions(writes: readonly Write[], liveOnEntry: readonly Script[]): Definitions {
  const unresolvedSources = writes.filter((write): write is Simple => !isAccess(write));
  return { writes: writes.filter(isAccess), unresolvedSources, liveOnEntry, overflowed: writes.length > MAX_WRITES };
}

/** The writes since the start of the node's own scope. `liveOnEntry` is empty if one of them is certain. */
export function definitionsInScope(db: Database, name: string, at: Node): Definitions {
  const { writes, kills } = flowIn(flowOf(db, name), scopeOf(at)).before(at);
  return toDefinitions(writes, kills ? [] : [scriptOf(at)]);
}

/** The writes whose value a variable may hold when `at` runs. */
export function definitionsAt(db: Database, name: string, at: Node): Definitions {
  const all = listedDefinitions(db, name, at);
  const listed = (all.liveOnEntry.length > 0 && sinceCertainWrite(db, all, at)) || all;
  return namesPastBound(scriptOf(at)).has(name) ? { ...listed, overflowed: true } : listed;
}

/** The `if` whose first branch holds a node, if its condition only compares variables. */
function comparisonAround(node: Node): { owner: Node; test: Statement } | undefined {
  const owner = enclosing(node, "if");
  const [test, other] = owner?.conditions[0]?.items ?? [];
  const primaries = primariesOf(conditionOf(test));
  const isPure = primaries.every(
    (each) => each.type === "binary" || (each.type === "unary" && /^-[nz]$/.test(each.operator)),
  );
  if (
    !owner ||
    !test ||
    other ||
    primaries.length === 0 ||
    !isPure ||
    /\$[(?!]|`|RANDOM|SECONDS| -(nt|ot|ef) /.test(textOf(test))
  )
    return undefined;
  return isWithin(node, owner.bodies[0] as Node) ? { owner, test } : undefined;
}

/** `if [ "$a" = 1 ]; then x=…; fi; …; if [ "$a" = 1 ]; then use "$x"; fi` sees nothing from before the first `if`. */
function sinceCertainWrite(db: Database, definitions: Definitions, at: Node): Definitions | undefined {
  const later = definitions.writes.length > 0 ? comparisonAround(at) : undefined;
  const isCertain = ({ node, writes }: Access): boolean => {
    const earlier =
      writes === "wholly" && node.parent?.parent?.parent?.type === "if" ? comparisonAround(node) : undefined;
    if (!earlier || !later || textOf(earlier.test) !== textOf(later.test) || !dominates(earlier.owner, later.owner))
      return false;
    const tested = descendants(later.test, "parameter").map(({ name }) => trackedName(name));
    return !tested.some((name) => writeBetween(db, name, earlier.test, later.test, true));
  };
  const write = later && definitions.writes.find(isCertain);
  if (!write) return undefined;
  const isAfter = (source: Simple): boolean =>
    scriptOf(source) !== scriptOf(at) || scopeOf(source) !== scopeOf(at) || source.start > write.node.start;
  return { ...definitions, liveOnEntry: [], unresolvedSources: definitions.unresolvedSources.filter(isAfter) };
}

/** Unknown for a name whose accesses through other variables are not all listed. */
const unlistedAccess = (name: string, at: Node): Answer => unknownAt(namesPastBound(scriptOf(at)).get(name));

function listedDefinitions(db: Database, name: string, at: Node): Definitions {
  const flow = flowOf(db, name);
  const { writes, kills } = flowIn(flow, scopeOf(at)).before(at);
  if (kills) return toDefinitions(writes, []);
  const inherited = inheritedBy(flow, scopeOf(at));
  return toDefinitions(
    writes.length === 0 ? inherited.writes : [...new Set([...writes, ...inherited.writes])],
    inherited.liveOnEntry,
  );
}

/** A read that may see the value which a variable has once `node` has run. */
export function readAfter(db: Database, name: string, node: Node): Answer {
  const flow = flowWithReads(db, name);
  const pending = new Set([node]);
  for (const from of pending) {
    const scope = scopeOf(from);
    const { read, escapes } = flowIn(flow, scope).readAfter(from);
    if (read) return read;
    if (!escapes || isLocalAt(name, from)) continue;
    const callers = callersOf(db, scope);
    for (const { command } of callers) pending.add(command);
    const late = unorderedRead(flow, scope);
    if (late) return late;
  }
  return readByTrap(flow, scriptOf(node)) ?? unlistedAccess(name, node);
}

const trapsAround = inClosure((script) => commandsNamed(script, "trap"));

const handlerCode = memo(({ words }: Simple): Script[] =>
  words.slice(1).flatMap((word) => codeFrom([word])?.script ?? []),
);

/** A handler may run before the next write, as at an `exit`. */
const readByTrap = query((flow: Flow, script: Script): Node | undefined => {
  const { db, name } = flow;
  const traps = trapsAround(db, script.root);
  const handlers = distinct(traps.map(scopeOf))
    .flatMap((setter) => callsFrom(db, setter))
    .filter(({ command }) => traps.includes(command))
    .flatMap(({ targets }) => targets);
  return (
    traps.find((trap) => handlerCode(trap).some((code) => accessesOf(code, name).some(({ reads }) => reads))) ??
    firstOf(handlers, (handler) => summaryOf(flow, handler).read)
  );
});

/** If `scope` has no known caller, a read in other code that has none. The two may run in any order. */
const unorderedRead = query((flow: Flow, scope: Scope): Node | undefined => {
  const { db } = flow;
  const hasNoKnownCaller =
    scope.type === "function" ? callersOf(db, scope).length === 0 : isOrphanLibrary(db, scriptOf(scope).path);
  const others = hasNoKnownCaller ? unorderedUsers(flow, scope) : [];
  return firstOf(
    others,
    (other) => other !== scope && callersOf(db, other).length === 0 && summaryOf(flow, other).read,
  );
});

/** A write to a variable that may happen while `node` runs, in it or in what it calls. */
export function writeDuring(db: Database, name: string, node: Node): Answer {
  return (
    firstOf(eventsIn(flowOf(db, name), node), (event) => event.writes.length > 0 && event.node) ??
    unlistedAccess(name, node)
  );
}

/** A read of a variable, from outside `node`'s own text, by something that `node` calls. */
export function readByCallee(db: Database, name: string, node: Node): Answer {
  return (
    firstOf(eventsIn(flowWithReads(db, name), node), ({ read, node: at }) => at.type === "simple" && read) ??
    unlistedAccess(name, node)
  );
}

const eventsIn = (flow: Flow, node: Node): Event<Write>[] => flowIn(flow, scopeOf(node)).eventsIn(node);

/**
 * A write that may come after `from` and before `to`, which lie in one scope.
 * `isRenewed` says that `from` runs again in each round of a loop that holds both.
 */
export function writeBetween(
  db: Database,
  name: string,
  from: Node,
  to: Node,
  isRenewed = dominates(from, to),
): Answer {
  const loop = loopsAround(to).findLast((around) => !isRenewed || !isWithin(from, around));
  const definitions = flowIn(flowOf(db, name), scopeOf(to));
  const start = Math.min(timeOf(from), loop?.start ?? Infinity);
  const end = loop?.end ?? timeOf(to);
  if (timeOf(to) < timeOf(from) && !loop) return undefined;
  return definitions.writtenBetween(start, end) ?? unlistedAccess(name, to);
}
