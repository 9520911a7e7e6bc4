/** Which files source which. */
import { posix } from "node:path";
import { addTo } from "../syntax/groups.ts";
import type { Script } from "../syntax/script.ts";
import type { Simple } from "../syntax/tree.ts";
import { digestOf } from "./digest.ts";
import { commandsNamed } from "./invocation.ts";
import { memo, memoForRepository } from "./memo.ts";
import { areNeighbours, evidenceNear, productOf } from "./products.ts";
import type { Project } from "./project.ts";
import { evidenceFiles, pathsByName } from "./search.ts";
import { directedPath, sourcePaths } from "./source-paths.ts";
import { isComputed, resolve, toPattern, type Resolution } from "./source-targets.ts";

export interface SourceLink extends Resolution {
  command: Simple;
  /** When the file's name is computed, the names that it could have. */
  computedNames: RegExp[];
}

function linkAt(project: Project, from: string, command: Simple): SourceLink {
  const directed = directedPath(command);
  const told = directed === undefined ? undefined : resolve(project, from, directed);
  if (told?.targets.length) return { command, ...told, computedNames: [] };
  const resolutions = sourcePaths(command).map((path) => ({
    name: posix.basename(path),
    ...resolve(project, from, path),
  }));
  const open = resolutions.filter(({ unresolved }) => unresolved);
  return {
    command,
    targets: [...new Set(resolutions.flatMap(({ targets }) => targets))].filter((target) => target !== from),
    unresolved: open.length > 0,
    computedNames: open.filter(({ name }) => isComputed(name)).map(({ name }) => new RegExp(`^${toPattern(name)}$`)),
  };
}

/** No rewrite changes where a path leads, so a script's links outlive the project that they were found in. */
const knownLinks = memo<Script, { links?: SourceLink[] }>(() => ({}));

function linksIn(project: Project, script: Script): SourceLink[] {
  return (knownLinks(script).links ??= commandsNamed(script, ".", "source").map((command) =>
    linkAt(project, script.path, command),
  ));
}

export const linksOf = (project: Project, path: string): SourceLink[] => linksIn(project, project.script(path));

/** What a file sources as it is saved. */
const savedLinks = memoForRepository(
  (project: Project, path: string): Pick<SourceLink, "targets" | "computedNames"> => {
    const { sourcedNames, sourcesComputed } =
      evidenceFiles(project).get(path) ?? digestOf(project.file(path)?.read() ?? "");
    const links = sourcedNames.length > 0 || sourcesComputed ? linksIn(project, project.savedScript(path)) : [];
    return {
      targets: [...new Set(links.flatMap(({ targets }) => targets))],
      computedNames: links.flatMap(({ computedNames }) => computedNames),
    };
  },
);

/** The files that a file may source. */
export const sourcedPaths = (project: Project, path: string): string[] => savedLinks(project, path).targets;

/** For each file, those that spell out its name in a `source` command. */
const namingFiles = memoForRepository((project: Project): Map<string, string[]> => {
  const byTarget = new Map<string, string[]>();
  for (const [path, { sourcedNames }] of evidenceFiles(project)) {
    for (const target of sourcedNames.flatMap((name) => pathsByName(project.repository).get(name) ?? []))
      addTo(byTarget, target, path);
  }
  return byTarget;
});

/** By the end of a folder's path, the files that source what matches a pattern there. */
const globbingFiles = memoForRepository((project: Project): Map<string, string[]> => {
  const byFolder = new Map<string, string[]>();
  for (const [path, { globbedFolders }] of evidenceFiles(project))
    for (const folder of globbedFolders) addTo(byFolder, folder, path);
  return byFolder;
});

/** The files in and above a product that source computed names, with the names that they could not resolve. */
const computingFiles = memoForRepository((project: Project, product: string): { path: string; names: RegExp[] }[] =>
  evidenceNear(project, product)
    .filter(({ digest }) => digest.sourcesComputed)
    .map(({ path }) => ({ path, names: savedLinks(project, path).computedNames })),
);

/**
 * The files that seem to source a file by its name. One of another product has to name the file's folder or product
 * too, or to match a pattern in that folder.
 */
export const namersOf = memoForRepository((project: Project, path: string): string[] => {
  const parts = path.split("/");
  const isNear = (sourcer: string): boolean => areNeighbours(project, sourcer, path);
  const folders = [parts.slice(-2).join("/"), `/${posix.basename(productOf(project, path))}/`];
  const namesFolder = (text = ""): boolean => folders.some((folder) => text.includes(folder));
  const naming = (namingFiles(project, undefined).get(path) ?? []).filter(
    (sourcer) => isNear(sourcer) || namesFolder(project.file(sourcer)?.read()),
  );
  const folderEnds = [parts.slice(-2, -1), parts.slice(-3, -1)].map((end) => end.join("/"));
  const globbing = folderEnds.flatMap((end) => globbingFiles(project, undefined).get(end) ?? []);
  return [...naming, ...globbing.filter((sourcer) => !isNear(sourcer))];
});

/** The files that source a file. */
export const sourcingPaths = memoForRepository((project: Project, path: string): string[] => {
  const naming = namersOf(project, path);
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
