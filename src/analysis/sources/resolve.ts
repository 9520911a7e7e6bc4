/** Matches the path in a `source` command with the files of the repository. */
import { ANYTHING } from "#words";
import { posix } from "node:path";
import { fileNames, type Repository } from "../db/repository.ts";
import { ROOT } from "../values/constants.ts";

export interface Resolution {
  /** The files of the repository that it may read. */
  targets: string[];
  /** It may read something else, such as a settings file. */
  unresolved: boolean;
}

export const isComputed = (path: string): boolean => path.includes(ANYTHING) || /[*?[]/.test(path);

export function toPattern(path: string): string {
  return path.replace(/\[[^\]]*\]|[^\w/]/g, (part) =>
    part === "*" || part === ANYTHING ? "[^/]*" : part === "?" || part.length > 1 ? "[^/]" : `\\${part}`,
  );
}

const DROP_IN_FOLDER = /^etc$|\.d$|conf/;

export function resolveSource(repository: Repository, from: string, written: string): Resolution {
  const [folder, name] = [posix.dirname(written), posix.basename(written)];
  // `plugins/$1` may be any file that `plugins/*` matches.
  if (!name.includes(ANYTHING) || !/^\w[^\0]*$/.test(posix.basename(folder)))
    return resolvePattern(repository, from, written);
  const { targets, unresolved } = resolvePattern(repository, from, `${folder}/${name.replaceAll(ANYTHING, "*")}`);
  return { targets, unresolved: unresolved || DROP_IN_FOLDER.test(posix.basename(folder)) };
}

function resolvePattern(repository: Repository, from: string, written: string): Resolution {
  const isRelative = !written.startsWith("/") && !written.includes(ANYTHING);
  const anchored = isRelative ? [`${ROOT}/${posix.dirname(from)}/${written}`, `${ROOT}/${written}`] : [written];
  for (const path of anchored.map((choice) => posix.normalize(choice))) {
    if (!path.startsWith(`${ROOT}/`) || path.includes(ANYTHING)) continue;
    const inside = path.slice(ROOT.length + 1);
    const targets = isComputed(inside)
      ? matching(repository, `^${toPattern(inside)}$`)
      : [repository.open(inside)?.path ?? []].flat();
    if (targets.length > 0) return { targets, unresolved: false };
  }
  const folders = written.split("/");
  const tail = folders.slice(
    folders.findLastIndex((folder) => folder.includes(ANYTHING) || /^\.{0,2}$/.test(folder)) + 1,
  );
  if (!tail.some(isComputed)) {
    const { targets, unresolved } = resolveByTail(repository, from, tail);
    return { targets, unresolved: unresolved && !SYSTEM_LIBRARY.test(written) };
  }
  const targets = tail.length > 1 ? matching(repository, `(^|/)${toPattern(tail.join("/"))}$`) : [];
  // Files that ship in a folder of their own are all that it holds, unless it is a place for settings.
  const isShipped = targets.length > 0 && tail.length > 2 && !tail.some((folder) => DROP_IN_FOLDER.test(folder));
  return { targets, unresolved: !isShipped };
}

/** Files of the operating system or of Bats, which nobody edits to set a script's variables. */
const SYSTEM_LIBRARY =
  /^\/(etc\/((rc\.d\/)?init\.d\/functions|(os|lsb)-release)|(usr\/)?lib\/(lsb\/init-functions|os-release))$|\bbats-\w+\/load\.bash$/;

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
  const named = (fileNames(repository).byName.get(tail.at(-1) ?? "") ?? []).filter(isPlausible);
  const targets = best(best(named, matched), (path) => sharedLength(path.split("/"), from.split("/")));
  return { targets, unresolved: targets.length !== 1 || !targets.every(isFullMatch) };
}
