/** The tracked files that are not on disk, as those outside a sparse checkout are not. They are read from git. */
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { type Content, contentInMemory } from "../content.ts";
import { MOST_EVIDENCE_BYTES } from "../source-file.ts";
import { blobSizes, fetchMissing, indexEntries, isLink, isRegular, readTexts, type StoredFile } from "./objects.ts";

/** These are not worth fetching into a partial clone only to see that they are not text. */
const BINARY_NAME = /\.(png|jpe?g|gif|ico|webp|pdf|mp[34]|woff2?|ttf|zip|[tg]z|xz|bz2|zst|jar|iso|so|a|o|exe|dll)$/i;
const BATCH_BYTES = 32_000_000;
/** Past this, only the two ends of a file are kept, and git is asked again for the rest. */
const MOST_KEPT_BYTES = 64_000_000;

export const contentOfBlob = ({ mode }: StoredFile, bytes: Buffer): Content =>
  contentInMemory(bytes, mode === "100755");

export interface AbsentFiles {
  contents: Map<string, Content>;
  /** For each symbolic link, the path that it leads to. */
  links: Map<string, string>;
  /** The files that git does not have either. */
  lost: string[];
}

function* inBatches<T extends { size: number }>(items: readonly T[]): Generator<T[]> {
  let [batch, size] = [[] as T[], 0];
  for (const item of items) {
    batch.push(item);
    if ((size += item.size) < BATCH_BYTES) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  yield batch;
}

export function readAbsentFiles(root: string): AbsentFiles {
  const absent = Array.from(indexEntries(root), ([path, entry]) => ({ path, ...entry })).filter(
    (file) => (isRegular(file) || isLink(file)) && !BINARY_NAME.test(file.path) && !existsSync(join(root, file.path)),
  );
  const ids = absent.map(({ blob }) => blob);
  fetchMissing(root, ids);
  const sizes = blobSizes(root, ids);
  const sized = absent.map((file, index) => ({ ...file, size: sizes[index] ?? Infinity }));
  const lost = sized.filter(({ size }) => size === Infinity).map(({ path }) => path);
  const found: AbsentFiles = { contents: new Map(), links: new Map(), lost };
  let room = MOST_KEPT_BYTES;
  for (const batch of inBatches(sized.filter(({ size }) => size <= MOST_EVIDENCE_BYTES))) {
    const blobs = readTexts(root, batch);
    room -= blobs.reduce((sum, { length }) => sum + length, 0);
    for (const [index, file] of batch.entries()) {
      const bytes = blobs[index] as Buffer;
      if (isLink(file)) found.links.set(file.path, posix.join(posix.dirname(file.path), bytes.toString()));
      else found.contents.set(file.path, room >= 0 ? contentOfBlob(file, bytes) : endsOf(root, file, bytes));
    }
  }
  return found;
}

function endsOf(root: string, file: StoredFile & { path: string }, bytes: Buffer): Content {
  const { head, tail, size, executable } = contentOfBlob(file, bytes);
  const readAgain = (): Buffer => readTexts(root, [file])[0] as Buffer;
  return { size, executable, head: Buffer.from(head), tail: Buffer.from(tail), bytes: readAgain };
}
