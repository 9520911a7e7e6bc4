/** All that a function or a file may run, however deep. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Simple } from "../syntax/tree.ts";
import { callsFrom } from "./calls.ts";
import { closure, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { bodyOf, runsInShellOf, type Scope } from "./scopes.ts";

export interface Reach {
  /** The scope itself, and all that it may run. */
  scopes: ReadonlySet<Scope>;
  scripts: readonly Script[];
  /** A command among them that sources a file which is not in view. */
  unresolvedSource: Simple | undefined;
}

/** A scope in the graph of calls. */
interface Vertex {
  scope: Scope;
  script: Script;
  /** A command in its own shell that sources a file which is not in view. */
  open: Simple | undefined;
  callees: Vertex[] | undefined;
}

const vertexOf = memoIn((project: Project, scope: Scope): Vertex => ({
  scope,
  script: scriptOf(scope),
  open: callsFrom(project, scope).find(({ unresolved, command }) => unresolved && runsInShellOf(command, bodyOf(scope)))
    ?.command,
  callees: undefined,
}));

function calleesOf(project: Project, vertex: Vertex): Vertex[] {
  if (vertex.callees) return vertex.callees;
  const scopes = new Set<Scope>();
  for (const { targets } of callsFrom(project, vertex.scope)) for (const target of targets) scopes.add(target);
  return (vertex.callees = [...scopes].map((scope) => vertexOf(project, scope)));
}

export const reachOf = memoIn((project: Project, scope: Scope): Reach => {
  const scopes = new Set<Scope>();
  const scripts = new Set<Script>();
  let unresolvedSource: Simple | undefined;
  for (const vertex of closure([vertexOf(project, scope)], (caller) => calleesOf(project, caller))) {
    scopes.add(vertex.scope);
    scripts.add(vertex.script);
    unresolvedSource ??= vertex.open;
  }
  return { scopes, scripts: [...scripts], unresolvedSource };
});
