/** The text of a string's definition, and whether it could be a command or a list. */
import { type Assignment, type Parameter, type Script, type Simple } from "#syntax";
import { memo } from "#util";
import { assignsArray, listSign, literal, type Piece, piecesOf, solePiece, templateOfPieces } from "#words";
import { isOwnSeparator } from "./string-uses.ts";

/** The parts of an assigned string, with `${x:+$x }` as the earlier value and the blank that it stands for. */
export function stringPieces({ value }: Assignment): readonly Piece[] {
  const isSeparator = (piece: Piece): piece is Parameter => piece.type === "parameter" && isOwnSeparator(piece);
  const pieces = piecesOf(value);
  if (!pieces.some(isSeparator)) return pieces;
  return pieces.flatMap((piece) => (isSeparator(piece) && piece.operand ? piecesOf(piece.operand) : [piece]));
}

/** An assigned string, with `\0` for each expansion. */
export function templateOfDefinition(assignment: Assignment): string {
  return templateOfPieces(stringPieces(assignment));
}

/** The template, or for `x=${X:-text}` the text, which shows as well what the variable is for. */
export function sampleOf(assignment: Assignment): string {
  const only = solePiece(assignment.value);
  return (
    (only?.type === "parameter" && /^:?[-=]$/.test(only.operator) && literal(only.operand)) ||
    templateOfDefinition(assignment)
  );
}

export const isString = (assignment: Assignment): boolean => !assignment.subscript && !assignsArray(assignment);

export function hasSeveralWords(assignment: Assignment): boolean {
  const sample = sampleOf(assignment);
  const isExtension = assignment.append || /^\0\S+\s$/.test(sample);
  return (
    /\S\s+\S/.test(sample) || (isExtension && /\s/.test(sample)) || listSign(solePiece(assignment.value)) !== undefined
  );
}

const PREFIX_COMMANDS = /^(:|true|sudo|doas|echo|nice|ionice|nohup|fakeroot|time)\s*$/;

export function isCandidate(assignment: Assignment): boolean {
  const { words } = assignment.parent as Simple;
  if (!isString(assignment) || (words[0] && assignment.start < words[0].start)) return false;
  if (hasSeveralWords(assignment)) return true;
  const outline = templateOfDefinition(assignment);
  return /^\s*--?\w|\w[|;>]|^\d?>[/&]/.test(outline) || PREFIX_COMMANDS.test(outline);
}

export const STRING_TRIGGER = /\w\+?=(["'$~:-]|\w+\\ |[a-z]+\s)/;

/** Assignments whose text could be a command or a list. */
export const candidateStrings = memo((script: Script): Assignment[] => script.all("assignment").filter(isCandidate));
