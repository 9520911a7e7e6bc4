/** Tells what an `eval` that runs a variable or a command's output is there for, so that its advice fits. */
import { type Access, accessesIn, type Answer, type Model } from "#model";
import { enclosing, type For, nameRunBy, type Node, scopeOf } from "#syntax";
import { elementsOf, type Expansion, type Piece, solePiece, stagesOf, wordOf } from "#words";
import { SHOWS_MESSAGE } from "../../strings/shared/string-uses.ts";

/** Where the text of a hole comes from, among the origins given. */
function sourcesOf(model: Model, hole: Expansion, ...origins: string[]): Node[] {
  const { unknown } = model.valueOf(hole).provenance();
  return unknown.filter(({ origin }) => origins.includes(origin)).map(({ at }) => at);
}

const READS_FILES = /^([ef]?grep|cat|sed|head|tail|read|mapfile|readarray)$/;

/** `read`, `$(<file)`, or a pipeline that starts by reading a file. */
export function readsData(source: Node): boolean {
  const [first] = source.type === "substitution" ? stagesOf(source.body) : [source];
  if (first?.type !== "simple" || first.redirects.some(({ document }) => document)) return false;
  return READS_FILES.test(first.runs) || (first.words.length === 0 && first.redirects.length > 0);
}

const isArgument = (piece: Piece | undefined): boolean => piece?.type === "parameter" && /^[\d@*]/.test(piece.name);

/** Whether a write only declares its variable, or copies the function's arguments to it. */
const copiesArguments = ({ node, kind }: Access): boolean =>
  kind === "declare" ||
  (kind === "loop" && (node.parent as For).items?.every((item) => isArgument(solePiece(item))) !== false) ||
  (node.type === "assignment" && isArgument(solePiece(elementsOf(node)?.[0] ?? node.value)));

/** Whether the text is an argument of the function or the script, or is left to the environment. */
export const isCallersCode = (model: Model, hole: Expansion): boolean =>
  hole.type === "parameter" && (isArgument(hole) || model.definitionsAt(hole.name, hole).writes.every(copiesArguments));

/** Where the text is read from a file, as lines of `KEY='value'` are. */
export const recordSource = (model: Model, hole: Expansion): Answer =>
  sourcesOf(model, hole, "input", "quoted").find(readsData);

/** Whether the repository writes out none of the text, as for a hook that a settings file gives. */
export const isLeftToUser = (model: Model, hole: Expansion): boolean =>
  !model.valueOf(hole).constantMatching(/\S/) && sourcesOf(model, hole, "input", "quoted").length === 0;

/** Where the same variable is shown to the user. */
export function logOf(hole: Expansion): Answer {
  const isShown = (command: Node | undefined): boolean =>
    SHOWS_MESSAGE.test(nameRunBy(command)) &&
    command?.parent?.type !== "pipeline" &&
    !enclosing(command as Node, "substitution");
  const uses = hole.type === "parameter" ? accessesIn(scopeOf(hole), hole.name) : [];
  return uses.map(({ node }) => node).find((node) => node.type === "parameter" && isShown(wordOf(node).parent));
}

/** Whether the text is all made by other programs, as it is in `eval "$(tool)"`. */
export function isToolsCode(model: Model, hole: Expansion): boolean {
  const writes = hole.type === "parameter" ? model.definitionsAt(hole.name, hole).writes : [];
  const values = writes.flatMap(({ node }) => (node.type === "assignment" ? solePiece(node.value) : []));
  return values.length > 0 && values.every((piece) => piece?.type === "substitution");
}
