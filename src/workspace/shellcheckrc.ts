/** Finds the `.shellcheckrc` that applies to a script: the nearest one, from its own folder upwards. */
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ShellcheckRc } from "../analysis/db/repository.ts";
import { SavedText } from "../text/saved-text.ts";
import { type GivenPaths } from "./given-paths.ts";
import { relativeTo } from "./paths.ts";

const NAMES = [".shellcheckrc", "shellcheckrc"];

function textAt(location: string): string | undefined {
  try {
    const isFile = statSync(location, { throwIfNoEntry: false })?.isFile();
    return isFile ? SavedText.decode(readFileSync(location)).text : undefined;
  } catch {
    // ShellCheck too goes on without a file that it cannot read.
    return undefined;
  }
}

/** The search stops at a repository's root, so that the result is the same on every machine. */
export function shellcheckRcFinder(
  { root, inGit }: Pick<GivenPaths, "root" | "inGit">,
  read = textAt,
): (path: string) => ShellcheckRc | undefined {
  const known = new Map<string, ShellcheckRc | undefined>();
  const search = (folder: string): ShellcheckRc | undefined => {
    for (const location of NAMES.map((name) => join(folder, name))) {
      const text = read(location);
      if (text !== undefined) return { path: relativeTo(root, location), text };
    }
    return (inGit && folder === root) || dirname(folder) === folder ? undefined : find(dirname(folder));
  };
  const find = (folder: string): ShellcheckRc | undefined => {
    if (!known.has(folder)) known.set(folder, search(folder));
    return known.get(folder);
  };
  return (path) => find(dirname(join(root, path)));
}
