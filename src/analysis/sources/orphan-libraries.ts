/**
 * An orphan library is there to be sourced, though no command is seen to source it. Something may load it by a
 * computed name, as `for f in "$dir"/p*; do . "$f"; done` loads plugins.
 */
import { DECLARATIONS, isBats, nameRunBy, type Simple, type Statement } from "#syntax";
import { posix } from "node:path";
import { type Database, fileFact } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isCompletionFile } from "../heuristics/file-purpose.ts";
import { sourceClosureOf, sourceClosureOfAll } from "./source-closure.ts";
import { isSourced, loadingCommands, possibleLoadersOf } from "./source-graph.ts";

function onlyDefines(statement: Statement): boolean {
  if (statement.type !== "simple") return statement.type === "function";
  const name = nameRunBy(statement);
  return statement.words.length === 0 || DECLARATIONS.has(name) || ["source", ".", "set", "shopt"].includes(name);
}

const hasOnlyDefinitions = fileFact((db, path) => db.script(path).root.items.every(onlyDefines));

/** A file that is there to be sourced. */
export const isLibrary = (db: Database, path: string): boolean =>
  !isBats(path) && (!db.file(path)?.shebang || isSourced(db, path) || hasOnlyDefinitions(db, path));

const MAIN_GUARD = /BASH_SOURCE.*= *"?\$\{?0\b|\$\{?0\}?"? *[!=]?=.*BASH_SOURCE|\(return\b|^\s*return 0 2>/m;

/** `[[ ${BASH_SOURCE[0]} == "$0" ]] && main`, which lets other code source a program for its functions. */
const hasMainGuard = fileFact((db, path) => MAIN_GUARD.test(db.snapshot.text(path)));

export const isOrphanLibrary = query((db: Database, path: string): boolean => {
  if (db.file(path)?.detached) return true;
  if (isSourced(db, path)) return false;
  return isLibrary(db, path) || (!db.file(path)?.executable && possibleLoadersOf(db, path).length > 0);
});

/** Whether a file seems to be there for code that is not in view to source. */
export const isPublicLibrary = (db: Database, path: string): boolean =>
  isOrphanLibrary(db, path) || hasMainGuard(db, path);

const isPartOfProgram = query((db: Database, path: string): boolean =>
  sourceClosureOf(db, path).entryPoints.some((top) => !isSourced(db, top) && !isOrphanLibrary(db, top)),
);

export const isInside = (path: string, folder: string): boolean => folder === "." || path.startsWith(`${folder}/`);

export interface Orphan {
  path: string;
  isCompletion: boolean;
  /** The nearest folder round it that holds a program which may load it, or else the root. */
  folder: string;
  /** The files in that folder that source a computed name which could be its own. */
  loaders: string[];
  /** The source closures of those. */
  loadedInto: ReadonlySet<string>;
}

const isCompletionPath = fileFact(
  (db, path) => /COMPREPLY|\bcomplete\b/.test(db.snapshot.text(path)) && isCompletionFile(db.script(path)),
);

export const orphanAt = query((db: Database, path: string): Orphan => {
  const isCompletion = isCompletionPath(db, path);
  const possible = isCompletion ? [] : possibleLoadersOf(db, path);
  for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
    const loaders = possible.filter((loader) => isInside(loader, folder));
    if (folder === posix.dirname(folder) || loaders.some((loader) => isPartOfProgram(db, loader)))
      return { path, isCompletion, folder, loaders, loadedInto: sourceClosureOfAll(db, loaders).paths };
  }
});

/** The commands that may load an orphan library. */
export const loadersOf = query((db: Database, path: string): readonly Simple[] =>
  orphanAt(db, path).loaders.flatMap((loader) => loadingCommands(db, loader, path)),
);
