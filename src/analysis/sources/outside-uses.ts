/**
 * Uses of a global or a function in files that are not known to share its shell: Makefiles, CI steps, Dockerfiles, Bats
 * tests, plugins, other languages and manuals. Those are not parsed, so this goes by their text. A name such as `$cmd`
 * is in many unrelated files, so a file counts only if something ties it to the script.
 */
import { type Place, type Scope, scopeOf, type Script } from "#syntax";
import { closure, distinct, firstOf, memo } from "#util";
import { templateOf } from "#words";
import { reachableFrom, unresolvedSourceFrom } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { isDocument, isSettingsFile, mayBeShell } from "../heuristics/file-purpose.ts";
import { isIndexedAsScript, textFilesWithWord } from "../index/text-index.ts";
import { isOrphanLibrary, loadersOf } from "./orphan-libraries.ts";
import { escaped, textMatchesIn } from "./plain-text.ts";
import { scriptsMentioning } from "./shared-shell.ts";
import { SOURCER_GRAPH } from "./source-graph.ts";
import { isTemplateFor, loads, mayJoin, namesScript } from "./ties.ts";

interface OutsideUses {
  /** Code that may run with the script's shell, or that reads the script as text, and uses the name. */
  use?: Place;
  /** A manual or a sample that tells users of the name. */
  documented?: Place;
}

/** How a name looks in text, as patterns. */
interface Spellings {
  /** Text that every one of them holds. */
  needle: string;
  word: string;
  used: string;
  defined: string;
  /** In prose, a name such as `options` is only a word. */
  inProse: string;
}

const stemsOf = (name: string): string[] =>
  Array.from(name.matchAll(/(?<=[a-z])_/g), ({ index }) => name.slice(0, index + 1));

function spellingsOf(name: string, kind: "variable" | "function"): Spellings {
  const word = String.raw`(?<![\w-])${escaped(name)}(?![\w-])`;
  const isDistinctive = /_|^[A-Z]/.test(name);
  if (kind === "function") {
    const defined = String.raw`${word} *\(|function ${word}`;
    // `get_$kind` may be `get_hosts`.
    const used = [word, ...stemsOf(name).map((stem) => String.raw`(?<![\w-])${escaped(stem)}"?\$`)].join("|");
    return { needle: stemsOf(name)[0] ?? name, word, used, defined, inProse: isDistinctive ? word : `[\`(]${word}` };
  }
  const used = String.raw`\$\{?[#!]?${name}\b`;
  const defined = String.raw`${word} *[:?+]?=|\b(for|read|local|my)\b[^=\n]*${word}`;
  return { needle: name, word, used, defined, inProse: isDistinctive ? word : `${used}|${word}=` };
}

/** A file to search, and the scripts that carry the name: those that define it, and those that source them. */
interface Search extends Spellings {
  db: Database;
  path: string;
  scripts: readonly string[];
}

const first = ({ db, path, needle }: Search, pattern: string): Place | undefined =>
  textMatchesIn(db, path, needle, pattern)[0];

/** `$name` or `@name@` in a template. Its comments are filled in too. */
function placeholder({ db, path, scripts, used, word }: Search): Place | undefined {
  return isTemplateFor(db, path, scripts) ? anywhereIn(db, path, `${used}|[@%{] ?${word}`) : undefined;
}

function anywhereIn(db: Database, path: string, pattern: string): Place | undefined {
  const match = new RegExp(pattern).exec(db.text(path));
  return match ? { path, start: match.index, end: match.index + match[0].length } : undefined;
}

/** What a Makefile or a Dockerfile exports stays exported when the script assigns to it. */
function exportInOtherFile(search: Search): Place | undefined {
  const { db, path, scripts, word } = search;
  const exported = isIndexedAsScript(db, path) ? undefined : first(search, String.raw`^\s*(export|ENV) +${word}`);
  return exported && (loads(db, path, scripts) || mayJoin(db, path, scripts)) ? exported : undefined;
}

/** `sed -i 's/^OPTS=.*$/…/' run.sh`, or `grep ^OPTS= "$0"`. */
function assignmentAsText(search: Search): Place | undefined {
  const { db, path, scripts, word } = search;
  const pattern = first(search, String.raw`(\^|\bs[/|#]|\b(grep|awk|match|search)\b[^|;\n]*['"/])${word} ?=`);
  const readsItself = scripts.includes(path) && first(search, String.raw`${word} ?=.*\$\{?(0|BASH_SOURCE)\b`);
  return pattern && (readsItself || (!scripts.includes(path) && namesScript(db, path, scripts))) ? pattern : undefined;
}

function useInCode(search: Search, pattern: string): Place | undefined {
  const { db, path, scripts, defined } = search;
  const use = first(search, pattern);
  // A file that is not certain to load the script, and that defines the name itself, is taken to use its own.
  return use && (loads(db, path, scripts) || (!first(search, defined) && mayJoin(db, path, scripts))) ? use : undefined;
}

function carriersOf(db: Database, holders: readonly Script[]): string[] {
  const paths = holders.map(({ path }) => path);
  return [...closure(paths, (path) => SOURCER_GRAPH.successors(db, path))];
}

/** `holders` are the scripts that hold the variable's accesses, or the function's definition. */
export function outsideUses(
  db: Database,
  name: string,
  kind: "variable" | "function",
  holders: readonly Script[],
): OutsideUses {
  const words = kind === "function" ? [name, ...stemsOf(name)] : [name];
  const sharing = words.flatMap((word) => distinct(holders.map(({ root }) => scriptsMentioning(db, word, root))));
  const analysed = new Set(sharing.flat().map(({ path }) => path));
  const scripts = carriersOf(db, holders);
  const spellings = spellingsOf(name, kind);
  const useIn = (search: Search): Place | undefined => {
    const isCode = !isDocument(search.path);
    if (analysed.has(search.path)) return kind === "variable" ? assignmentAsText(search) : undefined;
    if (kind === "function") return isCode ? useInCode(search, search.used) : undefined;
    if (!isCode) return placeholder(search);
    return (
      placeholder(search) ??
      exportInOtherFile(search) ??
      assignmentAsText(search) ??
      useInCode(search, `${search.used}|${search.word}\\+?=`)
    );
  };
  const files = distinct(words.flatMap((word) => textFilesWithWord(db, word)));
  const documents = files.filter((path) => isDocument(path) && !analysed.has(path));
  return {
    use: firstOf(files, (path) => useIn({ ...spellings, db, path, scripts })),
    documented: firstOf(documents, (path) => anywhereIn(db, path, spellings.inProse)),
  };
}

/** A read of a global, in a file that loads the script and does not set the name itself. */
export function outsideRead(db: Database, name: string, script: Script): Place | undefined {
  const { used, defined } = spellingsOf(name, "variable");
  const others = textFilesWithWord(db, name).filter((path) => !isIndexedAsScript(db, path) && !isDocument(path));
  const scripts = carriersOf(db, [script]);
  return firstOf(others, (path) => {
    const [read] = textMatchesIn(db, path, name, used);
    return read && textMatchesIn(db, path, name, defined).length === 0 && loads(db, path, scripts) && read;
  });
}

/** A use of a local in a plugin that one of these scopes may load, itself or through what it calls. */
export function useByPlugin(db: Database, name: string, scopes: readonly Scope[]): Place | undefined {
  if (!scopes.some((scope) => unresolvedSourceFrom(db, scope))) return undefined;
  const reached = reachableFrom(db, scopes);
  const { used, word, defined } = spellingsOf(name, "variable");
  const isLoaded = (path: string): boolean =>
    !isDocument(path) &&
    (isIndexedAsScript(db, path) ? isOrphanLibrary(db, path) : mayBeShell(db, path)) &&
    loadersOf(db, path).some((command) => reached.has(scopeOf(command)));
  return firstOf(textFilesWithWord(db, name).filter(isLoaded), (path) =>
    textMatchesIn(db, path, name, defined).length > 0
      ? undefined
      : textMatchesIn(db, path, name, `${used}|\\bunset .*${word}`)[0],
  );
}

/** The names that stand before a `=` in a script's comments, words and here-documents. */
const settingsInProse = memo((script: Script): Set<string> => {
  const texts = [
    ...script.comments.map(({ start, end }) => script.text.slice(start, end)),
    ...script.all("simple").flatMap(({ words }) => words.map(templateOf)),
    ...script.all("redirect").map(({ document }) => templateOf(document)),
  ];
  return new Set(texts.join("\n").match(/(?<![\w-])\w+(?==)/g));
});

/** Whether a manual, a sample, a comment or a string has the name in it, as well as the code of these scripts. */
export function isNamedOutsideCode(db: Database, name: string, scripts: readonly Script[]): boolean {
  const others = textFilesWithWord(db, name).filter(
    (path) => !isIndexedAsScript(db, path) || isDocument(path) || isSettingsFile(db, path),
  );
  return (
    scripts.some((script) => settingsInProse(script).has(name)) ||
    others.some((path) => anywhereIn(db, path, `(?<![\\w-])${name}=|${spellingsOf(name, "variable").inProse}`))
  );
}
