/** From the paths on the command line to the root that every other path is relative to. */
import { attempt, Failure } from "#util";
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { gitRootOf } from "./git/git.ts";
import { isOutside, relativeTo } from "./paths.ts";

export interface Given {
  /** Relative to the root, and empty for the root itself. */
  path: string;
  isDirectory: boolean;
}

export interface GivenPaths {
  root: string;
  inGit: boolean;
  given: Given[];
}

export function resolvePaths(names: readonly string[], cwd: string): GivenPaths {
  const places = names.map((name) => inspect(name, cwd));
  const repositories = places.map(({ location, isDirectory }) => gitRootOf(isDirectory ? location : dirname(location)));
  const outermost = repositories.filter((found) => found !== undefined).sort((a, b) => a.length - b.length)[0];
  const stray = outermost && names.find((_, index) => isOutside(relativeTo(outermost, places[index]?.location ?? "")));
  if (stray) throw new Failure(`${stray} is not in the repository at ${outermost}: run shellshift once for each`);
  const [only] = places;
  const root = outermost ?? (places.length === 1 && only?.isDirectory ? only.location : realpathSync(cwd));
  const given = places.map(({ location, real, isDirectory }) => {
    // A link is known by the name of what it leads to, unless that is out of the tree.
    const path = relativeTo(root, real);
    return { path: isOutside(path) ? relativeTo(root, location) : path, isDirectory };
  });
  return { root, inGit: outermost !== undefined, given };
}

/** For the name of standard input or of a buffer. `user` is who asks, for errors. An editor's new file, or even its folder, may not exist yet. */
export function resolveUnsaved(name: string, cwd: string, user: string): GivenPaths {
  const location = resolve(cwd, name);
  if (existsSync(location)) {
    if (statSync(location).isDirectory()) throw new Failure(`${user} needs a file, and ${name} is a folder`);
    return resolvePaths([name], cwd);
  }
  let folder = dirname(location);
  while (!existsSync(folder)) folder = dirname(folder);
  if (!statSync(folder).isDirectory())
    throw new Failure(`${user} names ${name}, and ${relative(cwd, folder)} is not a folder`);
  const real = realpathSync(folder);
  const repository = gitRootOf(real);
  const root = repository ?? realpathSync(cwd);
  const path = relativeTo(root, join(real, relative(folder, location)));
  return { root, inGit: repository !== undefined, given: [{ path, isDirectory: false }] };
}

function inspect(name: string, cwd: string): { location: string; real: string; isDirectory: boolean } {
  return attempt("read", name, () => {
    const absolute = resolve(cwd, name);
    const real = realpathSync(absolute);
    const isDirectory = statSync(real).isDirectory();
    return {
      location: isDirectory ? real : join(realpathSync(dirname(absolute)), basename(absolute)),
      real,
      isDirectory,
    };
  });
}
