import { attempt } from "#util";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A failure names the folder, so that a full one is not mistaken for the repository's disk. */
export const attemptInTmpdir = <T>(action: () => T): T => attempt("write in the temporary folder", tmpdir(), action);

/** Gives `use` a folder that nobody else can reach, and removes it afterwards. */
export function withScratchFolder<T>(use: (folder: string) => T, parent?: string): T {
  const make = (): string => mkdtempSync(join(parent ?? tmpdir(), "shellshift-"));
  const folder = parent === undefined ? attemptInTmpdir(make) : attempt("write in", parent, make);
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
