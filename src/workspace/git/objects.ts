/** Reads what git has stored: the index, the last commit, and blobs. */
import { causeOf, Failure, Interrupted } from "#util";
import { commitNamed, git, gitBytes, type GitOptions, gitRecords } from "./git.ts";

export interface StoredFile {
  /** In octal, as git writes it. */
  mode: string;
  blob: string;
}

/** The options of `git update-index` that make git take a file for unchanged without looking. */
export const HIDING_FLAGS = ["--skip-worktree", "--assume-unchanged"] as const;

export interface IndexEntry extends StoredFile {
  flags: (typeof HIDING_FLAGS)[number][];
}

export const isRegular = ({ mode }: StoredFile): boolean => mode.startsWith("100");
export const isLink = ({ mode }: StoredFile): boolean => mode === "120000";

/** Each record is some fields, a tab and a path. */
function parseRecords<T>(records: readonly string[], read: (fields: string[]) => T): Map<string, T> {
  return new Map(
    records.map((record) => {
      const tab = record.indexOf("\t");
      return [record.slice(tab + 1), read(record.slice(0, tab).split(" "))];
    }),
  );
}

export function indexEntries(root: string): Map<string, IndexEntry> {
  return parseRecords(gitRecords(root, ["ls-files", "-z", "--stage", "-v"]), ([tag = "", mode = "", blob = ""]) => ({
    mode,
    blob,
    flags: HIDING_FLAGS.filter((flag) => (flag === "--skip-worktree" ? /s/i : /[a-z]/).test(tag)),
  }));
}

/** On a branch with no commit yet, the index stands for it. */
export function headEntries(root: string): Map<string, StoredFile> {
  return commitNamed(root, "HEAD") ? commitEntries(root, "HEAD") : indexEntries(root);
}

export function commitEntries(root: string, commit: string): Map<string, StoredFile> {
  return parseRecords(gitRecords(root, ["ls-tree", "-rz", commit]), ([mode = "", , blob = ""]) => ({ mode, blob }));
}

const asLines = (items: readonly string[]): string => items.map((item) => `${item}\n`).join("");

function sizeIn(header: string): number {
  const size = /^\w+ blob (\d+)$/.exec(header)?.[1];
  if (size === undefined) throw new Failure(`git cannot give the text of a tracked file: ${header}`);
  return Number(size);
}

/** Undefined for a blob that the repository has lost. */
export function blobSizes(root: string, blobs: readonly string[]): (number | undefined)[] {
  if (blobs.length === 0) return [];
  return git(root, ["cat-file", "--batch-check"], { input: asLines(blobs) })
    .split("\n")
    .map((header) => (header.endsWith(" missing") ? undefined : sizeIn(header)));
}

export function readBlobs(root: string, blobs: readonly string[], env?: GitOptions["env"]): Buffer[] {
  if (blobs.length === 0) return [];
  const output = gitBytes(root, ["cat-file", "--batch"], { input: asLines(blobs), env });
  let offset = 0;
  return blobs.map(() => {
    const start = output.indexOf("\n", offset) + 1;
    const end = start + sizeIn(output.toString("latin1", offset, start - 1));
    offset = end + 1;
    return output.subarray(start, end);
  });
}

/** The blobs that these files of the work tree would be. `flags` go to `git hash-object`. */
export function hashFiles(root: string, paths: readonly string[], flags: string[], env?: GitOptions["env"]): string[] {
  if (paths.length === 0) return [];
  const quoted = paths.map((path) => `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`);
  return git(root, ["hash-object", "--stdin-paths", ...flags], { input: asLines(quoted), env }).split("\n");
}

/** The texts of tracked files, decrypted by any filter. Git LFS is not asked, as it would download them. */
export function readTexts(root: string, files: readonly (StoredFile & { path: string })[]): Buffer[] {
  if (files.length === 0) return [];
  const input = files.map(({ path }) => `${path}\0`).join("");
  const attributes = git(root, ["check-attr", "-z", "--stdin", "filter"], { input }).split("\0");
  const blobs = readBlobs(
    root,
    files.map(({ blob }) => blob),
  );
  return files.map((file, index) =>
    /^(unspecified|unset|lfs)$/.test(attributes[3 * index + 2] ?? "") || !isRegular(file)
      ? (blobs[index] as Buffer)
      : gitBytes(root, ["cat-file", "--filters", `--path=${file.path}`, file.blob]),
  );
}

/** In a partial clone, fetches at once those that are missing. Reading them would fetch each by itself. */
export function fetchMissing(root: string, blobs: readonly string[]): void {
  if (blobs.length === 0 || !/^remote\..*\.promisor=true$/m.test(git(root, ["config", "--list"]))) return;
  try {
    // Packing is the one plumbing command that fetches all that it lacks in one request.
    gitBytes(root, ["pack-objects", "-q", "--stdout", "--window=0"], { input: asLines(blobs), discardsOutput: true });
  } catch (cause) {
    if (cause instanceof Interrupted) throw cause;
    throw new Failure(`the files outside this partial clone are evidence, and cannot be fetched: ${causeOf(cause)}`);
  }
}
