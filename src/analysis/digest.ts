/** A small summary of a file's text, which tells whether the file is worth parsing for some question. */

const SOURCE_LINE = /(?:^|[;&|({]|\b(?:then|do|else|if|builtin|command)|[!)])[ \t]*(?:\.|source)[ \t]+(\S[^\n]*)/gm;
const DEFINITION = /([\w:.+@/-]+)[ \t]*\([ \t]*\)|\b(?:function|alias)[ \t]+([\w:.+@/-]+)/g;

export class Digest {
  /** A Bloom filter of the words in the text. */
  private readonly bits: Uint32Array;
  /** Names that the text seems to define as functions or aliases. */
  readonly commands: string[];
  /** The file names that are spelled out on lines that seem to source something. */
  readonly sourcedNames: string[] = [];
  /** Some line seems to source a file whose name is not spelled out. */
  readonly sourcesComputed: boolean;

  constructor(text: string) {
    this.bits = new Uint32Array((text.length >>> 6) + 16);
    forEachWordHash(text, (hash) => {
      this.setBit(hash);
      this.setBit(rehash(hash));
    });
    // Joining and splitting copies the names, so that they do not keep the whole text alive.
    const detach = (names: string[]): string[] => (names.length > 0 ? names.join("\n").split("\n") : names);
    this.commands = detach([...text.matchAll(DEFINITION)].map((match) => match[1] ?? match[2] ?? ""));
    let sourcesComputed = false;
    for (const [, operand = ""] of text.matchAll(SOURCE_LINE)) {
      const path = operand.replace(/\$\([^)]*\)+|`[^`]*`|\$\{[^}]*\}/g, "$").split(/[\s;&|)]/)[0] ?? "";
      const name = path.slice(path.lastIndexOf("/") + 1).replace(/["']/g, "");
      if (/[$*?[]/.test(name) || name === "\\") sourcesComputed = true;
      else this.sourcedNames.push(name);
    }
    this.sourcedNames = detach(this.sourcedNames);
    this.sourcesComputed = sourcesComputed;
  }

  /** False only if the text lacks one of the words. */
  mayContain(hashes: readonly number[]): boolean {
    return hashes.every((hash) => this.hasBit(hash) && this.hasBit(rehash(hash)));
  }

  private setBit(hash: number): void {
    const index = (hash >>> 5) % this.bits.length;
    this.bits[index] = (this.bits[index] ?? 0) | (1 << (hash & 31));
  }

  private hasBit(hash: number): boolean {
    return ((this.bits[(hash >>> 5) % this.bits.length] ?? 0) & (1 << (hash & 31))) !== 0;
  }
}

export function wordHashes(text: string): number[] {
  const hashes: number[] = [];
  forEachWordHash(text, (hash) => hashes.push(hash));
  return hashes;
}

const rehash = (hash: number): number => Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 3;

const isWordCode = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || (code >= 48 && code <= 57);

/** FNV-1a over each run of letters, digits and underscores. */
function forEachWordHash(text: string, visit: (hash: number) => void): void {
  for (let index = 0; index < text.length; index++) {
    let code = text.charCodeAt(index);
    if (!isWordCode(code)) continue;
    let hash = 0x811c9dc5 | 0;
    do hash = Math.imul(hash ^ code, 0x01000193);
    while (++index < text.length && isWordCode((code = text.charCodeAt(index))));
    visit(hash >>> 2);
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
