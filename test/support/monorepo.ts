import { MOST_IN_ONE_PRODUCT } from "../../src/analysis/products.ts";
import type { Files } from "./sandbox.ts";
import { bash } from "./scripts.ts";

/** The files, with enough idle scripts beside them that each top-level folder is a product. */
export const inMonorepo = (files: Files): Files =>
  Object.fromEntries(
    [
      ...Array.from({ length: MOST_IN_ONE_PRODUCT }, (_, index) => [`idle-${index % 2}/${index}.sh`, bash(":")]),
      ...Object.entries(files),
    ].sort(([a], [b]) => (a < b ? -1 : 1)),
  );
