/** Which files hold which words, kept as hashes so that no file's text has to stay in memory. */

import { characters, isAmong } from "../syntax/characters.ts";

const WORD_CHARACTERS = characters("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");

const isWordCode = (code: number): boolean => isAmong(code, WORD_CHARACTERS);

/** FNV-1a over each run of letters, digits and underscores. */
function forEachWordHash(text: string, visit: (hash: number) => void): void {
  for (let index = 0; index < text.length; index++) {
    let code = text.charCodeAt(index);
    if (!isWordCode(code)) continue;
    let hash = 0x811c9dc5 | 0;
    do hash = Math.imul(hash ^ code, 0x01000193);
    while (++index < text.length && isWordCode((code = text.charCodeAt(index))));
    visit(hash >> 1);
  }
}

/** Where `word` stands in `text` with no letter, digit or underscore touching it. */
export function wordOffsets(text: string, word: string, limit = Infinity): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(word); at >= 0 && offsets.length < limit; at = text.indexOf(word, at + word.length)) {
    if (!isWordCode(text.charCodeAt(at - 1)) && !isWordCode(text.charCodeAt(at + word.length))) offsets.push(at);
  }
  return offsets;
}

/** A chained hash table in typed arrays. Each entry is three numbers: a hash, a file, and the next entry. */
export class WordIndex {
  private readonly heads: Int32Array;
  private readonly mask: number;
  private entries = new Int32Array(3 << 12);
  /** Entry 0 ends a chain. */
  private used = 3;
  private readonly paths: string[] = [];

  constructor(expectedFiles: number) {
    this.mask = expectedFiles > 20 ? 0x3ffff : 0xfff;
    this.heads = new Int32Array(this.mask + 1);
  }

  /** A file may be added again with new text. It then counts as holding the words of both. */
  add(path: string, text: string): void {
    const file = this.paths.push(path);
    forEachWordHash(text, (hash) => {
      const head = this.heads[hash & this.mask] ?? 0;
      // This file's entries are the newest, so they are at the front of the chain.
      for (let at = head; this.entries[at + 1] === file; at = this.entries[at + 2] ?? 0) {
        if (this.entries[at] === hash) return;
      }
      if (this.used === this.entries.length) this.grow();
      this.heads[hash & this.mask] = this.used;
      this.entries[this.used++] = hash;
      this.entries[this.used++] = file;
      this.entries[this.used++] = head;
    });
  }

  /** Every file that holds all the words of `text`, and rarely one that does not. Sorted. */
  filesWith(text: string): string[] {
    let found: Set<string> | undefined;
    forEachWordHash(text, (hash) => {
      const holding = new Set<string>();
      for (let at = this.heads[hash & this.mask] ?? 0; at !== 0; at = this.entries[at + 2] ?? 0) {
        const path = this.entries[at] === hash ? this.paths[(this.entries[at + 1] ?? 0) - 1] : undefined;
        if (path !== undefined && (!found || found.has(path))) holding.add(path);
      }
      found = holding;
    });
    return [...(found ?? new Set(this.paths))].sort();
  }

  private grow(): void {
    const larger = new Int32Array(this.entries.length * 2);
    larger.set(this.entries);
    this.entries = larger;
  }
}
