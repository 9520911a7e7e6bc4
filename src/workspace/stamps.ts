/** Tells which files have changed on disk, without reading them. */
import { distinct } from "#util";
import { statSync } from "node:fs";
import { resolve } from "node:path";

/** For each path, a text that changes whenever the file does. */
export type Stamps = ReadonlyMap<string, string>;

function stampOf(location: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(location);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return "unreadable";
  }
}

export const stampsOf = (root: string, paths: readonly string[]): Stamps =>
  new Map(paths.map((path) => [path, stampOf(resolve(root, path))]));

/** The files that have been added, removed or changed. */
export const changedBetween = (old: Stamps, now: Stamps): string[] =>
  distinct([...old.keys(), ...now.keys()]).filter((path) => old.get(path) !== now.get(path));
