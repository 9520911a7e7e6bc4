/** The timeline of one name in each scope, with calls standing for what they do to it. */
import { groupBy } from "../../syntax/groups.ts";
import { scriptOf, type Script } from "../../syntax/script.ts";
import type { Node, Simple } from "../../syntax/tree.ts";
import { accessesOf, isLocal, isLocalAt, localDeclarations, writesOf, type Access } from "../accesses.ts";
import { callsFrom, type OutgoingCall } from "../calls.ts";
import { reachOf } from "../reach.ts";
import { firstOf, memoIn } from "../memo.ts";
import type { Project } from "../project.ts";
import type { Scope } from "../scopes.ts";
import { Timeline, type Effect, type Event } from "./timeline.ts";
import { returnsIn, endsShell } from "../exits.ts";

/** A write in the repository, or a command that sources a file which is not in view. */
export type Write = Access | Simple;
export const isAccess = (write: Write): write is Access => "kind" in write;

/** The flow of one name through a project. */
export class Flow {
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

  /** The accesses that it follows in a script, in order of position. */
  accessesIn(script: Script): readonly Access[] {
    return (this.followsReads ? accessesOf : writesOf)(script, this.name);
  }

  /** Accesses that are not to a local, in a scope and in all that it may run. */
  freeAccessesFrom(scope: Scope): Access[] {
    const { scopes, scripts } = reachOf(this.project, scope);
    return scripts.flatMap((script) => freeAccesses(script, this.name).filter((access) => scopes.has(access.scope)));
  }
}

export const flowOf = memoIn((project: Project, name: string) => new Flow(project, name, false));
export const flowWithReads = memoIn((project: Project, name: string) => new Flow(project, name, true));
const freeAccesses = memoIn((script: Script, name: string): Access[] =>
  accessesOf(script, name).filter((access) => !isLocal(access)),
);

const NOTHING_FOLLOWED = { byScope: new Map<Scope, Access[]>(), touched: [] };

/** What a flow follows in one script. */
const followedIn = memoIn(
  (flow: Flow, script: Script): { byScope: ReadonlyMap<Scope, Access[]>; touched: readonly Scope[] } => {
    const accesses = flow.accessesIn(script);
    if (accesses.length === 0) return NOTHING_FOLLOWED;
    return {
      byScope: groupBy(accesses, ({ scope }) => scope),
      touched: [...new Set(accesses.filter((access) => !isLocal(access)).map(({ scope }) => scope))],
    };
  },
);

/** The scopes of a script in which the flow follows an access that is not to a local. */
export const scopesTouchedIn = (flow: Flow, script: Script): readonly Scope[] => followedIn(flow, script).touched;

const followedInScope = (flow: Flow, scope: Scope): readonly Access[] =>
  followedIn(flow, scriptOf(scope)).byScope.get(scope) ?? [];

const touches = memoIn((flow: Flow, scope: Scope): boolean => {
  const { scopes, scripts } = reachOf(flow.project, scope);
  for (const script of scripts)
    for (const touched of scopesTouchedIn(flow, script)) if (scopes.has(touched)) return true;
  return false;
});
const touchingScopes = memoIn((flow: Flow, scope: Scope): Scope[] => {
  const { scopes, scripts } = reachOf(flow.project, scope);
  return scripts.flatMap((script) => scopesTouchedIn(flow, script).filter((touched) => scopes.has(touched)));
});

interface Summary extends Effect<Write> {
  read: Node | undefined;
}

export const freeWritesIn = (flow: Flow, scope: Scope): Access[] =>
  followedInScope(flow, scope).filter((access) => access.writes !== "no" && !isLocal(access));

/** What calling a scope does to the caller's variable. */
export const summaryOf = memoIn((flow: Flow, scope: Scope): Summary => {
  const timeline = timelineOf(flow, scope);
  const locals = localDeclarations(scope, flow.name);
  const read = flow.followsReads ? timeline.exposedRead : undefined;
  if (locals.length === 0) return { ...timeline.overall(returnsIn(scope)), read };
  return {
    writes: freeWritesIn(flow, scope),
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
  return followedInScope(flow, scope).map((access) => ({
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

export const timelineOf = memoIn((flow: Flow, scope: Scope): Timeline<Write> => {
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
