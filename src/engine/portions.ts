/** Cuts a large repository into portions that are migrated in turn, so that only one portion's trees are in memory. */

/** A portion ends between two top-level folders once it has this many characters, and anywhere at three times that. */
const PORTION_SIZE = 1_500_000;

const topFolder = (path: string): string => path.split("/", 1)[0] ?? "";

/** `paths` are sorted. Sizes are asked for one portion at a time. */
export function* portionsOf(paths: readonly string[], sizeOf: (path: string) => number): Generator<string[]> {
  let portion: string[] = [];
  let size = 0;
  for (const path of paths) {
    const isNewFolder = topFolder(path) !== topFolder(portion.at(-1) ?? path);
    if (size > PORTION_SIZE * (isNewFolder ? 1 : 3)) {
      yield portion;
      portion = [];
      size = 0;
    }
    portion.push(path);
    size += sizeOf(path);
  }
  yield portion;
}
