/** What may put a file in the same shell as some scripts, where no resolved `source` shows it. Each goes by text. */
import { distinct } from "#util";
import { posix } from "node:path";
import type { Database } from "../db/database.ts";
import { mayBeShell } from "../heuristics/file-purpose.ts";
import { preScan } from "../index/pre-scan.ts";
import { isIndexedAsScript } from "../index/text-index.ts";
import { isLibrary } from "./orphan-libraries.ts";
import { installedNames, placesNaming, pointsAt, textMatchesIn, wholeFileName } from "./plain-text.ts";
import { sourceClosureOf } from "./source-closure.ts";
import { possibleLoadersOf } from "./source-graph.ts";

type Tie = (db: Database, path: string, scripts: readonly string[]) => boolean;

const namesOf = (db: Database, scripts: readonly string[]): string[] =>
  distinct(scripts.flatMap((script) => installedNames(db, script)));

/** `. ./lib.sh` in a recipe or a CI step, or `load lib` in a Bats test. */
const sourcesByName: Tie = (db, path, scripts) =>
  namesOf(db, scripts).some((name) => {
    const stem = name.replace(/\.bash$/, "");
    const source = String.raw`((^|[\s;&|("'@])\.|\bsource)[ \t][^;&|]*${wholeFileName(name)}`;
    return textMatchesIn(db, path, stem, String.raw`${source}|\bload .*${wholeFileName(stem)}`).length > 0;
  });

/** A file with no extension, which `. "$plugin"` may load into the shell of one of the scripts. */
const isPlugin: Tie = (db, path, scripts) =>
  mayBeShell(db, path) &&
  !isIndexedAsScript(db, path) &&
  possibleLoadersOf(db, path).some((loader) => scripts.some((script) => sourceClosureOf(db, loader).paths.has(script)));

/** `BASH_ENV=lib.sh` has Bash load the script before any other. */
const isPreloaded: Tie = (db, _path, scripts) =>
  namesOf(db, scripts).some((name) => placesNaming(db, name).some(({ line }) => /BASH_ENV|--rcfile/.test(line)));

/** `. "$$library"` in a file that is not a script. */
const sourcesUnknown: Tie = (db, path, scripts) =>
  !isIndexedAsScript(db, path) &&
  preScan(db.text(path)).sourcesComputed &&
  scripts.some((script) => isLibrary(db, script) || pointsAt(db, path, script));

/** `load a; load b`, where `load` sources a computed name. */
const sharesLoader: Tie = (db, path, scripts) => {
  const loaders = new Set([path, ...possibleLoadersOf(db, path)]);
  const isLoadedWith = (script: string): boolean =>
    possibleLoadersOf(db, script).some((loader) => loaders.has(loader) && pointsAt(db, loader, script)) ||
    (loaders.has(script) && pointsAt(db, script, path));
  return isIndexedAsScript(db, path) && scripts.some(isLoadedWith);
};

export const namesScript: Tie = (db, path, scripts) =>
  namesOf(db, scripts).some((name) => textMatchesIn(db, path, name, wholeFileName(name)).length > 0);

/** `cat common.sh setup.sh | ssh host bash` */
const isNamedBeside: Tie = (db, path, scripts) => {
  const [own, names] = [posix.basename(path), namesOf(db, scripts)];
  const pattern = new RegExp(names.map(wholeFileName).join("|"));
  return !names.includes(own) && placesNaming(db, own).some(({ line }) => pattern.test(line));
};

const anyOf =
  (...ties: Tie[]): Tie =>
  (db, path, scripts) =>
    ties.some((tie) => tie(db, path, scripts));

/** The file runs in a shell that has read one of the scripts. */
export const loads = anyOf(sourcesByName, isPlugin, isPreloaded);

/** The file may come to share a shell with one of the scripts, in a way that is not clear. */
export const mayJoin = anyOf(sourcesUnknown, sharesLoader, namesScript, isNamedBeside);

/** A file that a script reads, and whose placeholders it may fill in with `eval` or `${!name}`. */
export const isTemplateFor: Tie = (db, path, scripts) =>
  !isIndexedAsScript(db, path) &&
  scripts.some((script) => /\beval\b|\$\{!/.test(db.text(script)) && pointsAt(db, script, path));
