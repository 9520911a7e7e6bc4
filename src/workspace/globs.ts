/** The globs of `exclude` and `roots`. */
import { join, posix } from "node:path";
import type { Request } from "../engine/request.ts";
import { relativeTo } from "./paths.ts";

export interface Glob {
  glob: string;
  /** The folder that the glob is relative to, besides the repository's root. */
  base: string;
}

type Matcher = (path: string) => boolean;

/** Most runs have no glob, and need not load the library. */
async function matcherOf(patterns: string[], root: string, base: string | undefined): Promise<Matcher> {
  const { default: picomatch } = await import("picomatch");
  const matches = picomatch(patterns, { dot: true, nonegate: true });
  return (path) => matches(path) || (base !== undefined && matches(relativeTo(base, join(root, path))));
}

const trimmed = (glob: string): string => glob.replace(/\/+$/, "");
const anchored = (glob: string): string => trimmed(glob).replace(/^\.?\//, "");

/**
 * As in `.gitignore`, a glob with no slash matches at any depth, one that matches a folder matches all in it, and the
 * last one that matches decides. Braces and extended patterns work too, so `!(a).sh` is no negation.
 */
export async function excluderOf(exclusions: readonly Glob[], root: string): Promise<Matcher> {
  const rule = async (
    glob: string,
    base: string,
    excludes: boolean,
  ): Promise<{ matches: Matcher; excludes: boolean }> => {
    const hasSlash = trimmed(glob).includes("/");
    const pattern = hasSlash ? anchored(glob) : `**/${trimmed(glob)}`;
    return {
      matches: await matcherOf([pattern || "**", `${pattern}/**`], root, hasSlash ? base : undefined),
      excludes,
    };
  };
  // `!a.sh` takes a.sh back, and also excludes a file that has that very name.
  const rules = await Promise.all(
    exclusions.flatMap(({ glob, base }) => [
      ...(/^![^(]/.test(glob) ? [rule(glob.slice(1), base, false)] : []),
      rule(glob, base, true),
    ]),
  );
  return (path) => rules.findLast(({ matches }) => matches(path))?.excludes ?? false;
}

/** Gives the innermost folder round a file that matches one of the globs. Nothing if there are none. */
export async function rootFinder(roots: readonly Glob[], root: string): Promise<Request["rootOf"]> {
  if (roots.length === 0) return undefined;
  const matchers = await Promise.all(roots.map(({ glob, base }) => matcherOf([anchored(glob) || "."], root, base)));
  const known = new Map<string, string | undefined>();
  const rootOf = (path: string): string | undefined => {
    const folder = posix.dirname(path);
    if (folder === ".") return undefined;
    if (!known.has(folder)) known.set(folder, matchers.some((matches) => matches(folder)) ? folder : rootOf(folder));
    return known.get(folder);
  };
  return rootOf;
}
