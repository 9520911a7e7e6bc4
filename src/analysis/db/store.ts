/**
 * The store of answers: memoization with dependency tracking, as in a spreadsheet or a build system.
 *
 * While a query runs, each input and each other query that it reads notes it as a reader. When an input changes, its
 * readers are forgotten, and theirs in turn. The invariant is that every stored answer is what its query would give
 * now, so whether an answer is stored never changes a result. For that, a query must have no side effect, must read
 * whatever can change through the store, and must not depend on itself: see `graph.ts` for questions about cycles.
 */
import { type Node, Script, scriptOf } from "#syntax";
import { memo } from "#util";

/** Something that queries read, and that changes from outside. */
export class Input {
  /** Most have one reader, which then needs no list. */
  private lastReader: Reader | undefined = undefined;
  private earlierReaders: Reader[] | undefined = undefined;

  read(): void {
    const reader = innermost;
    const last = this.lastReader;
    if (!reader || reader === last) return;
    this.lastReader = reader;
    if (!last || last.state === "forgotten") return;
    growth += BYTES_FOR_A_READER;
    const readers = this.earlierReaders;
    if (!readers) return void (this.earlierReaders = [last]);
    // An answer that outlives many edits would otherwise collect forgotten readers without end.
    const isPowerOfTwo = (readers.push(last) & (readers.length - 1)) === 0;
    if (isPowerOfTwo && readers.length >= 64) this.earlierReaders = dropForgotten(readers);
  }

  /** Forgets every answer that has read this, however indirectly. */
  invalidate(): void {
    revision = {};
    const pending: Input[] = [this];
    for (let input = pending.pop(); input; input = pending.pop()) {
      if (input.lastReader?.forget()) pending.push(input.lastReader);
      for (const reader of input.earlierReaders ?? []) if (reader.forget()) pending.push(reader);
      input.lastReader = input.earlierReaders = undefined;
    }
  }
}

/** Drops forgotten readers only if that halves the list. Otherwise it would run again a few reads later. */
function dropForgotten(readers: Reader[]): Reader[] {
  const live = readers.filter(({ state }) => state !== "forgotten");
  return live.length <= readers.length / 2 ? live : readers;
}

/** How answers are worked out, and where they are kept. */
interface Table<K, V> {
  compute: (key: K) => V;
  entries?: Map<K, Entry<K, V>>;
}

/** One answer. */
class Entry<K, V> extends Input {
  state: "new" | "running" | "done" | "forgotten" = "new";
  private value: V | undefined = undefined;

  constructor(
    private table: Table<K, V> | undefined,
    private key: K | undefined,
  ) {
    super();
  }

  get(): V {
    if (this.state !== "done") evaluate(this);
    return this.value as V;
  }

  run(): void {
    this.value = this.table?.compute(this.key as K);
    if (innermost !== this) throw SUSPENDED;
    running.pop();
    innermost = running.at(-1);
    growth += BYTES_FOR_AN_ANSWER;
    this.state = "done";
  }

  /** Lets go of all that could keep an old tree in memory. False if it was forgotten already. */
  forget(): boolean {
    if (this.state === "forgotten") return false;
    this.table?.entries?.delete(this.key as K);
    this.state = "forgotten";
    this.value = this.table = this.key = undefined;
    return true;
  }
}

type Reader = Input & Pick<Entry<unknown, unknown>, "state" | "run" | "forget">;

/** The queries that have begun and not ended, innermost last. */
const running: Reader[] = [];
let innermost: Reader | undefined;
/** How many of those are suspended, and so not on the call stack. */
let suspended = 0;
let revision = {};

/** How many queries may be on the call stack at once. */
export const MAX_NESTING = 100;
const SUSPENDED = new Error("a query was suspended");

const [BYTES_FOR_AN_ANSWER, BYTES_FOR_A_READER] = [400, 12];
let growth = 0;

/** Roughly how many bytes all the answers so far have taken, forgotten or not. */
export const storeGrowth = (): number => growth;

/** Changes whenever any answer may have. */
export const currentRevision = (): object => revision;

/**
 * A chain of calls in a script makes a chain of queries, which can be longer than the call stack allows. So at
 * `MAX_NESTING` the stack is unwound, and the queries are run again from the innermost outwards. Each then finds the
 * answer that it was waiting for.
 */
function evaluate(entry: Reader): void {
  if (entry.state === "running") throw new Error("a query depends on itself");
  entry.state = "running";
  const depth = running.push((innermost = entry));
  if (depth - suspended > MAX_NESTING) throw SUSPENDED;
  if (depth > 1) return entry.run();
  while (running.length > 0) {
    suspended = running.length - 1;
    try {
      running[suspended]?.run();
    } catch (error) {
      if (error === SUSPENDED) continue;
      for (const failed of running.splice(0)) failed.forget();
      suspended = 0;
      innermost = undefined;
      throw error;
    }
  }
}

function tracked<K, V>(entry: Entry<K, V>): V {
  const value = entry.get();
  entry.read();
  return value;
}

/** For each tree, the input that is invalidated when the database drops it or trims its answers. */
export const lifetimes = new WeakMap<Script, Input>();

export type Key = string | undefined | Script | Node | { readonly node: Node };

/** An answer about a node is forgotten with the node's tree, whatever else it reads. */
function readTreeOf(key: Key): void {
  if (typeof key !== "object") return;
  lifetimes.get(key instanceof Script ? key : scriptOf("node" in key ? key.node : key))?.read();
}

/** Memoizes `compute` by `owner` and `key`. `owner` is the database, or an object that holds it, such as a `Flow`. */
export function query<O extends object, V, K extends Key = undefined>(
  compute: (owner: O, key: K) => V,
): (owner: O, key: K) => V {
  const tableOf = memo((owner: O) => ({
    compute: (key: K) => (readTreeOf(key), compute(owner, key)),
    entries: new Map<K, Entry<K, V>>(),
  }));
  return (owner, key) => {
    const table = tableOf(owner);
    let entry = table.entries.get(key);
    if (!entry) table.entries.set(key, (entry = new Entry(table, key)));
    return tracked(entry);
  };
}

/** A query for a part of an answer that is worked out only when it is needed. It is forgotten with the trees of `about`. */
export function lazy<V>(about: readonly Key[], compute: () => V): () => V {
  let entry: Entry<undefined, V> | undefined;
  return () => {
    if (!entry || entry.state === "forgotten")
      entry = new Entry({ compute: () => (about.forEach(readTreeOf), compute()) }, undefined);
    return tracked(entry);
  };
}

/** Runs `compute` without recording its reads as dependencies of the running query. */
export const untracked = <V>(compute: () => V): V => new Entry({ compute }, undefined).get();

/** A query whose key is two texts, of which the first holds no NUL. */
export function pairQuery<O extends object, V>(
  compute: (owner: O, first: string, second: string) => V,
): typeof compute {
  const ask = query((owner: O, key: string) => {
    const split = key.indexOf("\0");
    return compute(owner, key.slice(0, split), key.slice(split + 1));
  });
  return (owner, first, second) => ask(owner, `${first}\0${second}`);
}
