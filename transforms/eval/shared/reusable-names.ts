/** Whether a name that the scripts already have can serve as a helper variable or a nameref again. */
import { type Access, accessesOf, mentionsOf, type Model } from "#model";
import {
  dominates,
  isInFunction,
  isWithin,
  type Node,
  type Scope,
  scopeOf,
  sibling,
  statementOf,
  textOf,
} from "#syntax";

/** Whether each mention of a name, in any script, is one of its accesses and passes a test. */
function isOnlyUsed(model: Model, name: string, test: (access: Access, all: readonly Access[]) => boolean): boolean {
  return model.allScriptsWith(name).every((script) => {
    const accesses = accessesOf(script, name);
    return mentionsOf(script, name).length === accesses.length && accesses.every((each) => test(each, accesses));
  });
}

/** Whether a name only ever holds a name for the next statement, and so is free again before `statement`. */
export function canReuseHelper(model: Model, name: string, statement: Node): boolean {
  const isSetFor = (node: Node, accesses: readonly Access[]): boolean =>
    accesses.some(({ kind, node: write }) => {
      const next = kind === "assign" && sibling(statementOf(write), 1);
      return next && isWithin(node, next);
    });
  return isOnlyUsed(model, name, ({ kind, node }, all) =>
    kind === "assign"
      ? textOf(statementOf(node)).startsWith(isInFunction(node) ? "local " : name) &&
        !/^local -/.test(textOf(statementOf(node)))
      : node.type === "parameter" && node.prefix === "!" && isSetFor(node, all) && !isSetFor(statement, all),
  );
}

/** Whether a name is only a nameref of other functions, each of which declares its own before it uses it. */
export function canReuseNameref(model: Model, name: string, scope: Scope): boolean {
  const isDeclaredFor = (node: Node, { declaration, node: declared }: Access): boolean =>
    declaration?.flags === "n" &&
    scopeOf(declared) === scopeOf(node) &&
    (declared === node || dominates(statementOf(declared), node));
  return isOnlyUsed(
    model,
    name,
    ({ node }, all) => isInFunction(node) && scopeOf(node) !== scope && all.some((each) => isDeclaredFor(node, each)),
  );
}
