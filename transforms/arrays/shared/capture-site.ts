/** The parts of `a=($(command))`. */
import type { ArrayLiteral, Assignment, Node, Simple, Substitution } from "#syntax";
import { isProcessSubstitution, scriptOf, textOf } from "#syntax";
import { countBelow } from "#util";
import { isSplit, wordOf } from "#words";

export interface Capture {
  command: Simple;
  assignment: Assignment;
  array: ArrayLiteral;
  substitution: Substitution;
}

/** The capture that a substitution makes, if it is an unquoted element of an assigned array. */
export function captureBy(substitution: Node | undefined): Capture | undefined {
  if (substitution?.type !== "substitution" || !isSplit(substitution) || isProcessSubstitution(substitution))
    return undefined;
  if (substitution.body.items.length === 0) return undefined;
  const { parent: array, parts } = wordOf(substitution);
  const assignment = array?.parent?.parent;
  return parts.length === 1 && array?.type === "array" && assignment?.type === "assignment"
    ? { command: assignment.parent as Simple, assignment, array, substitution }
    : undefined;
}

/** A substitution's code, as it can stand between `$(` and `)`. */
export function codeOf({ body, unescaped }: Substitution): string {
  const code = (unescaped ?? textOf(body)).replace(/^[ \t]+/, "").replace(/(?<![\n\\\s])[ \t]+$/, "");
  const { comments } = scriptOf(body);
  const lastComment = comments[countBelow(comments, body.end, ({ start }) => start) - 1];
  const endsInComment = unescaped === undefined ? lastComment?.end === body.end : /\s#[^\n'"]*$/.test(code);
  return (code.startsWith("(") ? " " : "") + code + (endsInComment ? "\n" : "");
}

/** Code for the inside of new parentheses, with the blanks of `$( command )` if that is how it was written. */
export const paddedLike = ({ body }: Substitution, code: string): string =>
  /^ \S.*\S $/.test(textOf(body)) ? ` ${code.trim()} ` : code;
