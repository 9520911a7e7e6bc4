/** The inputs of the analysis: the files of the current snapshot, and their trees. All else is a query over these. */
import { Script } from "#syntax";
import { memo, memoBy } from "#util";
import { isDeepStrictEqual } from "node:util";
import { getHeapStatistics } from "node:v8";
import type { BashVersion } from "../bash-version/features.ts";
import type { Dialect, Repository, RepositoryFile } from "./repository.ts";
import { Snapshot } from "./snapshot.ts";
import { Input, lifetimes, storeGrowth, untracked } from "./store.ts";

export interface DatabaseSettings {
  target: () => BashVersion;
  /** The dialect of files that do not say. */
  shell?: Dialect;
  /** How many bytes of trees and answers `trim` leaves. It has no effect on any answer. */
  memoryBudget?: number;
}

/** The rest of the heap is room to analyse one more file before the next `trim`. */
const MEMORY_BUDGET = 0.54 * getHeapStatistics().heap_size_limit;

type Watcher = (changed: readonly string[], previous: Snapshot) => void;

/** The memory that a tree and its variable accesses take. The factor was measured on real scripts. */
const bytesOf = ({ text }: Script): number => 27 * text.length;

export class Database {
  /** Roughly how many bytes the trees take. */
  private treeBytes = 0;
  private growthAtLastTrim = storeGrowth();
  private readonly trees = new Map<string, { script: Script; lifetime: Input }>();
  private readonly textInput = memoBy<Database, string, Input>(() => new Input());
  private readonly watchers: Watcher[] = [];

  constructor(
    readonly repository: Repository,
    readonly settings: DatabaseSettings,
    private current = new Snapshot(repository),
  ) {}

  /** Reads of this are not tracked, so a query must use `text`, `script`, a `fileFact` or the text index instead. */
  get snapshot(): Snapshot {
    return this.current;
  }

  file(path: string): RepositoryFile | undefined {
    return this.repository.open(path);
  }

  /** A file's text, with no parse. */
  text(path: string): string {
    this.textInput(this, path).read();
    return this.current.text(path);
  }

  script(path: string): Script {
    let tree = this.trees.get(path);
    if (!tree) {
      tree = { script: new Script(path, this.current.text(path), this.file(path)?.unparsable), lifetime: new Input() };
      this.trees.set(path, tree);
      lifetimes.set(tree.script, tree.lifetime);
      this.treeBytes += bytesOf(tree.script);
    }
    tree.lifetime.read();
    return tree.script;
  }

  /** Goes forwards or back to another snapshot, and forgets the answers that read what differs there. */
  moveTo(snapshot: Snapshot): void {
    const previous = this.current;
    const changed = previous.changedIn(snapshot);
    this.current = snapshot;
    this.dropTrees(changed);
    for (const path of changed) this.textInput(this, path).invalidate();
    for (const watcher of this.watchers) watcher(changed, previous);
  }

  /** Frees the trees, and the answers that read them. They are made again if they are needed again. */
  dropTrees(paths: Iterable<string> = this.trees.keys()): void {
    for (const path of paths) {
      const tree = this.trees.get(path);
      if (!tree) continue;
      this.trees.delete(path);
      this.treeBytes -= bytesOf(tree.script);
      tree.lifetime.invalidate();
    }
  }

  /** Keeps to the budget. Answers go first, being quicker to make again than trees. Not to be called from a query. */
  trim(): void {
    const bytes = this.settings.memoryBudget ?? MEMORY_BUDGET;
    if (this.treeBytes + storeGrowth() - this.growthAtLastTrim <= bytes) return;
    this.growthAtLastTrim = storeGrowth();
    if (this.treeBytes > bytes * 0.8) this.dropTrees();
    for (const { lifetime } of this.trees.values()) lifetime.invalidate();
  }

  watch(watcher: Watcher): void {
    this.watchers.push(watcher);
  }
}

/**
 * A query about one file, whose answer holds no node and reads no other file. After an edit it is worked out again at
 * once, and its readers are forgotten only if it differs. So an edit that adds no `source` keeps the source graph
 * cached.
 */
export function fileFact<V>(compute: (db: Database, path: string) => V): (db: Database, path: string) => V {
  const factsIn = memo((db: Database) => {
    const facts = new Map<string, { value: V; input: Input }>();
    db.watch((changed) => {
      for (const path of changed) {
        db.trim();
        const fact = facts.get(path);
        if (!fact || isDeepStrictEqual(fact.value, compute(db, path))) continue;
        facts.delete(path);
        fact.input.invalidate();
      }
    });
    return facts;
  });
  return (db, path) => {
    const facts = factsIn(db);
    let fact = facts.get(path);
    if (!fact) facts.set(path, (fact = { value: untracked(() => compute(db, path)), input: new Input() }));
    fact.input.read();
    return fact.value;
  };
}
