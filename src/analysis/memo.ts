/** Remembers an answer for as long as the thing it is about lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const answers = new WeakMap<K, V>();
  return (key) => {
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as V;
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/**
 * Remembers an answer for each owner, usually a project, and key.
 * A question that comes round to itself gets the answer of `onCycle`.
 */
export function memoIn<O extends object, K, V>(
  compute: (owner: O, key: K) => V,
  onCycle?: (owner: O, key: K) => V,
): (owner: O, key: K) => V {
  const tables = memo<O, { answers: Map<K, V>; open: Set<K> }>(() => ({ answers: new Map(), open: new Set() }));
  return (owner, key) => {
    const { answers, open } = tables(owner);
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as V;
    if (onCycle && open.has(key)) return onCycle(owner, key);
    if (onCycle) open.add(key);
    try {
      const answer = compute(owner, key);
      answers.set(key, answer);
      return answer;
    } finally {
      open.delete(key);
    }
  };
}

export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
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
