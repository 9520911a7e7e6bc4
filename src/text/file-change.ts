/** A file before and after some edits. */
import type { SavedText } from "./saved-text.ts";
import { composeRegions, type Region, type Splice, type SpliceSet } from "./splices.ts";

export interface FileChange {
  path: string;
  before: SavedText;
  after: SavedText;
  /** Nothing differs outside these. */
  regions: readonly Region[];
}

export function changeOf(path: string, before: SavedText, sets: readonly SpliceSet[]): FileChange {
  return {
    path,
    before,
    after: sets.reduce((text, set) => text.edited(set), before),
    regions: sets.map((set) => set.regions).reduce(composeRegions),
  };
}

/** The change as splices of its old text. */
export const splicesOf = ({ after, regions }: Pick<FileChange, "after" | "regions">): Splice[] =>
  regions.map((region) => ({ ...region.before, text: after.text.slice(region.after.start, region.after.end) }));
