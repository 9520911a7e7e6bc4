/**
 * Which accesses of a name are to one variable, under Bash's dynamic scoping and across files.
 *
 * A name is bound in each function that declares it local, and among the globals of each file. An access may be to
 * several of these bindings, depending on the caller. Bindings that share an access, or pass a value from one file to
 * another, are merged. Each merged group is one variable.
 */
import { type Assignment, compareNodes, type Node, type Scope, scopeOf, type Script, scriptOf } from "#syntax";
import { addTo, closure, distinct, memoBy } from "#util";
import { calleesOf, callersOf } from "../calls/call-graph.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import { freeAccessesFrom } from "../dataflow/free-names.ts";
import type { Database } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { type NameKey, nameKey } from "../db/name-key.ts";
import { lazy, query } from "../db/store.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import type { Access } from "./access.ts";
import { accessesIn, accessesOf, isLocal, isLocalAt, localDeclarations } from "./accesses.ts";

export interface Variable {
  name: string;
  /** In order of file and position. */
  accesses: Access[];
  /** The files that hold them. */
  scripts: Script[];
  /** It is only ever a local. */
  isLocal: boolean;
}

/** A binding is known by its scope: the function, or the file's top level. */
type Binding = Scope;

/** The bindings that the name may have in a scope which does not declare it: callers' locals, and the globals. */
const inheritedBindings = query(({ db, name }: NameKey, scope: Scope): Set<Binding> => {
  const found = new Set<Binding>();
  closure([scope], (current) => {
    const callers = callersOf(db, current).map(({ command }) => command);
    if (current.type !== "function" || callers.length === 0) found.add(scriptOf(scope).root);
    for (const command of callers)
      if (localDeclarations(scopeOf(command), name).length > 0) found.add(scopeOf(command));
    return callers.filter((command) => !isLocalAt(name, command)).map(scopeOf);
  });
  return found;
});

/** In `local x=$x`, the `$x` is the caller's. */
const isInitialiser = (node: Node, local: Access): boolean => node.end <= (local.node.parent?.end ?? 0);

/** Whether the name may be a local of the node's own function. */
function mayBeOwnLocal(name: string, node: Node): boolean {
  return (
    isLocalAt(name, node) ||
    localDeclarations(scopeOf(node), name).some((local) => local.node.start < node.start && !isInitialiser(node, local))
  );
}

function mayBeBoundIn(key: NameKey, node: Node, binding: Binding): boolean {
  if (scopeOf(node) === binding && mayBeOwnLocal(key.name, node)) return true;
  return !isLocalAt(key.name, node) && inheritedBindings(key, scopeOf(node)).has(binding);
}

/** The bindings that the name may have at any of these nodes. */
function bindingsAt(key: NameKey, nodes: readonly Node[]): Binding[] {
  const own = nodes.filter((node) => mayBeOwnLocal(key.name, node)).map(scopeOf);
  const inheriting = distinct(nodes.filter((node) => !isLocalAt(key.name, node)).map(scopeOf));
  const all = new Set(own);
  for (const scope of inheriting) for (const binding of inheritedBindings(key, scope)) all.add(binding);
  return [...all];
}

const accessesTo = query((key: NameKey, binding: Binding): Access[] => {
  const { db, name } = key;
  const candidates =
    binding.type === "function"
      ? [
          ...accessesIn(binding, name),
          ...calleesOf(db, binding).flatMap((callee) => freeAccessesFrom(db, name, callee)),
        ]
      : accessesOf(scriptOf(binding), name).filter((access) => !isLocal(access));
  return distinct(candidates).filter(({ node }) => mayBeBoundIn(key, node, binding));
});

/** The scripts with a write to the global that may reach a read in `script`. */
const suppliersOf = query(({ db, name }: NameKey, script: Script): Set<Script> => {
  const seeing = accessesOf(script, name).filter(
    (access) => !isLocal(access) && (access.reads || access.writes === "partly" || access.kind === "declare"),
  );
  const writes = seeing.flatMap(({ node }) => definitionsAt(db, name, node).writes);
  return new Set(writes.filter((write) => !isLocal(write)).map((write) => scriptOf(write.node)));
});

/** Among the scripts that mention the name: who reads what each writes, and which give the global an attribute. */
const sharingAmong = memoBy((scripts: readonly Script[], key: NameKey) =>
  lazy(scripts, () => {
    const readers = new Map<Script, Script[]>();
    for (const script of scripts) for (const supplier of suppliersOf(key, script)) addTo(readers, supplier, script);
    const setsAttribute = (script: Script): boolean =>
      accessesOf(script, key.name).some((access) => access.declaration?.flags && !isLocal(access));
    return { readers, all: new Set(scripts), settingAttribute: scripts.filter(setsAttribute) };
  }),
);

/**
 * Other files share a global if a value passes between them. A file that always sets it before reading it, as in
 * `i=0; echo $i`, takes no value from the others.
 */
function filesSharing(key: NameKey, script: Script): Binding[] {
  const { readers, all, settingAttribute } = sharingAmong(scriptsMentioning(key.db, key.name, script.root), key)();
  const suppliers = [...suppliersOf(key, script)].filter((supplier) => all.has(supplier));
  return [...suppliers, ...(readers.get(script) ?? []), ...settingAttribute].map(({ root }) => root);
}

const JOINED_BINDINGS = new Graph(
  query((key: NameKey, binding: Binding): Binding[] => {
    const nodes = accessesTo(key, binding).map(({ node }) => node);
    return [...bindingsAt(key, nodes), ...(binding.type === "function" ? [] : filesSharing(key, scriptOf(binding)))];
  }),
  compareNodes,
);

const variableOf = JOINED_BINDINGS.summary((key, { members }): Variable => {
  const joined = [...closure(members, (binding) => JOINED_BINDINGS.successors(key, binding))];
  const accesses = distinct(joined.flatMap((binding) => accessesTo(key, binding)));
  accesses.sort((a, b) => compareNodes(a.node, b.node));
  return {
    name: key.name,
    accesses,
    scripts: distinct(accesses.map(({ node }) => scriptOf(node))),
    isLocal: joined.every(({ type }) => type === "function"),
  };
});

/** The variable that an assignment writes. */
export function variableAt(db: Database, assignment: Assignment): Variable {
  const key = nameKey(db, assignment.name);
  const [binding = scriptOf(assignment).root] = bindingsAt(key, [assignment]);
  return variableOf(key, binding);
}
