/** Follows the operand of an `eval` back to the commands that give it its text. */
import { isProcessSubstitution, literal, type Model, type Node, piecesOf, scopeOf, type Word } from "#api";

export type Piece = ReturnType<typeof piecesOf>[number];

/** The variable or the `$(…)` that is all of a word. */
export function wholeOf(word: Word | undefined): Piece | undefined {
  const [piece, more] = word ? piecesOf(word) : [];
  const isWhole =
    piece?.type === "substitution"
      ? !isProcessSubstitution(piece)
      : piece?.type === "parameter" &&
        !piece.prefix &&
        !piece.subscript &&
        /^(:?-)?$/.test(piece.operator) &&
        !literal(piece.operand) &&
        /^\w/.test(piece.name);
  return isWhole && !more ? piece : undefined;
}

/** The words whose text a write gives its variable, or the `read` that fills it. */
function givenBy(node: Node): readonly (Word | Node | undefined)[] {
  const { parent } = node;
  if (node.type === "assignment") return node.append ? [undefined] : literal(node.value) === "" ? [] : [node.value];
  if (parent?.type === "for") return parent.items ?? [undefined];
  if (parent?.type !== "simple") return [undefined];
  return parent.runs === "read" ? [parent] : /^(local|declare|unset)$/.test(parent.runs) ? [] : [undefined];
}

/** Each is a `$(…)` or a `read`. An undefined one stands for text that is put together in any other way. */
export function sourcesOf(model: Model, piece: Piece | undefined, seen = new Set<Node>()): (Node | undefined)[] {
  if (piece?.type !== "parameter") return [piece];
  if (seen.has(piece)) return [];
  seen.add(piece);
  const given = /^\d/.test(piece.name)
    ? model
        .callersOf(scopeOf(piece))
        .map(({ command, how }) => (how === "direct" ? command.words[Number(piece.name)] : undefined))
    : model.definitionsAt(piece.name, piece).writes.flatMap(({ node }) => givenBy(node));
  return given.flatMap((node) => (node?.type === "word" ? sourcesOf(model, wholeOf(node), seen) : node));
}
