/** Asks Bash and tree-sitter whether rewritten code still parses. */
import { Script } from "#syntax";
import { grammarAccepts } from "../../syntax/parser/grammar.ts";
import type { Splice } from "../../text/splices.ts";
import type { SyntaxCheck } from "../request.ts";
import { rewrittenStatements } from "./rewritten-statements.ts";

/** Those of the changes after which Bash has a complaint that it did not have before. */
export function newlyRejected<T extends { before: { text: string }; after: { text: string } }>(
  changes: readonly T[],
  checkSyntax: SyntaxCheck,
): T[] {
  const withoutLines = (complaint: string | undefined): string | undefined => complaint?.replace(/line \d+/g, "");
  const complaints = checkSyntax(changes.map(({ after }) => after.text)) ?? [];
  return changes.filter(
    ({ before }, index) =>
      complaints[index] !== undefined &&
      withoutLines(complaints[index]) !== withoutLines(checkSyntax([before.text])?.[0]),
  );
}

/**
 * A second opinion on a rewrite, from tree-sitter, which is shown each statement as it is written. A new error there
 * stands unless Bash accepts the statement.
 */
export function secondOpinion(checkSyntax: SyntaxCheck): (script: Script, splices: readonly Splice[]) => boolean {
  const accepted = new Map<string, boolean>();
  const bashAccepts = (text: string): boolean => {
    if (!accepted.has(text)) accepted.set(text, checkSyntax([text])?.every((complaint) => !complaint) ?? false);
    return accepted.get(text) === true;
  };
  return (script, splices) =>
    rewrittenStatements(script, splices).every(
      ({ before, after }) => grammarAccepts(after) || !grammarAccepts(before) || bashAccepts(after),
    );
}
