import { diffArrays } from "diff/lib/diff/array.js";

/** The numbers of the lines of `text` that are not carried over from `old`. */
export function changedLines(old: string, text: string): Set<number> {
  const [before, after] = [old.split("\n"), text.split("\n")];
  // Comparing is quadratic in the number of lines that differ, so those that only one side has are left out of it.
  const [inBefore, inAfter] = [new Set(before), new Set(after)];
  const common = [...after.entries()].filter(([, line]) => inBefore.has(line));
  const parts = diffArrays(
    before.filter((line) => inAfter.has(line)),
    common.map(([, line]) => line),
  );
  const changed = new Set(after.map((_, index) => index + 1));
  let next = 0;
  for (const { added, removed, count } of parts) {
    if (removed) continue;
    if (!added) for (const [index] of common.slice(next, next + count)) changed.delete(index + 1);
    next += count;
  }
  return changed;
}
