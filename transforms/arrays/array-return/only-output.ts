/** Whether a list is all that its function prints, and is printed once. */
import type { Answer, Model } from "#model";
import {
  childrenOf,
  isWithin,
  loopsAround,
  nameRunBy,
  type Node,
  redirectsDescriptor,
  sibling,
  type Statement,
} from "#syntax";
import { firstOf } from "#util";
import type { ArrayPrint } from "../shared/array-prints.ts";

/** Whether nothing more of the function runs after a statement. */
function isFinal(statement: Statement): boolean {
  const { parent } = statement;
  const next = sibling(statement, 1);
  const alwaysGoesOn = parent?.type === "list" || (parent?.type === "chain" && parent.operators.at(-1) === "&&");
  if (parent?.type === "function" || (alwaysGoesOn && nameRunBy(next) === "return")) return true;
  if (next || loopsAround(statement).length > 0) return false;
  const owner = parent?.type === "list" ? parent.parent : parent;
  if (owner?.type === "arm") return !owner.fallsThrough && isFinal(owner.parent as Statement);
  const isCondition = owner?.type === "if" && owner.conditions.some((condition) => condition === parent);
  return !isCondition && /^(if|group|subshell|chain)$/.test(owner?.type ?? "") && isFinal(owner as Statement);
}

/** A print that may run again, or before another. */
export function repeatedPrint(prints: readonly ArrayPrint[]): Answer {
  return prints
    .map(({ statement }) => statement)
    .find((statement) => !isFinal(statement) && (prints.length > 1 || loopsAround(statement).length > 0));
}

export const isSplitForm = ({ form }: ArrayPrint): boolean => form === "words" || form === "lines";

/** A print that a caller would have to take in another way than the first. */
export function unlikePrint([first, ...others]: readonly ArrayPrint[]): Answer {
  const wayOf = (print: ArrayPrint): string =>
    isSplitForm(print) ? "split" : print.form === "declaration" ? print.name : print.form;
  return others.find((print) => first && wayOf(print) !== wayOf(first))?.statement;
}

/** A statement, other than the prints, that may write to the function's standard output. */
export function otherOutput(model: Model, node: Node, prints: readonly { statement: Statement }[]): Answer {
  if (prints.some(({ statement }) => statement === node)) return undefined;
  if (!prints.some(({ statement }) => isWithin(statement, node)))
    return model.outputOf(node).layout === "nothing" ? undefined : node;
  // What the earlier stages of a pipeline print is the last one's input.
  const children =
    node.type === "pipeline" && prints.some(({ statement }) => isWithin(statement, node.items.at(-1) as Node))
      ? node.items.slice(-1)
      : childrenOf(node);
  return (
    children.find((child) => child.type === "redirect" && !redirectsDescriptor(child, "0")) ??
    firstOf(children, (child) => otherOutput(model, child, prints))
  );
}
