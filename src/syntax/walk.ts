import { countBelow } from "#util";
import type { Loop, Node, NodeOf, Statement } from "./tree.ts";

const NO_NODES: readonly Node[] = [];

export function childrenOf(node: Node): readonly Node[] {
  switch (node.type) {
    case "text":
    case "opaque":
      return NO_NODES;
    case "word":
    case "double":
      return node.parts;
    case "parameter":
      return node.subscript || node.operand ? present(node.subscript, node.operand) : NO_NODES;
    default: {
      const own = ownChildren(node);
      return "redirects" in node && node.redirects.length > 0 ? [...own, ...node.redirects] : own;
    }
  }
}

const present = (...nodes: (Node | undefined)[]): Node[] => nodes.filter((node) => node !== undefined);

function ownChildren(
  node: Exclude<Node, { type: "text" | "opaque" | "word" | "double" | "parameter" }>,
): readonly Node[] {
  switch (node.type) {
    case "assignment":
      return node.subscript ? [node.subscript, node.value] : [node.value];
    case "redirect":
      return present(node.target, node.document);
    case "list":
    case "chain":
    case "pipeline":
      return node.items;
    case "arithmetic":
    case "calculation":
      return [node.word];
    case "array":
      return node.elements;
    case "arm":
      return [...node.patterns, node.body];
    case "simple":
      return node.assignments.length > 0 ? [...node.assignments, ...node.words] : node.words;
    case "test":
      return node.operands;
    case "if":
      return node.bodies.flatMap((body, index) => present(node.conditions[index], body));
    case "while":
      return [node.condition, node.body];
    case "for":
      return [node.variable, ...(node.items ?? []), node.body];
    case "counting-for":
      return [node.word, node.body];
    case "case":
      return [node.subject, ...node.arms];
    default:
      return [node.body];
  }
}

/** Every node of a type in `root`, itself included, outermost first. */
export function descendants<T extends Node["type"]>(root: Node, type: T): NodeOf<T>[] {
  const found: NodeOf<T>[] = [];
  const visit = (node: Node): void => {
    if (node.type === type) found.push(node as NodeOf<T>);
    childrenOf(node).forEach(visit);
  };
  visit(root);
  return found;
}

/** The nearest node of a type above `node`. */
export function enclosing<T extends Node["type"]>(node: Node, type: T): NodeOf<T> | undefined {
  let above = node.parent;
  while (above && above.type !== type) above = above.parent;
  return above as NodeOf<T> | undefined;
}

/** Whether `inner` is `outer` or lies below it. Unlike comparing spans, this is right for here-documents. */
export function isWithin(inner: Node, outer: Node): boolean {
  let node: Node | undefined = inner;
  while (node && node !== outer) node = node.parent;
  return node !== undefined;
}

export function isLoop(node: Node): node is Loop {
  return node.type === "for" || node.type === "while" || node.type === "counting-for";
}

const isStatement = (node: Node): node is Statement =>
  ["list", "chain", "pipeline", "modified", "function"].includes(node.parent?.type ?? "");

/** The smallest statement that holds `node`, or `node` itself if it is one. */
export function statementOf(node: Node): Statement {
  let current: Node | undefined = node;
  while (current && !isStatement(current)) current = current.parent;
  if (!current) throw new Error("the root of a script is not in a statement");
  return current;
}

/** The statement `offset` places after `statement` in its list, chain or pipeline. */
export function sibling(statement: Statement, offset: number): Statement | undefined {
  const parent = statement.parent;
  if (parent?.type !== "list" && parent?.type !== "chain" && parent?.type !== "pipeline") return undefined;
  return parent.items[countBelow(parent.items, statement.start, (item) => item.start) + offset];
}

/** A here-document lies after its command, and so may lie past the end of a node that holds the command. */
export const endWithDocuments = (node: Node): number =>
  descendants(node, "redirect").reduce((end, { document }) => Math.max(end, document?.end ?? 0), node.end);

/** Whether a command substitution, or a process substitution, lies in a node. */
export const runsCommand = (node: Node): boolean => descendants(node, "substitution").length > 0;

/** Where the body of a loop or a function starts. Any other node is all head. */
export function endOfHead(node: Node): number {
  if (node.type === "pipeline") return endOfHead(node.items.find(isLoop) ?? (node.items.at(-1) as Statement));
  return isLoop(node) || node.type === "function" ? node.body.start : node.end;
}

/** `<(…)` or `>(…)`, as opposed to a command substitution. */
export const isProcessSubstitution = ({ style }: NodeOf<"substitution">): boolean => style === "<(" || style === ">(";

/** Whether a node lies in backticks that remove backslashes, so that its text may not be what Bash reads. */
export const isInEscapingBackticks = ({ parent }: Node): boolean =>
  parent !== undefined &&
  ((parent.type === "substitution" && parent.unescaped !== undefined) || isInEscapingBackticks(parent));
