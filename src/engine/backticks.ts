import { memo } from "../analysis/memo.ts";
import type { Script } from "../syntax/script.ts";
import type { Span } from "../syntax/tree.ts";
import { covers } from "../syntax/walk.ts";
import { ReachIndex } from "./reach-index.ts";
import type { Splice } from "./splices.ts";

const backticksOf = memo(
  (script: Script) =>
    new ReachIndex(
      script
        .all("substitution")
        .filter(({ style }) => style === "`")
        .map((node) => ({ reach: node, escaped: node.unescaped !== undefined })),
    ),
);

/** The backtick substitution, if any, in which Bash would not read one of a file's edits as it is written. */
export function garblingBackticks(script: Script, edits: readonly Splice[]): Span | undefined {
  const removesOpening = new Set(edits.filter(({ start, end }) => start < end).map(({ start }) => start));
  for (const edit of edits) {
    const inside = backticksOf(script)
      .over(edit)
      .find(
        ({ reach, escaped }) =>
          covers({ start: reach.start + 1, end: reach.end - 1 }, edit) &&
          !removesOpening.has(reach.start) &&
          (escaped || /[\\`]/.test(edit.text)),
      );
    if (inside) return inside.reach;
  }
  return undefined;
}
