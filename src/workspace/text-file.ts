import { readFileSync } from "node:fs";

/** Reads a file of our own formats. Windows tools save one with a byte order mark, or as UTF-16. */
export function readTextFile(location: string): string {
  const bytes = readFileSync(location);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}
