/** Finds which rewrites of a pass break a file, so that only those are dropped. */
import { Script } from "#syntax";
import type { CheckedSite } from "../check-site.ts";
import { byFile } from "../file-edits.ts";

/** Past this many in one file, the rest are dropped untried, as each try parses the file again. */
const MOST_CULPRITS = 20;

/** How well a file could be read. */
export interface ParseResult {
  path: string;
  text: string;
  problem: string | undefined;
  opaqueSpans: number;
}

export function parseResultOf({ path, text, problem, opaque }: Script): ParseResult {
  return { path, text, problem: problem?.message, opaqueSpans: opaque.length };
}

export function parsesWorse(before: ParseResult, { problem, opaque }: Script): boolean {
  return (problem !== undefined && problem.message !== before.problem) || opaque.length > before.opaqueSpans;
}

/** Bisects the rewrites that together break a script, down to those at fault. */
export function culpritsIn(
  { path, text }: ParseResult,
  rewrites: readonly CheckedSite[],
  isBroken: (after: Script) => boolean,
): CheckedSite[] {
  let passing: CheckedSite[] = [];
  let culprits: CheckedSite[] = [];
  const parses = (group: CheckedSite[]): boolean => {
    const edited =
      byFile(group.flatMap(({ edits }) => edits))
        .get(path)
        ?.applyTo(text) ?? text;
    return !isBroken(new Script(path, edited));
  };
  const bisect = (group: CheckedSite[]): void => {
    const givingUp = culprits.length >= MOST_CULPRITS;
    if (!givingUp && parses(passing.concat(group))) passing = passing.concat(group);
    else if (givingUp || group.length === 1) culprits = culprits.concat(group);
    else [group.slice(0, group.length >> 1), group.slice(group.length >> 1)].forEach(bisect);
  };
  bisect([...rewrites]);
  return culprits.length > 0 ? culprits : [...rewrites];
}
