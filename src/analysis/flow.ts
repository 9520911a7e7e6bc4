/** Which writes of a variable may reach a place, and which reads may follow it, across functions and files. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple } from "../syntax/tree.ts";
import { isWithin } from "../syntax/walk.ts";
import { literal } from "../syntax/words.ts";
import { accessesOf, isLocal, isLocalAt, localDeclarations, type Access } from "./accesses.ts";
import { callersOf, callsFrom, functionsRunBy, reachOf, type OutgoingCall } from "./calls.ts";
import { commandsNamed, nameRunBy } from "./invocation.ts";
import { addTo, closure, firstOf, memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { familyOf, isCompletionFile, isLoose, loadersOf, relativesMentioning } from "./relatives.ts";
import { dominates, loopsAround, scopeOf, timeOf, type Scope } from "./scopes.ts";
import { MAX_WRITES, Timeline, type Effect, type Event } from "./timeline.ts";

/** A write in the repository, or a command that sources a file which is not in view. */
type Write = Access | Simple;
const isAccess = (write: Write): write is Access => "kind" in write;

export interface Reaching {
  writes: readonly Access[];
  /** Commands that source something unknown after the latest certain write. */
  unresolvedSources: readonly Simple[];
  /** The scripts from whose start a path arrives with no certain write, so that the environment shows through. */
  starts: readonly Script[];
  /** There were too many writes to list. */
  overflowed: boolean;
}

const returnsByScope = memo((script: Script): Map<Scope, Simple[]> => {
  const groups = new Map<Scope, Simple[]>();
  for (const command of commandsNamed(script, "return")) addTo(groups, scopeOf(command), command);
  return groups;
});
export const returnsIn = (scope: Scope): readonly Simple[] => returnsByScope(scriptOf(scope)).get(scope) ?? [];

/** Whether a command never comes back: `exit`, or a function that ends in one. */
export const endsShell = memoIn(
  (project: Project, node: Node): boolean => {
    if (nameRunBy(node) === "exit") return true;
    const definitions = functionsRunBy(project, node);
    const exits = (definition: Scope): boolean => {
      const last =
        definition.type === "function" && definition.body.type === "group"
          ? definition.body.body.items.at(-1)
          : undefined;
      return last !== undefined && returnsIn(definition).length === 0 && endsShell(project, last);
    };
    return definitions.length > 0 && definitions.every(exits);
  },
  () => false,
);

const accessesByScope = memoIn((script: Script, name: string): Map<Scope, Access[]> => {
  const groups = new Map<Scope, Access[]>();
  for (const access of accessesOf(script, name)) addTo(groups, access.scope, access);
  return groups;
});

export const accessesIn = (scope: Scope, name: string): readonly Access[] =>
  accessesByScope(scriptOf(scope), name).get(scope) ?? [];

/** The flow of one name through a project. */
class Flow {
  readonly answers: unknown[] = [];
  /** A shell option or `IFS`, which a file that is not in view is taken to leave alone. */
  readonly isSetting: boolean;

  constructor(
    readonly project: Project,
    readonly name: string,
    /** Most questions are about writes alone, and can pass over all the code that only reads. */
    readonly followsReads: boolean,
  ) {
    this.isSetting = name.startsWith("-") || name === "IFS";
  }

  follows({ writes }: Access): boolean {
    return this.followsReads || writes !== "no";
  }

  /** Accesses that are not to a local, in a scope and in all that it may run. */
  freeAccessesFrom(scope: Scope): Access[] {
    const { scopes, scripts } = reachOf(this.project, scope);
    return scripts.flatMap((script) => freeAccesses(script, this.name).filter((access) => scopes.has(access.scope)));
  }
}

const flowOf = memoIn((project: Project, name: string) => new Flow(project, name, false));
const flowWithReads = memoIn((project: Project, name: string) => new Flow(project, name, true));
const freeAccesses = memoIn((script: Script, name: string): Access[] =>
  accessesOf(script, name).filter((access) => !isLocal(access)),
);
const touches = memoIn((flow: Flow, scope: Scope): boolean => {
  const { scopes, scripts } = reachOf(flow.project, scope);
  return scripts.some((script) => scopesTouchedIn(flow, script).some((touched) => scopes.has(touched)));
});
const scopesTouchedIn = memoIn((flow: Flow, script: Script): Scope[] => [
  ...new Set(freeAccesses(script, flow.name).flatMap((access) => (flow.follows(access) ? [access.scope] : []))),
]);
const touchingScopes = memoIn((flow: Flow, scope: Scope): Scope[] => {
  const { scopes, scripts } = reachOf(flow.project, scope);
  return scripts.flatMap((script) => scopesTouchedIn(flow, script).filter((touched) => scopes.has(touched)));
});

export const freeAccessesFrom = (project: Project, name: string, scope: Scope): Access[] =>
  flowOf(project, name).freeAccessesFrom(scope);

interface Summary extends Effect<Write> {
  read: Node | undefined;
}

const freeWritesIn = (scope: Scope, name: string): Access[] =>
  accessesIn(scope, name).filter((access) => access.writes !== "no" && !isLocal(access));

/** What calling a scope does to the caller's variable. */
const summaryOf = memoIn((flow: Flow, scope: Scope): Summary => {
  const timeline = timelineOf(flow, scope);
  const locals = localDeclarations(scope, flow.name);
  const read = flow.followsReads ? timeline.exposedRead : undefined;
  if (locals.length === 0) return { ...timeline.overall(returnsIn(scope)), read };
  return {
    writes: freeWritesIn(scope, flow.name),
    complete: false,
    read,
  };
});

/** For a call that is part of a cycle: anything that it can reach, in any order. */
function roughSummary(flow: Flow, scope: Scope): Summary {
  const accesses = flow.freeAccessesFrom(scope);
  return {
    writes: accesses.filter(({ writes }) => writes !== "no"),
    complete: false,
    read: accesses.find(({ reads }) => reads)?.node,
  };
}

function eventOfCall(flow: Flow, caller: Scope, { command, how, targets, unresolved }: OutgoingCall): Event<Write> {
  const summaries = targets.map((target) =>
    reachOf(flow.project, target).scopes.has(caller) ? recursiveSummary(flow, target) : summaryOf(flow, target),
  );
  const writes =
    summaries.length === 1
      ? (summaries[0]?.writes ?? [])
      : [...new Set(summaries.flatMap((summary) => summary.writes))];
  return {
    node: command,
    writes: unresolved && !flow.isSetting ? [...writes, command] : writes,
    complete: (how === "direct" || (how === "source" && !unresolved)) && summaries.every(({ complete }) => complete),
    read: firstOf(summaries, ({ read }) => read),
  };
}

/** The commands of a scope that source a file which is not in view, themselves or through what they call. */
const openingsOf = memoIn((project: Project, scope: Scope): Event<Write>[] =>
  callsFrom(project, scope).flatMap(({ command, targets, unresolved }) => {
    const source = unresolved ? command : firstOf(targets, (target) => reachOf(project, target).unresolvedSource);
    return source ? [{ node: command, writes: [source], complete: false, read: undefined }] : [];
  }),
);

/** A scope's own accesses in their order, so that a recursive function which restores `IFS` is seen to. */
const recursiveSummary = memoIn((flow: Flow, scope: Scope): Summary => {
  const own = touchingScopes(flow, scope).map((touched) => {
    const timeline = newTimeline(flow.project, touched, ownEvents(flow, touched));
    return localDeclarations(touched, flow.name).length > 0
      ? roughSummary(flow, touched)
      : { ...timeline.overall(returnsIn(touched)), read: timeline.exposedRead };
  });
  return { writes: own.flatMap(({ writes }) => writes), complete: false, read: firstOf(own, ({ read }) => read) };
});

function ownEvents(flow: Flow, scope: Scope): Event<Write>[] {
  return accessesIn(scope, flow.name)
    .filter((access) => flow.follows(access))
    .map((access) => ({
      node: access.node,
      writes: access.writes === "no" ? [] : [access],
      complete: access.writes === "wholly",
      read: access.reads ? access.node : undefined,
    }));
}

const newTimeline = (project: Project, scope: Scope, events: readonly Event<Write>[]): Timeline<Write> =>
  new Timeline(scope, events, (node) => endsShell(project, node));

/** For any name that a scope, and all that it calls, never touches. */
const quietTimeline = memoIn((project: Project, scope: Scope) => newTimeline(project, scope, []));
const openTimeline = memoIn((project: Project, scope: Scope) =>
  newTimeline(project, scope, openingsOf(project, scope)),
);

const timelineOf = memoIn((flow: Flow, scope: Scope): Timeline<Write> => {
  const { project, name, isSetting } = flow;
  const own = ownEvents(flow, scope);
  if (name === "@") return newTimeline(project, scope, own);
  const calls = touches(flow, scope) || own.length > 0 ? callsFrom(project, scope) : [];
  const touching = calls.filter(({ targets }) => targets.some((target) => touches(flow, target)));
  if (own.length + touching.length === 0) return (isSetting ? quietTimeline : openTimeline)(project, scope);
  const touched = new Set<Node>(touching.map(({ command }) => command));
  // A file that some other function sources is taken to leave this one's locals alone.
  const mayOverride = ({ node, writes }: Event<Write>): boolean =>
    !touched.has(node) && (writes[0] === node || !isLocalAt(name, node));
  const openings = isSetting ? [] : openingsOf(project, scope).filter(mayOverride);
  return newTimeline(project, scope, [...own, ...touching.map((call) => eventOfCall(flow, scope, call)), ...openings]);
});

/** The scopes of other code that touch a name and may run before or after this scope, in no known order. */
function strangersOf(flow: Flow, scope: Scope): Scope[] {
  const { project, name, isSetting } = flow;
  const script = scriptOf(scope);
  const isolated = isSetting || isCompletionFile(script);
  if (scope.type !== "function" && isolated) return [];
  const scripts = isolated
    ? [...familyOf(project, script.path)].map((path) => project.script(path))
    : relativesMentioning(project, script.path, name);
  const scopes = scripts.flatMap((other) => scopesTouchedIn(flow, other));
  return [...new Set(isCompletionFile(script) ? scopes.filter(({ type }) => type !== "function") : scopes)];
}

/** Where calls of these scopes begin. One function may change a setting and count on its caller to restore it. */
function outermostCallers(project: Project, scopes: readonly Scope[]): Scope[] {
  const directCallers = (scope: Scope): Scope[] =>
    callersOf(project, scope).flatMap(({ command, how }) => (how === "direct" ? [scopeOf(command)] : []));
  const isEntered = (scope: Scope): boolean => directCallers(scope).every((caller) => caller === scope);
  return [...closure(scopes, directCallers)].filter(isEntered);
}

/** Whether a file sources something before it sets a variable, which then overrides whatever that gave. */
function isSourcedFirst(source: Simple, name: string): boolean {
  return accessesIn(scopeOf(source), name).some(({ writes, node }) => writes === "wholly" && dominates(source, node));
}

interface Entry {
  writes: Write[];
  starts: Script[];
  /** Scopes whose own entry state flows into this one. */
  inherits: Scope[];
}

/** One step up from the start of a scope: what its callers have written, and whose starts show through. */
const entryOf = memoIn((flow: Flow, scope: Scope): Entry => {
  const { project, name } = flow;
  const script = scriptOf(scope);
  const entry: Entry = { writes: [], starts: [], inherits: [] };
  const callers = callersOf(project, scope);
  const isFloating =
    scope.type === "function" ? callers.every(({ how }) => how === "passed") : isLoose(project, script.path);
  const loaders = isFloating && scope.type !== "function" ? loadersOf(project, script.path) : [];
  for (const command of [...callers.map((call) => call.command), ...loaders]) {
    const prefix = accessesIn(scopeOf(command), name).find(
      ({ kind, node }) => kind === "prefix" && node.parent === command,
    );
    const effect = prefix ? { writes: [prefix], complete: true } : timelineOf(flow, scopeOf(command)).before(command);
    entry.writes.push(...effect.writes);
    if (!effect.complete) entry.inherits.push(scopeOf(command));
  }
  const isHandler = callers.some(({ command }) => nameRunBy(command) === "trap");
  const lateSource = isHandler && !flow.isSetting ? reachOf(project, script.root).unresolvedSource : undefined;
  if (lateSource && !isSourcedFirst(lateSource, name)) entry.writes.push(lateSource);
  if (isFloating || isHandler) {
    const strangers = strangersOf(flow, scope);
    for (const stranger of flow.isSetting && isFloating ? outermostCallers(project, strangers) : strangers) {
      if (stranger === scope && scope.type !== "function") continue;
      // A function that restores a setting leaves no trace, which only the order of its writes shows.
      entry.writes.push(...(flow.isSetting ? summaryOf(flow, stranger).writes : freeWritesIn(stranger, name)));
    }
  }
  if (scope.type !== "function") {
    if (callers.length === 0 || project.file(script.path)?.executable) entry.starts.push(script);
  } else if (callers.length === 0 && !summaryOf(flow, script.root).complete) entry.inherits.push(script.root);
  return entry;
});

/** Past this many scopes above a place, the order of their writes is no longer worked out. */
const MAX_CALLERS = 60;

const callingScopes = memoIn((project: Project, scope: Scope): Scope[] => [
  ...new Set(callersOf(project, scope).map(({ command }) => scopeOf(command))),
]);
const scopesAbove = memoIn((project: Project, scope: Scope): Set<Scope> =>
  closure([scope], (below) => callingScopes(project, below)),
);

function anyWriteBefore({ project, name }: Flow, scope: Scope): { writes: Write[]; starts: Script[] } {
  const script = scriptOf(scope);
  const mayBeSeen = (access: Access): boolean =>
    (access.writes !== "no" || access.kind === "prefix") &&
    (!isLocal(access) || scopesAbove(project, scope).has(access.scope));
  const writes = relativesMentioning(project, script.path, name).flatMap((other) =>
    accessesOf(other, name).filter(mayBeSeen),
  );
  const source = firstOf(
    familyOf(project, script.path),
    (path) => reachOf(project, project.script(path).root).unresolvedSource,
  );
  return { writes: source ? [...writes, source] : writes, starts: [script] };
}

const inheritedBy = memoIn((flow: Flow, scope: Scope): { writes: Write[]; starts: Script[] } => {
  const scopes = new Set([scope]);
  const writes = new Set<Write>();
  const starts: Script[] = [];
  for (const current of scopes) {
    const isCrowded = scopes.size + callingScopes(flow.project, current).length > MAX_CALLERS;
    if (isCrowded && !flow.isSetting) return anyWriteBefore(flow, scope);
    const entry = entryOf(flow, current);
    for (const write of entry.writes) writes.add(write);
    for (const above of entry.inherits) scopes.add(above);
    starts.push(...entry.starts);
    if (writes.size > MAX_WRITES) break;
  }
  return { writes: [...writes], starts };
});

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
