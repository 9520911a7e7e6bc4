/** The flow of one variable through each scope, where a call stands for a summary of what it does to the variable. */
import type { Node, Scope, Simple } from "#syntax";
import { distinct, firstOf } from "#util";
import type { Access } from "../bindings/access.ts";
import { isLocal, isLocalAt, localDeclarations } from "../bindings/accesses.ts";
import { callsFrom, type OutgoingCall } from "../calls/call-graph.ts";
import { deadEndsIn, returnsIn } from "../calls/exits.ts";
import { areMutuallyRecursive, unresolvedSourceFrom } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import {
  callsThatMayUse,
  firstOfCycle,
  type Flow,
  followedIn,
  freeAccessesFrom,
  mayUse,
  scopesUsingFrom,
} from "./free-names.ts";
import { type Effect, type Event, ReachingDefinitions } from "./reaching-definitions.ts";

/** A write in the repository, or a command that sources a file which is not in view. */
export type Write = Access | Simple;
export const isAccess = (write: Write): write is Access => "kind" in write;

interface Summary extends Effect<Write> {
  read: Node | undefined;
}

export const freeWritesIn = (flow: Flow, scope: Scope): Access[] =>
  followedIn(flow, scope).filter((access) => access.writes !== "no" && !isLocal(access));

/** What calling a scope does to the caller's variable. */
export function summaryOf(flow: Flow, scope: Scope): Summary {
  if (flow.name === "@" || mayUse(flow, scope) || localDeclarations(scope, flow.name).length > 0)
    return ownSummary(flow, scope);
  return (flow.isSetting ? emptySummary : summaryOfUnresolvedSources)(flow.db, scope);
}

const ownSummary = query((flow: Flow, scope: Scope): Summary => {
  const definitions = flowIn(flow, scope);
  const locals = localDeclarations(scope, flow.name);
  const read = flow.followsReads ? definitions.exposedRead : undefined;
  if (locals.length === 0) return { ...definitions.overall(returnsIn(scope)), read };
  return { writes: freeWritesIn(flow, scope), kills: false, read };
});

/** For a call that is part of a cycle: anything that it can reach, in any order. */
function roughSummary(flow: Flow, scope: Scope): Summary {
  const accesses = freeAccessesFrom(flow.db, flow.name, scope);
  return {
    writes: accesses.filter(({ writes }) => writes !== "no"),
    kills: false,
    read: accesses.find(({ reads }) => reads)?.node,
  };
}

function eventOfCall(flow: Flow, caller: Scope, { command, how, targets, unresolved }: OutgoingCall): Event<Write> {
  const summaries = targets.map((target) =>
    areMutuallyRecursive(flow.db, caller, target)
      ? recursiveSummary(flow, firstOfCycle(flow.db, target))
      : summaryOf(flow, target),
  );
  const writes =
    summaries.length === 1 ? (summaries[0]?.writes ?? []) : distinct(summaries.flatMap((summary) => summary.writes));
  return {
    node: command,
    writes: unresolved && !flow.isSetting ? [...writes, command] : writes,
    kills: (how === "direct" || (how === "source" && !unresolved)) && summaries.every(({ kills }) => kills),
    read: firstOf(summaries, ({ read }) => read),
  };
}

/** The commands of a scope that source a file which is not in view, themselves or through what they call. */
const unresolvedSourcesIn = query((db: Database, scope: Scope): Event<Write>[] =>
  callsFrom(db, scope).flatMap(({ command, targets, unresolved }) => {
    const source = unresolved ? command : firstOf(targets, (target) => unresolvedSourceFrom(db, target));
    return source ? [{ node: command, writes: [source], kills: false, read: undefined }] : [];
  }),
);

/** The summary for a call within a cycle. Each scope's own accesses are taken in order, so that restoring `IFS` counts. */
const recursiveSummary = query((flow: Flow, scope: Scope): Summary => {
  const own = scopesUsingFrom(flow, scope).map((touched) => {
    const definitions = newFlow(flow.db, touched, ownEvents(flow, touched));
    return localDeclarations(touched, flow.name).length > 0
      ? roughSummary(flow, touched)
      : { ...definitions.overall(returnsIn(touched)), read: definitions.exposedRead };
  });
  return { writes: own.flatMap(({ writes }) => writes), kills: false, read: firstOf(own, ({ read }) => read) };
});

function ownEvents(flow: Flow, scope: Scope): Event<Write>[] {
  return followedIn(flow, scope).map((access) => ({
    node: access.node,
    writes: access.writes === "no" ? [] : [access],
    kills: access.writes === "wholly",
    read: access.reads ? access.node : undefined,
  }));
}

const newFlow = (db: Database, scope: Scope, events: readonly Event<Write>[]): ReachingDefinitions<Write> =>
  new ReachingDefinitions(scope, events, deadEndsIn(db, scope));

/** For any name that a scope, and all that it calls, never touches. */
const emptyFlow = query((db: Database, scope: Scope) => newFlow(db, scope, []));
const flowOfUnresolvedSources = query((db: Database, scope: Scope) =>
  newFlow(db, scope, unresolvedSourcesIn(db, scope)),
);

const summaryFrom = (flowOf: typeof emptyFlow): ((db: Database, scope: Scope) => Summary) =>
  query((db: Database, scope: Scope) => ({ ...flowOf(db, scope).overall(returnsIn(scope)), read: undefined }));
const [emptySummary, summaryOfUnresolvedSources] = [summaryFrom(emptyFlow), summaryFrom(flowOfUnresolvedSources)];

export const flowIn = query((flow: Flow, scope: Scope): ReachingDefinitions<Write> => {
  const { db, name, isSetting } = flow;
  const own = ownEvents(flow, scope);
  if (name === "@") return newFlow(db, scope, own);
  const touching = callsThatMayUse(flow, scope);
  if (own.length + touching.length === 0) return (isSetting ? emptyFlow : flowOfUnresolvedSources)(db, scope);
  const touched = new Set<Node>(touching.map(({ command }) => command));
  // A file that some other function sources is taken to leave this one's locals alone.
  const mayOverride = ({ node, writes }: Event<Write>): boolean =>
    !touched.has(node) && (writes[0] === node || !isLocalAt(name, node));
  const unresolved = isSetting ? [] : unresolvedSourcesIn(db, scope).filter(mayOverride);
  return newFlow(db, scope, [...own, ...touching.map((call) => eventOfCall(flow, scope, call)), ...unresolved]);
});
