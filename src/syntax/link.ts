/** Finishes a tree: tells each node its parent, and lists the nodes by type. */
import type { DoubleQuoted, Node, Parameter, Simple, Word } from "./tree.ts";
import { forEachChild } from "./walk.ts";

/** Words and their plain parts are too many to list, and nobody looks for them by type. */
export type Indexed = Exclude<Node["type"], "word" | "text" | "double">;

/** Each list has the outermost first. */
export type NodeIndex = ReadonlyMap<Node["type"], readonly Node[]>;

export function linkTree(root: Node): NodeIndex {
  const commands: Simple[] = [];
  const parameters: Parameter[] = [];
  const index = new Map<Node["type"], Node[]>([
    ["simple", commands],
    ["parameter", parameters],
  ]);

  const link = (node: Node, parent: Node | undefined): void => {
    const { type } = node;
    if (type === "word") return linkWord(node, parent);
    if (type === "simple") return linkSimple(node, parent);
    node.parent = parent;
    const nodes = index.get(type);
    if (nodes) nodes.push(node);
    else index.set(type, [node]);
    forEachChild(node, link);
  };

  // Most nodes are in simple commands, and code that meets only a few types of node runs several times faster.
  const linkSimple = (command: Simple, parent: Node | undefined): void => {
    command.parent = parent;
    commands.push(command);
    for (const assignment of command.assignments) link(assignment, command);
    for (const word of command.words) linkWord(word, command);
    for (const redirect of command.redirects) link(redirect, command);
  };

  const linkWord = (word: Word | DoubleQuoted, parent: Node | undefined): void => {
    word.parent = parent;
    for (const part of word.parts) {
      if (part.type === "text") part.parent = word;
      else if (part.type === "double") linkWord(part, word);
      else if (part.type !== "parameter") link(part, word);
      else {
        part.parent = word;
        parameters.push(part);
        if (part.subscript) linkWord(part.subscript, part);
        if (part.operand) linkWord(part.operand, part);
      }
    }
  };

  link(root, undefined);
  return index;
}
