/** Which files source which. */
import type { Script, Simple } from "#syntax";
import { addTo, compareText, distinct } from "#util";
import { posix } from "node:path";
import { type Database, fileFact } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { fileNames } from "../db/repository.ts";
import { query } from "../db/store.ts";
import { maySource } from "../index/pre-scan.ts";
import { filesThat } from "../index/text-index.ts";
import { isComputed, type Resolution, resolveSource, toPattern } from "./resolve.ts";
import { directedPath, sourcePaths, sourcingCommandsIn } from "./source-paths.ts";

interface SourceLink extends Resolution {
  command: Simple;
  /** When the file's name is computed, the names that it could have. */
  computedNames: RegExp[];
}

function linkAt(db: Database, from: string, command: Simple): SourceLink {
  const directed = directedPath(command);
  const told = directed === undefined ? undefined : resolveSource(db.repository, from, directed);
  const paths = sourcePaths(command);
  // Above `. "targets/$1.sh"`, the comment names only one of the files.
  const choices = paths.filter((path) => isComputed(posix.basename(path)) && /\w[^/]*$|\w\/[^/]*$/.test(path));
  const resolutions = [
    ...(told?.targets.length ? [{ name: "", ...told }] : []),
    ...(told?.targets.length ? choices : paths).map((path) => ({
      name: posix.basename(path),
      ...resolveSource(db.repository, from, path),
    })),
  ];
  const open = resolutions.filter(({ unresolved }) => unresolved);
  return {
    command,
    targets: distinct(resolutions.flatMap(({ targets }) => targets)).filter((target) => target !== from),
    unresolved: open.length > 0,
    computedNames: open.filter(({ name }) => isComputed(name)).map(({ name }) => new RegExp(`^${toPattern(name)}$`)),
  };
}

export const linksIn = query((db: Database, script: Script): SourceLink[] =>
  sourcingCommandsIn(script).map((command) => linkAt(db, script.path, command)),
);

const sourcesOfFile = fileFact((db, path): Pick<SourceLink, "targets" | "computedNames"> => {
  const links = maySource(db.snapshot.text(path)) ? linksIn(db, db.script(path)) : [];
  return {
    targets: distinct(links.flatMap(({ targets }) => targets)),
    computedNames: links.flatMap(({ computedNames }) => computedNames),
  };
});

/** The files that a file may source. */
export const sourcedPaths = (db: Database, path: string): string[] => sourcesOfFile(db, path).targets;

const targetsByName = query((db: Database, sourcer: string): Map<string, string[]> => {
  const byName = new Map<string, string[]>();
  for (const target of sourcedPaths(db, sourcer))
    for (const name of fileNames(db.repository).byPath.get(target) ?? []) addTo(byName, name, target);
  return byName;
});

/** Maps files to their sourcers, among the files that source `name`, or a computed name if it is undefined. */
const sourcersAmong = query((db: Database, name: string | undefined): Map<string, string[]> => {
  const byTarget = new Map<string, string[]>();
  for (const sourcer of filesThat(db, name === undefined ? "computes a source" : `sources ${name}`))
    for (const target of name === undefined ? sourcedPaths(db, sourcer) : (targetsByName(db, sourcer).get(name) ?? []))
      addTo(byTarget, target, sourcer);
  return byTarget;
});

/** The files that source a file. */
const sourcingPaths = query((db: Database, path: string): string[] => {
  const names = fileNames(db.repository).byPath.get(path) ?? [];
  return distinct([...names, undefined].flatMap((name) => sourcersAmong(db, name).get(path) ?? []));
});

export const isSourced = (db: Database, path: string): boolean => sourcingPaths(db, path).length > 0;

/** Each file leads to those that source it. */
export const SOURCER_GRAPH = new Graph(sourcingPaths, compareText);

const commandsByTarget = query((db: Database, sourcer: string): Map<string, Simple[]> => {
  const byTarget = new Map<string, Simple[]>();
  for (const { command, targets } of linksIn(db, db.script(sourcer)))
    for (const target of targets) addTo(byTarget, target, command);
  return byTarget;
});

/** The commands that source a file. */
export const sourcersOf = (db: Database, path: string): Simple[] =>
  sourcingPaths(db, path).flatMap((sourcer) => commandsByTarget(db, sourcer).get(path) ?? []);

const mayBeNameOf = (path: string, names: readonly RegExp[]): boolean =>
  names.some((pattern) => pattern.test(posix.basename(path)));

const unresolvedNames = query((db: Database) =>
  filesThat(db, "computes a source")
    .map((path) => ({ path, names: sourcesOfFile(db, path).computedNames }))
    .filter(({ names }) => names.length > 0),
);

/** The files that source a computed name which could be this file's. */
export function possibleLoadersOf(db: Database, path: string): string[] {
  return unresolvedNames(db, undefined)
    .filter((loader) => loader.path !== path && mayBeNameOf(path, loader.names))
    .map((loader) => loader.path);
}

/** The commands in `loader` that could load the file at `path`. */
export function loadingCommands(db: Database, loader: string, path: string): Simple[] {
  return linksIn(db, db.script(loader))
    .filter(({ computedNames }) => mayBeNameOf(path, computedNames))
    .map(({ command }) => command);
}
