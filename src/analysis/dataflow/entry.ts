/** What a variable may hold when a scope begins, from its callers and from code that runs at no known time. */
import { compareNodes, dominates, nameRunBy, type Scope, scopeOf, type Script, scriptOf, type Simple } from "#syntax";
import { closure, distinct, memoBy } from "#util";
import type { Access } from "../bindings/access.ts";
import { accessesIn, accessesOf, isLocal } from "../bindings/accesses.ts";
import { callersOf, directCallsOf } from "../calls/call-graph.ts";
import { unresolvedSourceFrom } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { query } from "../db/store.ts";
import { isCompletionFile } from "../heuristics/file-purpose.ts";
import { isOrphanLibrary, loadersOf } from "../sources/orphan-libraries.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import { closureScripts, inClosure } from "../sources/source-closure.ts";
import { type Flow, scopesUsingIn } from "./free-names.ts";
import { MAX_WRITES } from "./reaching-definitions.ts";
import { flowIn, freeWritesIn, summaryOf, type Write } from "./summaries.ts";

/** The scopes of other code that touch a name and may run before or after this scope, in no known order. */
export function unorderedUsers(flow: Flow, scope: Scope): Scope[] {
  const { db, name, isSetting } = flow;
  const script = scriptOf(scope);
  const isolated = isSetting || isCompletionFile(script);
  if (scope.type !== "function" && isolated) return [];
  const scripts = isolated ? closureScripts(db, scope) : scriptsMentioning(db, name, scope);
  const scopes = scripts.flatMap((other) => scopesUsingIn(flow, other));
  return isCompletionFile(script) ? scopes.filter(({ type }) => type !== "function") : scopes;
}

const directlyCallingScopes = query((db: Database, scope: Scope): Scope[] =>
  distinct(directCallsOf(db, scope).map(scopeOf)),
);

/** The outermost direct callers. A helper may change `IFS` and leave its caller to restore it, so only these count. */
function outermostCallers(db: Database, scopes: readonly Scope[]): Scope[] {
  const directCallers = (scope: Scope): Scope[] => directlyCallingScopes(db, scope);
  const isEntered = (scope: Scope): boolean => directCallers(scope).every((caller) => caller === scope);
  return [...closure(scopes, directCallers)].filter(isEntered);
}

/** Whether the variable is assigned after `source`, overriding what that file set: `. "$conf"; x=1`. */
function isSourcedFirst(source: Simple, name: string): boolean {
  return accessesIn(scopeOf(source), name).some(({ writes, node }) => writes === "wholly" && dominates(source, node));
}

interface Inherited {
  writes: Write[];
  /** The scripts whose start reaches here with no certain write. */
  liveOnEntry: Script[];
}

interface ScopeEntry extends Inherited {
  /** Scopes whose own entry state flows into this one. */
  inherits: Scope[];
}

/** What a scope's immediate callers write before the call, and which of them may pass on an inherited value. */
const entryOf = query((flow: Flow, scope: Scope): ScopeEntry => {
  const { db, name } = flow;
  const script = scriptOf(scope);
  const entry: ScopeEntry = { writes: [], liveOnEntry: [], inherits: [] };
  const callers = callersOf(db, scope);
  const hasNoKnownCaller =
    scope.type === "function" ? callers.every(({ how }) => how === "passed") : isOrphanLibrary(db, script.path);
  const loaders = hasNoKnownCaller && scope.type !== "function" ? loadersOf(db, script.path) : [];
  let lastWrites: readonly Write[] = [];
  for (const command of [...callers.map((call) => call.command), ...loaders]) {
    const prefix = command.assignments.some((assignment) => assignment.name === name)
      ? accessesIn(scopeOf(command), name).find(({ kind, node }) => kind === "prefix" && node.parent === command)
      : undefined;
    const effect = prefix ? { writes: [prefix], kills: true } : flowIn(flow, scopeOf(command)).before(command);
    // Consecutive calls mostly see the same writes, so add them once.
    if (effect.writes !== lastWrites) entry.writes.push(...(lastWrites = effect.writes));
    if (!effect.kills && entry.inherits.at(-1) !== scopeOf(command)) entry.inherits.push(scopeOf(command));
  }
  const isHandler = callers.some(({ command }) => nameRunBy(command) === "trap");
  const lateSource = isHandler && !flow.isSetting ? unresolvedSourceFrom(db, script.root) : undefined;
  if (lateSource && !isSourcedFirst(lateSource, name)) entry.writes.push(lateSource);
  if (hasNoKnownCaller || isHandler) {
    const others = unorderedUsers(flow, scope);
    for (const other of flow.isSetting && hasNoKnownCaller ? outermostCallers(db, others) : others) {
      if (other === scope && scope.type !== "function") continue;
      // For a setting, take only the writes live at exit: `set +e; cmd; set -e` does not leave it off.
      entry.writes.push(...(flow.isSetting ? summaryOf(flow, other).writes : freeWritesIn(flow, other)));
    }
  }
  if (scope.type !== "function") {
    if (callers.length === 0 || db.file(script.path)?.executable) entry.liveOnEntry.push(script);
  } else if (callers.length === 0 && !summaryOf(flow, script.root).kills) entry.inherits.push(script.root);
  return entry;
});

/** With more direct and indirect callers than this, order is ignored and any write is taken to reach. */
export const MAX_CALLERS = 60;

const callingScopes = query((db: Database, scope: Scope): Scope[] => [
  ...new Set(callersOf(db, scope).map(({ command }) => scopeOf(command))),
]);
const scopesAbove = query((db: Database, scope: Scope): Set<Scope> =>
  closure([scope], (below) => callingScopes(db, below)),
);

const givingValues = memoBy((script: Script, name: string): { access: Access; local: boolean }[] =>
  accessesOf(script, name)
    .filter(({ writes, kind }) => writes !== "no" || kind === "prefix")
    .map((access) => ({ access, local: isLocal(access) })),
);

const unresolvedSourcesAround = inClosure((script, db) => unresolvedSourceFrom(db, script.root) ?? []);

function anyWriteBefore({ db, name }: Flow, scope: Scope): Inherited {
  const script = scriptOf(scope);
  const writes: Write[] = [];
  for (const other of scriptsMentioning(db, name, scope))
    for (const { access, local } of givingValues(other, name))
      if (!local || scopesAbove(db, scope).has(access.scope)) writes.push(access);
  const [source] = unresolvedSourcesAround(db, scope);
  return { writes: source ? [...writes, source] : writes, liveOnEntry: [script] };
}

function inheritedInOrder(flow: Flow, scope: Scope): Inherited {
  const scopes = new Set([scope]);
  const writes = new Set<Write>();
  const liveOnEntry: Script[] = [];
  for (const current of scopes) {
    if (scopes.size + callingScopes(flow.db, current).length > MAX_CALLERS) return anyWriteBefore(flow, scope);
    const entry = entryOf(flow, current);
    for (const write of entry.writes) writes.add(write);
    for (const above of entry.inherits) scopes.add(above);
    liveOnEntry.push(...entry.liveOnEntry);
    if (writes.size > MAX_WRITES) break;
  }
  return { writes: [...writes], liveOnEntry };
}

const INHERITANCE = new Graph((flow: Flow, scope: Scope) => entryOf(flow, scope).inherits, compareNodes);

/** Nearly every site asks about options or `IFS`, so these have no `MAX_CALLERS` and are cached per component. */
const inheritedSetting: (flow: Flow, scope: Scope) => Inherited = INHERITANCE.summary((flow, { members, exits }) => {
  const all = [...members.map((scope) => entryOf(flow, scope)), ...exits.map((above) => inheritedSetting(flow, above))];
  const parts = distinct(all).filter(({ writes, liveOnEntry }) => writes.length + liveOnEntry.length > 0);
  if (parts.length === 1) return parts[0] as Inherited;
  const writes = distinct(parts.flatMap((part) => part.writes)).slice(0, MAX_WRITES + 1);
  return { writes, liveOnEntry: distinct(parts.flatMap((part) => part.liveOnEntry)) };
});

/** What a variable may hold when a scope begins. */
export const inheritedBy = query((flow: Flow, scope: Scope) =>
  (flow.isSetting ? inheritedSetting : inheritedInOrder)(flow, scope),
);
