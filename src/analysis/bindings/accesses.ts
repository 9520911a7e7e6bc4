/** Every place where one script reads or writes a variable by name. The `…-accesses.ts` files each find one kind. */
import {
  commandsNamed,
  dominates,
  endWithDocuments,
  evalCode,
  HOLE,
  isWithin,
  type Node,
  type Parameter,
  type Scope,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
} from "#syntax";
import { addTo, countBelow, groupBy, memo, memoBy } from "#util";
import { makesLocal } from "../commands/builtins.ts";
import { type Access, accessAt, combinedEffect } from "./access.ts";
import { arithmeticAccesses } from "./arithmetic-accesses.ts";
import { commandAccesses } from "./command-accesses.ts";
import { declaresNameref, indirectAccesses } from "./indirect-accesses.ts";
import { optionAccesses } from "./option-accesses.ts";
import { passedCode } from "./passed-code.ts";

/** What some code does when `command` runs it. */
function evaluatedAccesses(command: Simple, code: Script | undefined): Access[] {
  const names = code ? new Set([...indexOf(code).keys(), ...code.expansions.keys()]) : [];
  return [...names].flatMap((name) => {
    if (!code || HOLE.test(name)) return [];
    const inner = accessesOf(code, name);
    const kind = inner.find(({ kind }) => kind === "option-on" || kind === "option-computed")?.kind ?? "evaluated";
    // In a wrapper, `local` declares the wrapper's own variable.
    const declaration = command.runs === "eval" ? inner.find((access) => access.declaration)?.declaration : undefined;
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
  for (const command of commandsNamed(script, "eval")) add(evaluatedAccesses(command, evalCode(command)?.script));
  for (const command of script.all("simple"))
    for (const code of passedCode(command)) add(evaluatedAccesses(command, code.script));
  add(indirectAccesses(script, named, (name) => withExpansions(script, index, name)));
  return index;
});

/** `${name:=value}` */
const givesDefault = ({ prefix, operator }: Parameter): boolean =>
  prefix === "" && (operator === "=" || operator === ":=");

const defaultsIn = memo((script: Script): Map<Parameter, Access> => {
  const accessOf = (node: Parameter): Access => accessAt(node, node.name, "default", { reads: true, writes: "partly" });
  return new Map(script.operations.filter(givesDefault).map((node) => [node, accessOf(node)]));
});

const expansionAccess = (node: Parameter): Access =>
  (givesDefault(node) && defaultsIn(scriptOf(node)).get(node)) || accessAt(node, node.name, "expand", { reads: true });

function withExpansions(script: Script, index: ReadonlyMap<string, Access[]>, name: string): Access[] {
  return (index.get(name) ?? []).concat(script.expansions.get(name)?.map(expansionAccess) ?? []);
}

const NO_ACCESSES: readonly Access[] = [];

const sortedAccesses = memoBy((script: Script, name: string): readonly Access[] =>
  withExpansions(script, indexOf(script), name).sort((a, b) => a.node.start - b.node.start),
);

/** Most names are in few scripts, and the others should not each keep an empty answer. */
const hasName = (script: Script, name: string): boolean => indexOf(script).has(name) || script.expansions.has(name);

/** In order of position. */
export const accessesOf = (script: Script, name: string): readonly Access[] =>
  hasName(script, name) ? sortedAccesses(script, name) : NO_ACCESSES;

/** The accesses that may write. */
export const writesIn = memo((script: Script): readonly Access[] => [
  ...[...indexOf(script).values()].flat().filter(({ writes }) => writes !== "no"),
  ...defaultsIn(script).values(),
]);

export const allAccessesIn = (script: Script): Access[] => [
  ...[...indexOf(script).values()].flat(),
  ...script.all("parameter").map(expansionAccess),
];

const writesByName = memo((script: Script) =>
  groupBy(
    writesIn(script).toSorted((a, b) => a.node.start - b.node.start),
    ({ name }) => name,
  ),
);

/** Those that may write, in order of position. */
export const writesOf = (script: Script, name: string): readonly Access[] =>
  writesByName(script).get(name) ?? NO_ACCESSES;

const writesByScope = memoBy((script: Script, name: string) => groupBy(writesOf(script, name), ({ scope }) => scope));

export function writesInScope(scope: Scope, name: string): readonly Access[] {
  const script = scriptOf(scope);
  return (writesByName(script).has(name) && writesByScope(script, name).get(scope)) || NO_ACCESSES;
}

const accessesByScope = memoBy((script: Script, name: string) =>
  groupBy(sortedAccesses(script, name), ({ scope }) => scope),
);

export function accessesIn(scope: Scope, name: string): readonly Access[] {
  const script = scriptOf(scope);
  return (hasName(script, name) && accessesByScope(script, name).get(scope)) || NO_ACCESSES;
}

/** For each function, the declarations that make names local to it. */
const localsIn = memo((script: Script): Map<Scope, Access[]> => {
  const locals = new Map<Scope, Access[]>();
  for (const accesses of indexOf(script).values())
    for (const access of accesses)
      if (access.declaration && makesLocal(access.declaration)) addTo(locals, access.scope, access);
  return locals;
});

const localsByName = memoBy((script: Script, scope: Scope) =>
  groupBy(localsIn(script).get(scope) ?? [], ({ name }) => name),
);

const namerefsIn = memoBy((script: Script, name: string) => (indexOf(script).get(name) ?? []).filter(declaresNameref));

/** Where `name` is made a nameref, in the node's own function or at the top of its file. */
export function namerefAt(name: string, node: Node): Node | undefined {
  return namerefsIn(scriptOf(node), name).find(({ scope }) => scope.type !== "function" || scope === scopeOf(node))
    ?.node;
}

/** The declarations that make `name` local to a function. */
export function localDeclarations(scope: Scope, name: string): readonly Access[] {
  return (scope.type === "function" && localsByName(scriptOf(scope), scope).get(name)) || NO_ACCESSES;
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

/** The accesses of a variable in a node's own text. */
export function accessesWithin(body: Node, name: string): Access[] {
  const accesses = accessesIn(scopeOf(body), name);
  const before = (offset: number): number => countBelow(accesses, offset, ({ node }) => node.start);
  return accesses.slice(before(body.start), before(endWithDocuments(body))).filter(({ node }) => isWithin(node, body));
}

/** Where a script exports a name. */
export const exportIn = (script: Script, name: string): Node | undefined =>
  accessesOf(script, name).find(({ declaration }) => declaration?.flags.includes("x"))?.node;
