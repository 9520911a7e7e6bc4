/**
 * An inverted index, which finds the files that a question is about without parsing any.
 *
 * A script, or a file whose name one seems to source, is listed under each of its words, and under a term such as
 * `defines usage` for each result of its pre-scan. Any other file, such as a Makefile or a manual, is listed apart, under
 * `other WORD`. An edit invalidates only the terms that it adds or removes.
 */
import { addTo, memo, sortedIncludes } from "#util";
import type { Database } from "../db/database.ts";
import { fileNames } from "../db/repository.ts";
import { Input } from "../db/store.ts";
import { preScan } from "./pre-scan.ts";
import { sourcedUnseenIn, startsIn } from "./start-scan.ts";

type Term =
  | `${"defines" | "sources" | "enables" | "starts" | "builds paths with"} ${string}`
  | "computes a source"
  | "is a script";

const SOURCES = "sources ";
const OTHER = "other ";

function termsIn(path: string, text: string, isScript: boolean): Set<string> {
  const words = new Set(text.match(/\w+/g));
  const starts = [...startsIn(text), ...sourcedUnseenIn(path, text, isScript)].flatMap(({ name, how }): Term[] => [
    `starts ${name} with ${how}`,
    `starts a script with ${how}`,
    `enables ${how}`,
  ]);
  if (!isScript) return new Set([...starts, ...Array.from(words, (word) => OTHER + word)]);
  const { commands, sourcedNames, sourcesComputed, pathStems, options } = preScan(text);
  const terms: Term[] = [
    "is a script",
    ...starts,
    ...commands.map((name): Term => `defines ${name}`),
    ...sourcedNames.map((name): Term => `sources ${name}`),
    ...pathStems.map((stem): Term => `builds paths with ${stem}`),
    ...options.map((option): Term => `enables ${option}`),
  ];
  if (sourcesComputed) terms.push("computes a source");
  for (const term of terms) words.add(term);
  return words;
}

const NO_FILES: readonly string[] = [];

class TextIndex {
  /** Sorted paths. A list that has been given out is replaced, and never changed. */
  private postings: Map<string, string[]> | undefined;
  private readonly inputs = new Map<string, Input>();

  constructor(private readonly db: Database) {
    db.watch((changed, previous) => changed.forEach((path) => this.update(path, previous.text(path))));
  }

  filesUnder(term: string): readonly string[] {
    let input = this.inputs.get(term);
    if (!input) this.inputs.set(term, (input = new Input()));
    input.read();
    return (this.postings ??= this.build()).get(term) ?? NO_FILES;
  }

  private build(): Map<string, string[]> {
    const { repository, snapshot } = this.db;
    const postings = new Map<string, string[]>();
    const paths = new Set(repository.paths().filter((path) => (repository.open(path)?.kind ?? "data") !== "data"));
    for (const path of paths) {
      for (const term of termsIn(path, snapshot.text(path), true)) {
        const newName = term.startsWith(SOURCES) && !postings.has(term) && term.slice(SOURCES.length);
        if (newName) for (const sourced of fileNames(repository).byName.get(newName) ?? []) paths.add(sourced);
        addTo(postings, term, path);
      }
    }
    for (const path of repository.paths().filter((other) => !paths.has(other)))
      for (const term of termsIn(path, snapshot.text(path), false)) addTo(postings, term, path);
    for (const files of postings.values()) files.sort();
    return postings;
  }

  private update(path: string, oldText: string): void {
    const { postings } = this;
    if (!postings) return;
    const isScript = sortedIncludes(postings.get("is a script") ?? [], path);
    const [before, after] = [termsIn(path, oldText, isScript), termsIn(path, this.db.snapshot.text(path), isScript)];
    const changed = [...before, ...after].filter((term) => before.has(term) !== after.has(term));
    // Another `source` can change which files are covered.
    if (changed.some((term) => term.startsWith(SOURCES))) return this.reset();
    for (const term of changed) {
      const others = (postings.get(term) ?? []).filter((other) => other !== path);
      const files = after.has(term) ? [...others, path].sort() : others;
      if (files.length > 0) postings.set(term, files);
      else postings.delete(term);
      this.inputs.get(term)?.invalidate();
    }
  }

  private reset(): void {
    this.postings = undefined;
    for (const input of this.inputs.values()) input.invalidate();
  }
}

const indexOf = memo((db: Database) => new TextIndex(db));

/** The files whose pre-scan shows something, sorted. */
export const filesThat = (db: Database, term: Term): readonly string[] => indexOf(db).filesUnder(term);

function filesWithEachWord(db: Database, name: string, prefix: string): readonly string[] | undefined {
  const [first, ...others] = (name.match(/\w+/g) ?? []).map((word) => indexOf(db).filesUnder(prefix + word));
  return others.length === 0 ? first : first?.filter((path) => others.every((files) => sortedIncludes(files, path)));
}

/** The scripts that hold a name, sorted. For one such as `log::info`, those that hold each of its words. */
export const filesWithWord = (db: Database, name: string): readonly string[] =>
  filesWithEachWord(db, name, "") ?? filesThat(db, "is a script");

/** The same among all text files. */
export const textFilesWithWord = (db: Database, name: string): readonly string[] => [
  ...filesWithWord(db, name),
  ...(filesWithEachWord(db, name, OTHER) ?? []),
];

export const isIndexedAsScript = (db: Database, path: string): boolean =>
  sortedIncludes(filesThat(db, "is a script"), path);

export const isMentionedAnywhere = (db: Database, word: string): boolean => filesWithWord(db, word).length > 0;
