/** Keeps a rewrite that does not parse from costing more than itself. */
import { Script } from "#syntax";
import { grammarAccepts } from "../../syntax/parser/grammar.ts";
import type { Splice } from "../../text/splices.ts";
import type { CheckedSite } from "../check-site.ts";
import { byFile } from "../overlay.ts";
import type { SyntaxCheck } from "../request.ts";
import { rewrittenStatements } from "./rewritten-statements.ts";

/** Past this many in one file, the rest are dropped untried, as each try parses the file again. */
const MOST_CULPRITS = 20;

/** How well a file could be read. */
export interface Reading {
  path: string;
  text: string;
  problem: string | undefined;
  opaqueSpans: number;
}

export function readingOf({ path, text, problem, opaque }: Script): Reading {
  return { path, text, problem: problem?.message, opaqueSpans: opaque.length };
}

export function readsWorse(before: Reading, { problem, opaque }: Script): boolean {
  return (problem !== undefined && problem.message !== before.problem) || opaque.length > before.opaqueSpans;
}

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

/** Bisects the rewrites that together break a script, down to those at fault. */
export function culpritsIn(
  { path, text }: Reading,
  rewrites: readonly CheckedSite[],
  isBroken: (after: Script) => boolean,
): CheckedSite[] {
  let innocent: CheckedSite[] = [];
  let culprits: CheckedSite[] = [];
  const parses = (group: CheckedSite[]): boolean => {
    const edited =
      byFile(group.flatMap(({ edits }) => edits))
        .get(path)
        ?.applyTo(text) ?? text;
    return !isBroken(new Script(path, edited));
  };
  const sift = (group: CheckedSite[]): void => {
    const givingUp = culprits.length >= MOST_CULPRITS;
    if (!givingUp && parses(innocent.concat(group))) innocent = innocent.concat(group);
    else if (givingUp || group.length === 1) culprits = culprits.concat(group);
    else [group.slice(0, group.length >> 1), group.slice(group.length >> 1)].forEach(sift);
  };
  sift([...rewrites]);
  return culprits.length > 0 ? culprits : [...rewrites];
}
