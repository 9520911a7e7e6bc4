/** Which text of a changed file is read: the work tree's, or git's. */
import type { Content } from "../content.ts";
import { contentOfBlob } from "./absent-files.ts";
import { headEntries, indexEntries, isRegular, readTexts, type StoredFile } from "./objects.ts";
import { hiddenChanges, uncommittedPaths } from "./status.ts";

export type TreeVersion =
  | "work tree"
  /** The work tree, without the changes that git is told to ignore. */
  | "seen by git"
  /** The last commit, which is what a commit or a series for `git am` changes. Only its files are edited. */
  | "last commit"
  /** The work tree, of which only the files that match the last commit are edited. */
  | "unchanged files";

interface TreeView {
  /** Present if only the files of the last commit may be edited. */
  head: ReadonlyMap<string, StoredFile> | undefined;
  /** The files that differ from git's copy. */
  uncommitted: ReadonlySet<string>;
  /** Those of them that are read from the work tree, and may not be edited. */
  frozen: ReadonlySet<string>;
  /** Git's copies of the others. */
  stored: ReadonlyMap<string, Content>;
}

function storedContents(
  root: string,
  paths: Iterable<string>,
  entries: ReadonlyMap<string, StoredFile>,
): Map<string, Content> {
  const files = [...paths].flatMap((path) => {
    const stored = entries.get(path);
    return stored && isRegular(stored) ? [{ path, ...stored }] : [];
  });
  const texts = readTexts(root, files);
  return new Map(files.map((file, index) => [file.path, contentOfBlob(file, texts[index] as Buffer)]));
}

export function viewOfTree(root: string, version: TreeVersion): TreeView {
  const head = version === "last commit" || version === "unchanged files" ? headEntries(root) : undefined;
  const uncommitted = new Set(version === "work tree" ? [] : (head ? uncommittedPaths : hiddenChanges)(root));
  if (version === "unchanged files" || uncommitted.size === 0)
    return { head, uncommitted, frozen: uncommitted, stored: new Map() };
  return {
    head,
    uncommitted,
    frozen: new Set(),
    stored: storedContents(root, uncommitted, head ?? indexEntries(root)),
  };
}
