/** Paths from a root, with `/` between folders. */
import { relative, sep } from "node:path";

export function relativeTo(root: string, location: string): string {
  return relative(root, location).split(sep).join("/");
}

export function isOutside(path: string): boolean {
  return path === ".." || path.startsWith("../");
}

/** Whether a path is `folder` or lies in it. */
export const isUnder = (path: string, folder: string): boolean =>
  folder === "" || path === folder || path.startsWith(`${folder}/`);
