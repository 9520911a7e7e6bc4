/** Every place where one script reads or writes a variable by name. The modules in `access/` each find one kind. */
import { HOLE } from "../syntax/names.ts";
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Parameter, Simple } from "../syntax/tree.ts";
import { accessAt, combinedEffect, type Access } from "./access/access.ts";
import { arithmeticAccesses } from "./access/arithmetic.ts";
import { commandAccesses } from "./access/commands.ts";
import { declaresNameref, indirectAccesses } from "./access/indirect.ts";
import { optionAccesses } from "./access/options.ts";
import { makesLocal } from "./builtins.ts";
import { evalCode } from "./eval-code.ts";
import { commandsNamed } from "./invocation.ts";
import { addTo, memo, memoIn } from "./memo.ts";
import { dominates, scopeOf, type Scope } from "./scopes.ts";

export type { Access };

function evaluatedAccesses(command: Simple): Access[] {
  const code = evalCode(command)?.script;
  const names = code ? new Set([...indexOf(code).keys(), ...expansionsIn(code).keys()]) : [];
  return [...names].flatMap((name) => {
    if (!code || HOLE.test(name)) return [];
    const inner = accessesOf(code, name);
    const kind = inner.some((access) => access.kind === "option-on") ? "option-on" : "evaluated";
    const declaration = inner.find((access) => access.declaration)?.declaration;
    return accessAt(command, name, kind, { ...combinedEffect(inner), declaration });
  });
}

/** Accesses other than plain expansions, which are most of them and are only made when asked for. */
const indexOf = memo((script: Script): Map<string, Access[]> => {
  const index = new Map<string, Access[]>();
  const add = (accesses: readonly Access[]): void => accesses.forEach((access) => addTo(index, access.name, access));
  const named = commandAccesses(script);
  add(named);
  add(optionAccesses(script));
  add(arithmeticAccesses(script, named));
  add(commandsNamed(script, "eval").flatMap(evaluatedAccesses));
  add(indirectAccesses(script, named, (name) => withExpansions(script, index, name)));
  return index;
});

/** A script's parameter expansions by name. */
export const expansionsIn = memo((script: Script) => {
  const groups = new Map<string, Parameter[]>();
  for (const parameter of script.all("parameter")) addTo(groups, parameter.name, parameter);
  return groups;
});

export function expansionAccess(parameter: Parameter): Access {
  return parameter.prefix === "" && /^:?=$/.test(parameter.operator)
    ? accessAt(parameter, parameter.name, "default", { reads: true, writes: "partly" })
    : accessAt(parameter, parameter.name, "expand", { reads: true });
}

function withExpansions(script: Script, index: ReadonlyMap<string, Access[]>, name: string): Access[] {
  return [...(index.get(name) ?? []), ...(expansionsIn(script).get(name) ?? []).map(expansionAccess)];
}

/** In order of position. */
export const accessesOf = memoIn((script: Script, name: string): Access[] =>
  withExpansions(script, indexOf(script), name).sort((a, b) => a.node.start - b.node.start),
);

const namerefsIn = memoIn((script: Script, name: string) => (indexOf(script).get(name) ?? []).filter(declaresNameref));

/** Where `name` is made a nameref, in the node's own function or at the top of its file. */
export function namerefAt(name: string, node: Node): Node | undefined {
  return namerefsIn(scriptOf(node), name).find(({ scope }) => scope.type !== "function" || scope === scopeOf(node))
    ?.node;
}

/** The accesses that may write, by name. Leaves out `${name:=value}`. */
export function writesIn(script: Script): Access[] {
  return [...indexOf(script).values()].flat().filter(({ writes }) => writes !== "no");
}

const localsIn = memoIn((script: Script, name: string): Map<Scope, Access[]> => {
  const groups = new Map<Scope, Access[]>();
  for (const access of indexOf(script).get(name) ?? [])
    if (access.declaration && makesLocal(access.declaration)) addTo(groups, access.scope, access);
  return groups;
});

/** The declarations that make `name` local to a function. */
export function localDeclarations(scope: Scope, name: string): readonly Access[] {
  return scope.type === "function" ? (localsIn(scriptOf(scope), name).get(scope) ?? []) : [];
}

/** The command that an access is an argument or an assignment of. */
export function commandOf({ node }: Access): Simple | undefined {
  return node.type === "simple" ? node : node.parent?.type === "simple" ? node.parent : undefined;
}

/** Whether `name`, at this node, is certainly a local of the function that holds the node. */
export function isLocalAt(name: string, node: Node): boolean {
  if (name === "@") return scopeOf(node).type === "function";
  return localDeclarations(scopeOf(node), name).some(
    (local) => local.node === node || dominates(commandOf(local) ?? local.node, node),
  );
}

export const isLocal = ({ name, node, scope }: Access): boolean => scope.type === "function" && isLocalAt(name, node);

const accessesByScope = memoIn((script: Script, name: string): Map<Scope, Access[]> => {
  const groups = new Map<Scope, Access[]>();
  for (const access of accessesOf(script, name)) addTo(groups, access.scope, access);
  return groups;
});

export const accessesIn = (scope: Scope, name: string): readonly Access[] =>
  accessesByScope(scriptOf(scope), name).get(scope) ?? [];
