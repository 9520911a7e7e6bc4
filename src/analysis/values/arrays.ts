/** What is known of an array as a whole, beyond the text of its elements. */
import { type Assignment, type Node, textOf, type Word } from "#syntax";
import { elementsOf, isOneArgument, listSign, type Piece, piecesOf } from "#words";
import { type Answer, unknownAt } from "../answer.ts";
import type { Access } from "../bindings/access.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { valueOf } from "./trace.ts";

/** The assignments that may have given an array its value. Nothing if anything else may have. */
function assignmentsReaching(db: Database, name: string, at: Node): Assignment[] | undefined {
  const { writes, liveOnEntry, overflowed } = definitionsAt(db, name, at);
  const nodes = writes.map(({ node }) => node);
  const isShown = nodes.length > 0 && liveOnEntry.length === 0 && !overflowed;
  return isShown && nodes.every((node) => node.type === "assignment") ? nodes : undefined;
}

/** Whether an array certainly has an element: every assignment that may reach here must leave one. */
export function hasElements(db: Database, name: string, at: Node): boolean {
  const leavesOne = (assignment: Assignment): boolean =>
    assignment.append || assignment.subscript !== undefined || (elementsOf(assignment)?.some(isOneArgument) ?? false);
  return assignmentsReaching(db, name, at)?.every(leavesOne) ?? false;
}

/** How many arrays that are built from one another are followed. */
export const MAX_ARRAY_NESTING = 3;

/** Whether an expansion may give no text. Unlike its value, this knows an array that always has an element. */
export function mayGiveNothing(db: Database, piece: Piece, open: readonly Node[] = []): boolean {
  if (piece.type !== "parameter" || !piece.subscript || !listSign(piece) || piece.prefix || piece.operator)
    return valueOf(db, piece).mayBeEmpty();
  if (open.includes(piece) || open.length > MAX_ARRAY_NESTING) return true;
  const mayBeBlank = (element: Word): boolean =>
    piecesOf(element).every((inner) => mayGiveNothing(db, inner, [...open, piece]));
  const mayEmpty = (assignment: Assignment): boolean =>
    !assignment.append && (elementsOf(assignment)?.every(mayBeBlank) ?? true);
  return assignmentsReaching(db, piece.name, piece)?.some(mayEmpty) ?? true;
}

function mayLeaveHole({ kind, node, name, writes }: Access): boolean {
  if (kind === "unset" || kind === "evaluated") return writes === "partly";
  if (node.type !== "assignment") return false;
  if (!node.subscript) return /[(\s]\[[^\]]*\]=/.test(textOf(node.value));
  const index = textOf(node.subscript);
  return index !== "0" && !index.includes(`#${name}[`) && !textOf(node.value).includes(`${name}[${index}]`);
}

/** What may leave an array with holes, so that its length is not its next index. */
export function mayBeSparse(db: Database, name: string, at: Node): Answer {
  const { writes, overflowed } = definitionsAt(db, name, at);
  return writes.find(mayLeaveHole)?.node ?? unknownAt(overflowed && at);
}
