/** What the engine gives back. Every position is in the file as it is on disk. */
import type { Reason, Transform } from "#fix";
import { compareText, distinct } from "#util";
import type { FileChange } from "../text/file-change.ts";
import type { Position } from "../text/lines.ts";

export const VERDICTS = ["safe", "unsafe", "manual"] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Location extends Position {
  path: string;
  endLine: number;
  endColumn: number;
}

export interface Excerpt extends Location {
  /** The line where it starts, shortened if it is very long. */
  source: string;
}

/** A site without the body of its loop or function. */
export interface Head extends Location {
  /** Its lines, with each run of white space as one blank, and shortened if they are very long. */
  code: string;
}

export interface ReportedHazard extends Reason {
  reason: string;
  at: Excerpt;
}

export interface LocatedEdit extends Location {
  /** Absent where the edit changes text that another rewrite wrote, and so cannot be made alone. */
  text: string | undefined;
}

export interface Finding {
  /** The same from one plan of the same files to the next. */
  id: string;
  transform: Transform;
  at: Excerpt;
  head: Head;
  message: string;
  verdict: Verdict;
  /** The one that decides the verdict is first. */
  hazards: ReportedHazard[];
  edits: LocatedEdit[];
  /** Why the rewrite is made only with `--thorough`. */
  wordy: string | undefined;
  /** The other places that it accounts for. A manual finding at one of them is left out. */
  covers: Location[];
  applied: boolean;
}

/** One patch of the series. Its changes are made to the result of the step before. */
export interface Step {
  transform: Transform;
  findings: Finding[];
  changes: FileChange[];
}

export interface Skipped {
  path: string;
  reason: string;
}

export interface Warning {
  message: string;
  /** If it has one, the message does not repeat it. */
  at?: Location;
  cause?: unknown;
}

export interface Plan {
  /** How many scripts were examined. */
  files: number;
  /** In order of place. */
  findings: Finding[];
  /** The findings that the user did not ask to hear of. */
  leftOut: Finding[];
  steps: Step[];
  changes: FileChange[];
  skipped: Skipped[];
  warnings: Warning[];
}

export const byPath = (a: { path: string }, b: { path: string }): number => compareText(a.path, b.path);

export const byPlace = ({ at: a }: Finding, { at: b }: Finding): number =>
  byPath(a, b) || a.line - b.line || a.column - b.column;

export const placeOf = ({ path, line }: Location): string => `${path}:${line}`;

export const warningText = ({ at, message }: Warning): string => (at ? `${placeOf(at)}: ${message}` : message);

/** The ids of a finding's reasons, each once, sorted. */
export const reasonsOf = ({ hazards }: Finding): string[] => distinct(hazards.map(({ reason }) => reason)).sort();
