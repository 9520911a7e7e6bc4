/** Which files source which. */
import { posix } from "node:path";
import type { Script } from "../syntax/script.ts";
import type { Simple } from "../syntax/tree.ts";
import { digestOf } from "./digest.ts";
import { commandsNamed } from "./invocation.ts";
import { addTo, memo, memoForRun } from "./memo.ts";
import { areNeighbours, productOf } from "./products.ts";
import type { Project } from "./project.ts";
import type { Repository } from "./repository.ts";
import { evidenceFiles, pathsByName } from "./search.ts";
import { directedPath, ROOT, sourcePaths, UNKNOWN } from "./source-paths.ts";

export interface SourceLink {
  command: Simple;
  /** The files of the repository that it may read. */
  targets: string[];
  /** It may read something else, such as a settings file. */
  unresolved: boolean;
  /** When the file's name is computed, the names that it could have. */
  computedNames: RegExp[];
}

type Resolution = Pick<SourceLink, "targets" | "unresolved">;

const linksIn = memo((repository: Repository) =>
  memo((script: Script): SourceLink[] =>
    commandsNamed(script, ".", "source").map((command) => {
      const directed = directedPath(command);
      const paths = sourcePaths(command);
      const told = directed === undefined ? undefined : resolve(repository, script.path, directed);
      const resolutions = told?.targets.length ? [told] : paths.map((path) => resolve(repository, script.path, path));
      const names = told?.targets.length
        ? []
        : paths.filter((_, index) => resolutions[index]?.unresolved).map((path) => posix.basename(path));
      return {
        command,
        targets: [...new Set(resolutions.flatMap(({ targets }) => targets))].filter((target) => target !== script.path),
        unresolved: resolutions.some(({ unresolved }) => unresolved),
        computedNames: names.filter(isComputed).map((name) => new RegExp(`^${toPattern(name)}$`)),
      };
    }),
  ),
);

export function linksOf(project: Project, path: string): SourceLink[] {
  return linksIn(project.repository)(project.script(path));
}

/** The files that a file may source. */
export const sourcedPaths = memoForRun((project: Project, path: string): string[] => {
  const { sourcedNames, sourcesComputed } = evidenceFiles(project).get(path) ?? digestOf(project.text(path));
  if (sourcedNames.length === 0 && !sourcesComputed) return [];
  return [...new Set(linksOf(project, path).flatMap(({ targets }) => targets))];
});

/** For each file, those that spell out its name in a `source` command. */
const namingFiles = memoForRun((project: Project): Map<string, string[]> => {
  const byTarget = new Map<string, string[]>();
  for (const [path, { sourcedNames }] of evidenceFiles(project)) {
    for (const target of sourcedNames.flatMap((name) => pathsByName(project.repository).get(name) ?? []))
      addTo(byTarget, target, path);
  }
  return byTarget;
});

/** The files in and above a product that source computed names, with the names that they could not resolve. */
const computingFiles = memoForRun((project: Project, product: string): { path: string; names: RegExp[] }[] =>
  [...evidenceFiles(project)]
    .filter(([path, { sourcesComputed }]) => sourcesComputed && areNeighbours(project, path, `${product}/_`))
    .map(([path]) => ({ path, names: linksOf(project, path).flatMap(({ computedNames }) => computedNames) })),
);

/** The files that source a file. */
export const sourcingPaths = memoForRun((project: Project, path: string): string[] => {
  const naming = namingFiles(project, undefined).get(path) ?? [];
  const computing = computingFiles(project, productOf(project, path)).map((file) => file.path);
  return [...new Set([...naming, ...computing])].filter((sourcer) => sourcedPaths(project, sourcer).includes(path));
});

/** The commands that source a file. */
export function sourcersOf(project: Project, path: string): Simple[] {
  const links = sourcingPaths(project, path).flatMap((sourcer) => linksOf(project, sourcer));
  return links.filter(({ targets }) => targets.includes(path)).map(({ command }) => command);
}

const mayBeNameOf = (path: string, names: readonly RegExp[]): boolean =>
  names.some((pattern) => pattern.test(posix.basename(path)));

/** The files that source a computed name which could be this file's. */
export function possibleLoadersOf(project: Project, path: string): string[] {
  return computingFiles(project, productOf(project, path))
    .filter((loader) => loader.path !== path && mayBeNameOf(path, loader.names))
    .map((loader) => loader.path);
}

/** The commands in `loader` that could load the file at `path`. */
export function loadingCommands(project: Project, loader: string, path: string): Simple[] {
  return linksOf(project, loader)
    .filter(({ computedNames }) => mayBeNameOf(path, computedNames))
    .map(({ command }) => command);
}

const isComputed = (path: string): boolean => path.includes(UNKNOWN) || /[*?[]/.test(path);

function toPattern(path: string): string {
  return path.replace(/\[[^\]]*\]|[^\w/]/g, (part) =>
    part === "*" || part === UNKNOWN ? "[^/]*" : part === "?" || part.length > 1 ? "[^/]" : `\\${part}`,
  );
}

function resolve(repository: Repository, from: string, written: string): Resolution {
  const isRelative = !written.startsWith("/") && !written.includes(UNKNOWN);
  const anchored = isRelative ? [`${ROOT}/${posix.dirname(from)}/${written}`, `${ROOT}/${written}`] : [written];
  for (const path of anchored.map((choice) => posix.normalize(choice))) {
    if (!path.startsWith(`${ROOT}/`) || path.includes(UNKNOWN)) continue;
    const inside = path.slice(ROOT.length + 1);
    const targets = isComputed(inside)
      ? matching(repository, `^${toPattern(inside)}$`)
      : [repository.open(inside)?.path ?? []].flat();
    if (targets.length > 0) return { targets, unresolved: false };
  }
  const folders = written.split("/");
  const tail = folders.slice(
    folders.findLastIndex((folder) => folder.includes(UNKNOWN) || /^\.{0,2}$/.test(folder)) + 1,
  );
  if (!tail.some(isComputed)) {
    const { targets, unresolved } = resolveByTail(repository, from, tail);
    return { targets, unresolved: unresolved && !SYSTEM_LIBRARY.test(written) };
  }
  const targets = tail.length > 1 ? matching(repository, `(^|/)${toPattern(tail.join("/"))}$`) : [];
  // Files that ship in a folder of their own are all that it holds, unless it is a place for settings.
  const isShipped = targets.length > 0 && tail.length > 2 && !tail.some((folder) => /^etc$|\.d$|conf/.test(folder));
  return { targets, unresolved: !isShipped };
}

/** Files of the operating system, which nobody edits to set a script's variables. */
const SYSTEM_LIBRARY =
  /^\/(etc\/((rc\.d\/)?init\.d\/functions|(os|lsb)-release)|(usr\/)?lib\/(lsb\/init-functions|os-release))$/;

function matching(repository: Repository, pattern: string): string[] {
  const expression = new RegExp(pattern);
  return repository.paths().filter((path) => expression.test(path) && repository.open(path));
}

function sharedLength(a: readonly string[], b: readonly string[]): number {
  const differs = a.findIndex((folder, index) => folder !== b[index]);
  return differs < 0 ? a.length : differs;
}

function best(paths: string[], score: (path: string) => number): string[] {
  const top = Math.max(...paths.map(score));
  return paths.filter((path) => score(path) === top);
}

/** An installed or computed path, matched from its end. Anything short of one full match is only a guess. */
function resolveByTail(repository: Repository, from: string, tail: string[]): Resolution {
  const matched = (path: string): number => sharedLength(path.split("/").reverse(), tail.toReversed());
  const isFullMatch = (path: string): boolean => matched(path) === Math.min(tail.length, path.split("/").length);
  // `/etc/default/tool` is not the program `bin/tool`.
  const isPlausible = (path: string): boolean =>
    path !== from &&
    repository.open(path) !== undefined &&
    (matched(path) > 1 || !tail.includes("etc") || !repository.open(path)?.shebang);
  const named = (pathsByName(repository).get(tail.at(-1) ?? "") ?? []).filter(isPlausible);
  const targets = best(best(named, matched), (path) => sharedLength(path.split("/"), from.split("/")));
  return { targets, unresolved: targets.length !== 1 || !targets.every(isFullMatch) };
}
