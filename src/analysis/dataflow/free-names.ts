/**
 * Which variables a call may use, other than its own locals: the mod/ref summary of a function. It lets the flow of one
 * variable pass over the calls that have nothing to do with it.
 */
import { type Scope, type Script, scriptOf } from "#syntax";
import { addTo, closure, distinct, groupBy, memo, memoBy } from "#util";
import type { Access } from "../bindings/access.ts";
import {
  accessesIn,
  accessesOf,
  allAccessesIn,
  isLocal,
  writesIn,
  writesInScope,
  writesOf,
} from "../bindings/accesses.ts";
import { CALL_GRAPH, callsFrom, type OutgoingCall } from "../calls/call-graph.ts";
import { areMutuallyRecursive } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";

/** The variable whose flow is being followed. */
export interface Flow {
  readonly db: Database;
  readonly name: string;
  /** Most questions are about writes alone, and can pass over all the code that only reads. */
  readonly followsReads: boolean;
  /** A shell option or `IFS`. A sourced file that cannot be found is assumed not to change these. */
  readonly isSetting: boolean;
}

const flows = (followsReads: boolean): ((db: Database, name: string) => Flow) =>
  memoBy((db: Database, name: string) => ({
    db,
    name,
    followsReads,
    isSetting: name.startsWith("-") || name === "IFS",
  }));
export const flowOf = flows(false);
export const flowWithReads = flows(true);

/** The accesses that a flow follows in a scope's own text, in order of position. */
export function followedIn({ name, followsReads }: Flow, scope: Scope): readonly Access[] {
  return followsReads ? accessesIn(scope, name) : writesInScope(scope, name);
}

/** The scopes of a script in which the flow follows an access that is not to a local. */
export function scopesUsingIn({ name, followsReads }: Flow, script: Script): Scope[] {
  const accesses = (followsReads ? accessesOf : writesOf)(script, name);
  return distinct(accesses.filter((access) => !isLocal(access)).map(({ scope }) => scope));
}

/** Past this many names, a summary is not kept, and each name is looked for in the callees. The answer is the same. */
export const MAX_FREE_NAMES = 1000;

function summaries(
  accessesFor: (script: Script) => readonly Access[],
): (db: Database, scope: Scope) => ReadonlySet<string> | undefined {
  const freeIn = memo((script: Script) =>
    groupBy(
      accessesFor(script).filter((access) => !isLocal(access)),
      ({ scope }) => scope,
    ),
  );
  const summaryOf: ReturnType<typeof summaries> = CALL_GRAPH.summary((db, { members, exits }) => {
    const parts = distinct(exits.map((callee) => summaryOf(db, callee)));
    if (!parts.every((part) => part !== undefined)) return undefined;
    const [largest = new Set<string>(), ...others] = parts.sort((a, b) => b.size - a.size);
    const own = members.flatMap((scope) => freeIn(scriptOf(scope)).get(scope) ?? []).map(({ name }) => name);
    const added = [...own, ...others.flatMap((part) => [...part])].filter((name) => !largest.has(name));
    const names = added.length === 0 ? largest : new Set([...largest, ...added]);
    return names.size > MAX_FREE_NAMES ? undefined : names;
  });
  return summaryOf;
}

const namesWrittenFrom = summaries(writesIn);
const namesUsedFrom = summaries(allAccessesIn);

const namesFrom = ({ db, followsReads }: Flow, scope: Scope): ReadonlySet<string> | undefined =>
  (followsReads ? namesUsedFrom : namesWrittenFrom)(db, scope);

/** Maps each name to the indexes of the calls that may use it. Calls with no summary are under `undefined`. */
function callIndex(summaryOf: typeof namesUsedFrom): (db: Database, scope: Scope) => Map<string | undefined, number[]> {
  return query((db: Database, scope: Scope) => {
    const index = new Map<string | undefined, number[]>();
    for (const [position, { targets }] of callsFrom(db, scope).entries())
      for (const target of targets)
        for (const name of summaryOf(db, target) ?? [undefined]) addTo(index, name, position);
    return index;
  });
}

const [callsWriting, callsUsing] = [callIndex(namesWrittenFrom), callIndex(namesUsedFrom)];

/** The calls of a scope that have the name in a summary, or that lack a summary. In order. */
function candidateCalls({ db, name, followsReads }: Flow, scope: Scope): OutgoingCall[] {
  const index = (followsReads ? callsUsing : callsWriting)(db, scope);
  const positions = distinct([...(index.get(name) ?? []), ...(index.get(undefined) ?? [])]).sort((a, b) => a - b);
  return positions.map((position) => callsFrom(db, scope)[position] as OutgoingCall);
}

/** The calls of a scope that may use the variable. */
export const callsThatMayUse = (flow: Flow, scope: Scope): OutgoingCall[] =>
  candidateCalls(flow, scope).filter(({ targets }) => targets.some((target) => mayUse(flow, target)));

const isUsedWithoutSummary = query((flow: Flow, first: Scope): boolean => {
  const { members } = CALL_GRAPH.componentOf(flow.db, first);
  const isUsedBy = (callee: Scope): boolean => !areMutuallyRecursive(flow.db, first, callee) && mayUse(flow, callee);
  return members.some(
    (scope) =>
      followedIn(flow, scope).some((access) => !isLocal(access)) ||
      candidateCalls(flow, scope).some(({ targets }) => targets.some(isUsedBy)),
  );
});

/** Whether running a scope may use the caller's variable. */
export function mayUse(flow: Flow, scope: Scope): boolean {
  return namesFrom(flow, scope)?.has(flow.name) ?? isUsedWithoutSummary(flow, firstOfCycle(flow.db, scope));
}

/** The scopes of a cycle all reach the same code, so the first stands for them all. */
export const firstOfCycle = (db: Database, scope: Scope): Scope => CALL_GRAPH.componentOf(db, scope).members[0];

const usersFrom = query((flow: Flow, first: Scope): Scope[] => {
  const reached = closure([first], (caller) => calleesThatMayUse(flow, caller));
  return distinct([...reached].map(scriptOf)).flatMap((script) =>
    scopesUsingIn(flow, script).filter((user) => reached.has(user)),
  );
});

const calleesThatMayUse = query((flow: Flow, caller: Scope): Scope[] =>
  distinct(callsThatMayUse(flow, caller).flatMap(({ targets }) => targets)).filter((callee) => mayUse(flow, callee)),
);

/** Of `scope` and all that it may call, those with a non-local access to the variable. By file and position. */
export const scopesUsingFrom = (flow: Flow, scope: Scope): Scope[] =>
  mayUse(flow, scope) ? usersFrom(flow, firstOfCycle(flow.db, scope)) : [];

/** The accesses of the caller's variable, in a scope and in all that it may run. */
export function freeAccessesFrom(db: Database, name: string, scope: Scope): Access[] {
  const users = scopesUsingFrom(flowWithReads(db, name), scope);
  return users.flatMap((user) => accessesIn(user, name).filter((access) => !isLocal(access)));
}
