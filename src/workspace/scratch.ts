import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { causeOf, Failure } from "./failure.ts";

/** Gives `use` the path of a file that nobody else can reach, and removes it afterwards. */
export function withScratchFile<T>(use: (path: string) => T): T {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), "shellshift-"));
  } catch (cause) {
    throw new Failure(`cannot write in ${tmpdir()}: ${causeOf(cause)}`, { cause });
  }
  try {
    return use(join(folder, "scratch"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
