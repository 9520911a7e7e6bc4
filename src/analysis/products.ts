/** Keeps the parts of a very large repository apart, so that a computed `source` in one is not taken to load another. */
import { posix } from "node:path";
import type { Digest } from "./digest.ts";
import { memoForRun } from "./memo.ts";
import type { Project } from "./project.ts";
import { evidenceFiles } from "./search.ts";

/** A folder with more scripts than this is taken to hold several products. */
const MOST_IN_ONE_PRODUCT = 1500;

const isTopFolder = (folder: string): boolean => folder === "." || folder === "/";

const scriptCounts = memoForRun((project: Project): Map<string, number> => {
  const counts = new Map<string, number>();
  for (const path of evidenceFiles(project).keys()) {
    for (let folder = path; !isTopFolder(folder);) {
      folder = posix.dirname(folder);
      counts.set(folder, (counts.get(folder) ?? 0) + 1);
    }
  }
  return counts;
});

/** The widest folder round a file that holds one product. In most repositories that is the root. */
export const productOf = memoForRun((project: Project, path: string): string => {
  const counts = scriptCounts(project, undefined);
  let folder = posix.dirname(path);
  while (!isTopFolder(folder) && (counts.get(posix.dirname(folder)) ?? 0) <= MOST_IN_ONE_PRODUCT)
    folder = posix.dirname(folder);
  return folder;
});

export const isInside = (path: string, folder: string): boolean =>
  folder === "." || (path.charAt(folder.length) === "/" && path.startsWith(folder));

/** Whether one file's product holds the other file. */
export function areNeighbours(project: Project, a: string, b: string): boolean {
  return isInside(b, productOf(project, a)) || isInside(a, productOf(project, b));
}

/** The evidence in a product, and in the products that hold it. */
export const evidenceNear = memoForRun((project: Project, product: string): [string, Digest][] =>
  [...evidenceFiles(project)].filter(([path]) => isInside(path, product) || isInside(product, productOf(project, path))),
);
