/**
 * Finds the largest part of `items` that it can for which `passes` holds, given that it holds for the empty list.
 * Each item at fault costs a binary search and one try of all the rest. The last try is always of what is kept,
 * and nothing is given if even that fails.
 */
export async function keepPassing<T>(
  items: readonly T[],
  passes: (kept: readonly T[]) => Promise<boolean>,
): Promise<readonly T[] | undefined> {
  let kept = items;
  let good = 0;
  while (!(await passes(kept))) {
    if (good === kept.length) return undefined;
    for (let bad = kept.length; bad - good > 1;) {
      const middle = (good + bad) >> 1;
      if (await passes(kept.slice(0, middle))) good = middle;
      else bad = middle;
    }
    kept = kept.toSpliced(good, 1);
  }
  return kept;
}
