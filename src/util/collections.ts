export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** `starts`, and everything that `next` leads to from them. */
export function closure<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const seen = new Set(starts);
  for (const item of seen) for (const following of next(item)) seen.add(following);
  return seen;
}

/** The first answer that `ask` gives. */
export function firstOf<T, V>(items: Iterable<T>, ask: (item: T) => V | undefined | false): V | undefined {
  for (const item of items) {
    const answer = ask(item);
    if (answer) return answer;
  }
  return undefined;
}

/** How many of the sorted `items` have a key below `limit`. */
export function countBelow<T>(items: readonly T[], limit: number, key: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key(items[middle] as T) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * A depth-first search that needs no call stack. `visit` yields the items to search next, and returns what it finds.
 * The first thing found ends the search, and no item is visited twice.
 */
export function depthFirst<T, V>(start: T, visit: (item: T) => Iterator<T, V | undefined>): V | undefined {
  const seen = new Set([start]);
  const open = [visit(start)];
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const step = top.next();
    if (step.done && step.value) return step.value;
    if (step.done) open.pop();
    else if (!seen.has(step.value)) open.push(visit(step.value));
    if (!step.done) seen.add(step.value);
  }
  return undefined;
}

export const distinct = <T>(items: Iterable<T>): T[] => [...new Set(items)];

export const sortedIncludes = (sorted: readonly string[], wanted: string): boolean =>
  sorted[countBelow(sorted, 0, (item) => (item < wanted ? -1 : 0))] === wanted;

export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** The items grouped by a key, with the largest group first. Groups of one size are in the order of their keys. */
export const commonestFirst = <T>(items: Iterable<T>, keyOf: (item: T) => string): [string, T[]][] =>
  [...groupBy(items, keyOf)].sort(([a, some], [b, others]) => others.length - some.length || compareText(a, b));
