/** What the engine gives back. Every position is in the file as it is on disk. */
import type { Reason, Transform } from "../rewrite/transform.ts";
import type { Position } from "./lines.ts";
import type { SavedText } from "./saved-text.ts";
import { composeRegions, type Region, type SpliceSet } from "./splices.ts";

export type Verdict = "safe" | "unsafe" | "manual";

export interface Location extends Position {
  path: string;
  endLine: number;
  endColumn: number;
}

export interface Excerpt extends Location {
  /** The line where it starts, shortened if it is very long. */
  source: string;
}

export interface Caveat extends Reason {
  reason: string;
  at: Excerpt;
}

export interface LocatedEdit extends Location {
  /** Absent where the edit changes text that another rewrite wrote, and so cannot be made alone. */
  text: string | undefined;
}

export interface Verdicted {
  /** The same from one plan of the same files to the next. */
  id: string;
  transform: Transform;
  at: Excerpt;
  message: string;
  verdict: Verdict;
  /** The one that decides the verdict is first. */
  caveats: Caveat[];
  edits: LocatedEdit[];
  applied: boolean;
}

export interface FileChange {
  path: string;
  before: SavedText;
  after: SavedText;
  /** Nothing differs outside these. */
  regions: readonly Region[];
}

/** One patch of the series. Its changes are made to the result of the step before. */
export interface Step {
  transform: Transform;
  findings: Verdicted[];
  changes: FileChange[];
}

export interface Skipped {
  path: string;
  reason: string;
}

export interface Warning {
  message: string;
  cause?: unknown;
}

export interface Plan {
  /** How many scripts were examined. */
  files: number;
  /** In order of place. */
  findings: Verdicted[];
  steps: Step[];
  changes: FileChange[];
  skipped: Skipped[];
  warnings: Warning[];
}

export function changeOf(path: string, before: SavedText, sets: readonly SpliceSet[]): FileChange {
  return {
    path,
    before,
    after: sets.reduce((text, set) => text.edited(set), before),
    regions: sets.map((set) => set.regions).reduce(composeRegions),
  };
}

export function byPath(a: { path: string }, b: { path: string }): number {
  return a.path < b.path ? -1 : Number(a.path > b.path);
}
