/** `--since`: what files held at the merge base with a revision. */
import { Failure } from "#util";
import { commitNamed, gitRecords, mergeBase } from "./git.ts";
import { commitEntries, isRegular, readTexts } from "./objects.ts";

/** Maps each tracked file that differs from a commit to the name that it had there. */
function oldNames(root: string, commit: string): Map<string, string> {
  const records = gitRecords(root, ["diff", "--name-status", "-z", "--find-renames", commit, "--"]);
  const names = new Map<string, string>();
  // A status comes before each name, and for a rename before the old name and the new.
  while (records.length > 0) {
    const [, old = "", now = old] = records.splice(0, records[0]?.startsWith("R") ? 3 : 2);
    names.set(now, old);
  }
  return names;
}

interface Base {
  /** As git sees the work tree. */
  hasChanged(path: string): boolean;
  /** What the file held, under whichever name. Empty for a new one. */
  bytesOf(path: string): Buffer;
}

export function baseOf(root: string, revision: string): Base {
  const commit = commitNamed(root, revision);
  if (!commit) throw new Failure(`--since ${revision}: git knows no such commit. A shallow clone may have to fetch it`);
  const base = mergeBase(root, commit);
  if (!base)
    throw new Failure(`--since ${revision}: it shares no history with HEAD. A shallow clone may have to fetch more`);
  const [entries, changed] = [commitEntries(root, base), oldNames(root, base)];
  return {
    hasChanged: (path) => changed.has(path) || !entries.has(path),
    bytesOf(path) {
      const stored = entries.get(changed.get(path) ?? path);
      return readTexts(root, stored && isRegular(stored) ? [{ ...stored, path }] : [])[0] ?? Buffer.alloc(0);
    },
  };
}
