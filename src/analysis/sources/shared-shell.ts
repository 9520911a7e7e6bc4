/**
 * Which files can end up in one shell process, and so share variables, functions and options: those of one source
 * closure, an orphan library with what may load it, and orphan libraries that may be loaded together.
 */
import { type Node, type Script, scriptOf, wordOffsets } from "#syntax";
import { distinct } from "#util";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { filesThat, filesWithWord } from "../index/text-index.ts";
import { isInside, isOrphanLibrary, type Orphan, orphanAt } from "./orphan-libraries.ts";
import { closureAt, type SourceClosure, sourceClosureOf, sourceClosureOfAll, unindexedIn } from "./source-closure.ts";

const orphansIn = query(({ db, entryPoints }: SourceClosure): Orphan[] =>
  entryPoints.filter((path) => isOrphanLibrary(db, path)).map((path) => orphanAt(db, path)),
);

/** Whether `b` may be loaded with `a`. A completion runs in an interactive shell, so only if no script loads `b`. */
const mayBeLoadedWith = (a: Orphan, b: Orphan): boolean =>
  isInside(b.path, a.folder) && (!a.isCompletion || b.loaders.length === 0);

const orphansAbove = query((db: Database, path: string): Orphan[] => orphansIn(sourceClosureOf(db, path), undefined));

/** What decides which other files may join a source closure in a shell. */
interface Shell {
  readonly db: Database;
  readonly paths: ReadonlySet<string>;
  readonly unindexed: readonly string[];
  readonly orphans: readonly Orphan[];
  /** False if no other file can join. */
  readonly isOpen: boolean;
}

/** The orphans that have the same folder and loaders share one of these, and its answers. There may be thousands. */
const shellOfOrphans = query((db: Database, key: string): Shell => {
  const [folder = "", ...loaders] = key.split("\0");
  const loadedInto = sourceClosureOfAll(db, loaders).paths;
  const orphan = { path: `${folder}/*`, isCompletion: false, folder, loaders, loadedInto };
  return { db, paths: new Set(), unindexed: [], orphans: [orphan], isOpen: true };
});

const shellOf = query((own: SourceClosure): Shell => {
  const { db, paths, entryPoints } = own;
  const [orphans, unindexed] = [orphansIn(own, undefined), unindexedIn(own, undefined)];
  const [only] = entryPoints.length === 1 && unindexed.length === 0 ? orphans : [];
  if (only && !only.isCompletion) return shellOfOrphans(db, [only.folder, ...only.loaders].join("\0"));
  const loadsByComputedName = filesThat(db, "computes a source").some((path) => paths.has(path));
  return { db, paths, unindexed, orphans, isOpen: loadsByComputedName || unindexed.length + orphans.length > 0 };
});

const shellAt = (db: Database, at: Node): Shell => shellOf(closureAt(db, at), undefined);

/**
 * Whether `other` may join the shell: true or false if that holds for every file that has this `Shell`. Otherwise sets
 * of paths, with whose files `other` may share a shell.
 */
function sharingWith({ db, paths, orphans, isOpen }: Shell, other: string): boolean | ReadonlySet<string>[] {
  if (paths.has(other) || !isOpen) return paths.has(other);
  const theirs = orphansAbove(db, other);
  const meets = (orphan: Orphan): boolean =>
    orphan.loadedInto.has(other) ||
    theirs.some((each) => mayBeLoadedWith(orphan, each) || mayBeLoadedWith(each, orphan));
  return orphans.some(meets) || (theirs.length > 0 && theirs.map(({ loadedInto }) => loadedInto));
}

/** Those of `others` that may share a shell with a node's file. */
export function sharingShell(db: Database, at: Node, others: readonly string[]): string[] {
  const [shell, { path }] = [shellAt(db, at), scriptOf(at)];
  return others.filter((other) => {
    const sharing = sharingWith(shell, other);
    return typeof sharing === "boolean" ? sharing : sharing.some((files) => files.has(path));
  });
}

function withUnindexed({ db, unindexed }: Shell, word: string, indexed: readonly string[]): Script[] {
  const others = unindexed.filter((path) => wordOffsets(db.script(path).text, word).length > 0);
  return [...indexed, ...others].map((path) => db.script(path));
}

/** The scripts that mention a word and certainly may join the shell, and the sets of files that others may join. */
const mentioningForAll = query((shell: Shell, word: string) => {
  const paths = filesWithWord(shell.db, word);
  const sharing = paths.map((other) => sharingWith(shell, other));
  const certain = paths.filter((_, index) => sharing[index] === true);
  const exceptions = distinct(sharing.flatMap((each) => (typeof each === "boolean" ? [] : each)));
  return { scripts: withUnindexed(shell, word, certain), exceptions };
});

/** The scripts that mention a word and may share a shell with a node's file. */
export function scriptsMentioning(db: Database, word: string, at: Node): readonly Script[] {
  const [shell, { path }] = [shellAt(db, at), scriptOf(at)];
  const { scripts, exceptions } = mentioningForAll(shell, word);
  if (!exceptions.some((files) => files.has(path))) return scripts;
  return withUnindexed(shell, word, sharingShell(db, at, filesWithWord(db, word)));
}
