/**
 * Our edits, made to the text that git stores. It can differ from the work tree's in its line ends, in `$Id$`, through
 * a filter, or by local changes that git is told to ignore. None of that belongs in a commit or a patch.
 */
import { distinct, Failure } from "#util";
import type { Step } from "../../engine/plan.ts";
import type { FileChange } from "../../text/file-change.ts";
import { rebase } from "../../text/rebase.ts";
import { SavedText } from "../../text/saved-text.ts";
import { withScratchFolder } from "../scratch.ts";
import { hashFiles, headEntries, indexEntries, readBlobs, type StoredFile } from "./objects.ts";
import { modifiedPaths } from "./status.ts";

function storedBytes(root: string, entries: Map<string, StoredFile>, paths: readonly string[]): Map<string, Buffer> {
  const tracked = distinct(paths).filter((path) => entries.has(path));
  const blobs = readBlobs(
    root,
    tracked.map((path) => entries.get(path)?.blob ?? ""),
  );
  return new Map(tracked.map((path, index) => [path, blobs[index] as Buffer]));
}

/** Nothing if git stores something that is not the file's text at all, as git-crypt does. */
function onStored(change: FileChange, stored: SavedText): FileChange | undefined {
  const rebased = rebase(change, stored);
  const lines = new Set(change.before.text.split("\n"));
  if (rebased || !stored.text.split("\n").some((line) => line !== "" && lines.has(line))) return rebased;
  // A filter may be there to keep a password out of git, and may not know the rewritten line.
  throw new Failure(
    `git stores other text than ${change.path} has on a line that would be rewritten: --exclude it, or rewrite it with plain apply`,
  );
}

/** For each change of the steps, the same change to the last commit. A file that is stored encrypted has no entry. */
export function changesToHead(root: string, steps: readonly Step[]): Map<FileChange, FileChange> {
  const changes = steps.flatMap((step) => step.changes);
  const stored = storedBytes(
    root,
    headEntries(root),
    changes.map(({ path }) => path),
  );
  const latest = new Map(Array.from(stored, ([path, bytes]) => [path, SavedText.decode(bytes)]));
  const rebased = new Map<FileChange, FileChange>();
  for (const change of changes) {
    const base = latest.get(change.path);
    const result = base && onStored(change, base);
    if (result) {
      rebased.set(change, result);
      latest.set(change.path, result.after);
    } else latest.delete(change.path);
  }
  return rebased;
}

/** What git would store for these files. The objects go to a scratch folder, and not into the repository. */
function convertedBytes(root: string, paths: readonly string[]): Buffer[] {
  if (paths.length === 0) return [];
  return withScratchFolder((folder) => {
    const env = { GIT_OBJECT_DIRECTORY: folder };
    return readBlobs(root, hashFiles(root, paths, ["-w"], env), env);
  });
}

/** The changes as `git diff` would show them and `git apply` takes them. One to an encrypted file stays as it is. */
export function changesForGitApply(root: string, changes: readonly FileChange[]): FileChange[] {
  if (changes.length === 0) return [];
  const stored = storedBytes(
    root,
    indexEntries(root),
    changes.map(({ path }) => path),
  );
  const differing = changes.filter(({ path, before }) => stored.get(path)?.equals(before.encode()) === false);
  const modified = new Set(differing.length > 0 ? modifiedPaths(root) : []);
  const edited = differing.map(({ path }) => path).filter((path) => modified.has(path));
  // Git does not convert the line ends of a file that is already stored with CRLF.
  const converted = edited.filter((path) => !stored.get(path)?.includes("\r\n"));
  for (const path of edited) stored.delete(path);
  convertedBytes(root, converted).forEach((bytes, index) => stored.set(converted[index] as string, bytes));
  return changes.map((change) => {
    const bytes = stored.get(change.path);
    return (bytes && onStored(change, SavedText.decode(bytes))) ?? change;
  });
}
