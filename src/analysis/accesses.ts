/** Every place where one script reads or writes a variable by name. The modules in `access/` each find one kind. */
import { addTo, groupBy } from "../syntax/groups.ts";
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
import { memo, memoIn } from "./memo.ts";
import { dominates, scopeOf, type Scope } from "./scopes.ts";

export type { Access };

function evaluatedAccesses(command: Simple): Access[] {
  const code = evalCode(command)?.script;
  const names = code ? new Set([...indexOf(code).keys(), ...code.expansions.keys()]) : [];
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
  const add = (accesses: readonly Access[]): void => {
    for (const access of accesses) addTo(index, access.name, access);
  };
  const named = commandAccesses(script);
  add(named);
  add(optionAccesses(script));
  add(arithmeticAccesses(script, named));
  add(commandsNamed(script, "eval").flatMap(evaluatedAccesses));
  add(indirectAccesses(script, named, { answers: [], accessesOf: (name) => withExpansions(script, index, name) }));
  return index;
});

export function expansionAccess(parameter: Parameter): Access {
  return parameter.prefix === "" && (parameter.operator === "=" || parameter.operator === ":=")
    ? accessAt(parameter, parameter.name, "default", { reads: true, writes: "partly" })
    : accessAt(parameter, parameter.name, "expand", { reads: true });
}

function withExpansions(script: Script, index: ReadonlyMap<string, Access[]>, name: string): Access[] {
  return (index.get(name) ?? []).concat(script.expansions.get(name)?.map(expansionAccess) ?? []);
}

/** What one script does with one name. */
class Usage {
  /** In order of position. */
  readonly accesses: readonly Access[];
  readonly byScope: ReadonlyMap<Scope, readonly Access[]>;
  /** The declarations that make it local. */
  readonly locals: ReadonlyMap<Scope, readonly Access[]>;

  constructor(accesses: Access[]) {
    const locals = accesses.filter(({ declaration }) => declaration && makesLocal(declaration));
    this.locals = locals.length > 0 ? groupBy(locals, ({ scope }) => scope) : NO_SCOPES;
    this.accesses = accesses.sort((a, b) => a.node.start - b.node.start);
    this.byScope = groupBy(accesses, ({ scope }) => scope);
  }
}

const NO_SCOPES = new Map<Scope, Access[]>();
const NO_ACCESSES: readonly Access[] = [];
const UNUSED = new Usage([]);

const usageOf = memoIn((script: Script, name: string): Usage => {
  const accesses = withExpansions(script, indexOf(script), name);
  return accesses.length > 0 ? new Usage(accesses) : UNUSED;
});

/** In order of position. */
export const accessesOf = (script: Script, name: string): readonly Access[] => usageOf(script, name).accesses;

export const accessesIn = (scope: Scope, name: string): readonly Access[] =>
  usageOf(scriptOf(scope), name).byScope.get(scope) ?? NO_ACCESSES;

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

/** The declarations that make `name` local to a function. */
export function localDeclarations(scope: Scope, name: string): readonly Access[] {
  return (scope.type === "function" && usageOf(scriptOf(scope), name).locals.get(scope)) || NO_ACCESSES;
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
