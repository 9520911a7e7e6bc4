/** Which writes of a variable may reach a place, and which reads may follow it, across functions and files. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple } from "../syntax/tree.ts";
import { isWithin } from "../syntax/walk.ts";
import { literal } from "../syntax/words.ts";
import { isLocalAt, type Access } from "./accesses.ts";
import { callersOf, callsFrom } from "./calls.ts";
import { commandsNamed } from "./invocation.ts";
import { firstOf, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { isLoose } from "./relatives.ts";
import { dominates, loopsAround, scopeOf, timeOf, type Scope } from "./scopes.ts";
import { MAX_WRITES, type Event } from "./flow/timeline.ts";
import { type Write, isAccess, type Flow, flowOf, flowWithReads, summaryOf, timelineOf } from "./flow/summaries.ts";
import { strangersOf, inheritedBy } from "./flow/entry.ts";

export interface Reaching {
  writes: readonly Access[];
  /** Commands that source something unknown after the latest certain write. */
  unresolvedSources: readonly Simple[];
  /** The scripts from whose start a path arrives with no certain write, so that the environment shows through. */
  starts: readonly Script[];
  /** There were too many writes to list. */
  overflowed: boolean;
}

function toReaching(writes: readonly Write[], starts: readonly Script[]): Reaching {
  const unresolvedSources = writes.filter((write): write is Simple => !isAccess(write));
  return { writes: writes.filter(isAccess), unresolvedSources, starts, overflowed: writes.length > MAX_WRITES };
}

/** The writes since the start of the node's own scope. `starts` is empty if one of them is certain. */
export function reachingInScope(project: Project, name: string, at: Node): Reaching {
  const { writes, complete } = timelineOf(flowOf(project, name), scopeOf(at)).before(at);
  return toReaching(writes, complete ? [] : [scriptOf(at)]);
}

/** The writes whose value a variable may hold when `at` runs. */
export function reaching(project: Project, name: string, at: Node): Reaching {
  const flow = flowOf(project, name);
  const { writes, complete } = timelineOf(flow, scopeOf(at)).before(at);
  if (complete) return toReaching(writes, []);
  const inherited = inheritedBy(flow, scopeOf(at));
  return toReaching(
    writes.length === 0 ? inherited.writes : [...new Set([...writes, ...inherited.writes])],
    inherited.starts,
  );
}

/** A read that may see the value which a variable has once `node` has run. */
export function readAfter(project: Project, name: string, node: Node): Node | undefined {
  const flow = flowWithReads(project, name);
  const pending = new Set([node]);
  for (const from of pending) {
    const scope = scopeOf(from);
    const { read, escapes } = timelineOf(flow, scope).readAfter(from);
    if (read) return read;
    if (!escapes || isLocalAt(name, from)) continue;
    const callers = callersOf(project, scope);
    for (const { command } of callers) pending.add(command);
    const late = readByStranger(flow, scope);
    if (late) return late;
  }
  return undefined;
}

/** A read by code that runs at no known time: a trap, or whatever loads a loose file or calls an uncalled function. */
const readByStranger = memoIn((flow: Flow, scope: Scope): Node | undefined => {
  const { project, name } = flow;
  const script = scriptOf(scope);
  const isFloating = scope.type === "function" ? callersOf(project, scope).length === 0 : isLoose(project, script.path);
  const traps = commandsNamed(script, "trap");
  const inTrap = traps.find((trap) =>
    trap.words.some((word) => new RegExp(`\\$\\{?${name}\\b`).test(literal(word) ?? "")),
  );
  const handlers = callsFrom(project, script.root)
    .filter(({ command }) => traps.includes(command))
    .flatMap(({ targets }) => targets);
  const strangers = isFloating
    ? strangersOf(flow, scope).filter((other) => other !== scope && callersOf(project, other).length === 0)
    : [];
  return inTrap ?? firstOf([...handlers, ...strangers], (other) => summaryOf(flow, other).read);
});

/** A write to a variable that may happen while `node` runs, in it or in what it calls. */
export function writeDuring(project: Project, name: string, node: Node): Node | undefined {
  return firstOf(eventsIn(flowOf(project, name), node), (event) => event.writes.length > 0 && event.node);
}

/** A read of a variable, from outside `node`'s own text, by something that `node` calls. */
export function readByCallee(project: Project, name: string, node: Node): Node | undefined {
  return firstOf(eventsIn(flowWithReads(project, name), node), ({ read, node: at }) => at.type === "simple" && read);
}

const eventsIn = (flow: Flow, node: Node): Event<Write>[] => timelineOf(flow, scopeOf(node)).eventsIn(node);

/**
 * A write that may come after `from` and before `to`, which lie in one scope.
 * `isRenewed` says that `from` runs again in each round of a loop that holds both.
 */
export function writeBetween(
  project: Project,
  name: string,
  from: Node,
  to: Node,
  isRenewed = dominates(from, to),
): Node | undefined {
  const loop = loopsAround(to).findLast((around) => !isRenewed || !isWithin(from, around));
  const timeline = timelineOf(flowOf(project, name), scopeOf(to));
  const start = Math.min(timeOf(from), loop?.start ?? Infinity);
  const end = loop?.end ?? timeOf(to);
  if (timeOf(to) < timeOf(from) && !loop) return undefined;
  return timeline.writtenBetween(start, end);
}

/** Accesses that are not to a local, in a scope and in all that it may run. */
export const freeAccessesFrom = (project: Project, name: string, scope: Scope): Access[] =>
  flowOf(project, name).freeAccessesFrom(scope);
