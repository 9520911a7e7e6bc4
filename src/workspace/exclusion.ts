import { join } from "node:path";
import { relativeTo } from "./roots.ts";

export interface Exclusion {
  glob: string;
  /** The folder that the glob is relative to, besides the root. */
  base: string;
}

/** As in `.gitignore`, a glob with no slash matches at any depth, and one that matches a folder matches all in it. */
export async function excluderOf(exclusions: readonly Exclusion[], root: string): Promise<(path: string) => boolean> {
  if (exclusions.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const tests = exclusions.map(({ glob, base }) => {
    const trimmed = glob.replace(/\/+$/, "");
    const anchored = trimmed.includes("/") ? trimmed.replace(/^\.?\//, "") : `**/${trimmed}`;
    const matches = picomatch([anchored || "**", `${anchored}/**`], { dot: true, nonegate: true });
    return (path: string) => matches(path) || (trimmed.includes("/") && matches(relativeTo(base, join(root, path))));
  });
  return (path) => tests.some((test) => test(path));
}
