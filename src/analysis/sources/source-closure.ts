/** A file's source closure: the file, those that source it, and all that they source. These certainly share a shell. */
import { type Node, type Script, scriptOf } from "#syntax";
import { closure, distinct } from "#util";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isIndexedAsScript } from "../index/text-index.ts";
import { sourcedPaths, SOURCER_GRAPH } from "./source-graph.ts";

/** Files that have the same entry points have the same closure, so that one object and its answers serve them all. */
export interface SourceClosure {
  readonly db: Database;
  /** The files at the top: nothing sources them, other than each other. */
  readonly entryPoints: readonly string[];
  readonly paths: ReadonlySet<string>;
}

const entryPointsOf: (db: Database, path: string) => readonly string[] = SOURCER_GRAPH.summary(
  (db, { members, exits }) => {
    const [only, ...others] = distinct(exits.map((sourcer) => entryPointsOf(db, sourcer)));
    return only && others.length > 0 ? distinct([only, ...others].flat()).sort() : (only ?? members);
  },
);

const closureFrom = query((db: Database, key: string): SourceClosure => {
  const entryPoints = key.split("\0").filter(Boolean);
  return { db, entryPoints, paths: closure(entryPoints, (path) => sourcedPaths(db, path)) };
});

export const sourceClosureOf = query((db: Database, path: string) =>
  closureFrom(db, entryPointsOf(db, path).join("\0")),
);

/** The union of several files' closures. */
export const sourceClosureOfAll = (db: Database, paths: readonly string[]): SourceClosure =>
  closureFrom(
    db,
    distinct(paths.flatMap((path) => entryPointsOf(db, path)))
      .sort()
      .join("\0"),
  );

export const closureAt = (db: Database, node: Node): SourceClosure => sourceClosureOf(db, scriptOf(node).path);

/** Makes a question for all that `find` gives in the scripts of a node's source closure. */
export function inClosure<V>(
  find: (script: Script, db: Database) => V | readonly V[],
): (db: Database, at: Node) => readonly V[] {
  const found = query(({ db, paths }: SourceClosure) => [...paths].flatMap((path) => find(db.script(path), db)));
  return (db, at) => found(closureAt(db, at), undefined);
}

/** The scripts in the source closure of a node's file. */
export const closureScripts = inClosure((script) => script);

/** Members that only a computed `source` reveals, and so the text index does not cover. */
export const unindexedIn = query(({ db, paths }: SourceClosure) =>
  [...paths].filter((path) => !isIndexedAsScript(db, path)),
);
