/** Scripts and projects hold their own answers, which spares the garbage collector many weak tables. */
interface Owner {
  readonly answers: unknown[];
}

let slots = 0;

/** Remembers an answer for as long as the thing it is about lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const slot = slots++;
  const answers = new WeakMap<K, V>();
  return (key) => {
    const own = (key as Partial<Owner>).answers;
    if (own) return (own[slot] ??= compute(key)) as V;
    if (!answers.has(key)) answers.set(key, compute(key));
    return answers.get(key) as V;
  };
}

const IN_PROGRESS = Symbol("in progress");

function remember<O, K, V>(
  tableOf: (owner: O) => Map<K, V | typeof IN_PROGRESS>,
  compute: (owner: O, key: K) => V,
  onCycle: ((owner: O, key: K) => V) | undefined,
): (owner: O, key: K) => V {
  return (owner, key) => {
    const answers = tableOf(owner);
    const known = answers.get(key);
    if (known === IN_PROGRESS) return (onCycle as typeof compute)(owner, key);
    if (known !== undefined || answers.has(key)) return known as V;
    if (onCycle) answers.set(key, IN_PROGRESS);
    try {
      const answer = compute(owner, key);
      answers.set(key, answer);
      return answer;
    } catch (error) {
      answers.delete(key);
      throw error;
    }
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
  return remember(
    memo<O, Map<K, V>>(() => new Map()),
    compute,
    onCycle,
  );
}

/** The same, for answers that no rewrite changes, such as which files source which. They must hold no node. */
export function memoForRun<O extends { run: Owner }, V, K = undefined>(
  compute: (project: O, key: K) => V,
  onCycle?: (project: O, key: K) => V,
): (project: O, key: K) => V {
  const tableOf = memo<Owner, Map<K, V>>(() => new Map());
  return remember((project: O) => tableOf(project.run), compute, onCycle);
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
