import type { Feature } from "#model";
import type { Place } from "#syntax";

export interface Edit extends Place {
  /** What replaces the span. Lines end in `\n` whatever the file uses. */
  text: string;
  /** Several findings may carry this same edit, such as one declaration that serves them all. It is made once. */
  shared?: boolean;
}

export interface Reason {
  verdict: "unsafe" | "manual";
  /** Whole sentences. For `unsafe`, what the rewrite assumes or changes. For `manual`, what prevents it. */
  why: string;
  /** What to check, or what to do by hand. */
  advice: string;
  /** Such a site is as it should be, so reports for people only count it. */
  quiet?: true;
  /** The unsafe reason that is given in its place where the answer is unknown. */
  ifUnknown?: string;
}

/** A reason from a transform's table or the engine's, and the code that shows it. */
export interface Hazard {
  reason: string;
  at: Place;
  /** A sentence that is true of this site only. */
  detail?: string;
}

/** Maps each new name of a fix to its purpose. Two fixes clash if they map one key to different purposes. */
export type NameClaims = ReadonlyMap<string, string>;

/** One site and what can be done about it. Its verdict follows from its hazards: with none it is safe. */
export interface Fix {
  at: Place;
  /** The same, without the body of a loop or a function. */
  head: Place;
  /** What was found, in a sentence with no full stop. */
  message: string;
  /** All made, or none. Empty when a hazard is manual. */
  edits: Edit[];
  hazards: Hazard[];
  /** The Bash features that the edits use. If it is empty, the rewrite is made in POSIX sh scripts too. */
  needs: Feature[];
  names: Map<string, string>;
  /** Whether some data would now be split into words differently. */
  changesSplitting: boolean;
  /** Whether it changes a global or a function in a way that another file which uses it would notice. */
  changesInterface: boolean;
  /** Why a maintainer would not have typed these edits, in a sentence. They are then made only with `--thorough`. */
  wordy: string | undefined;
  /** The ShellCheck warnings that the edits bring and that another rewrite of the same run takes away. */
  temporaryWarnings: string[];
  /** Code that this finding accounts for, so that a manual finding there would only repeat it. */
  covers: Place[];
}

/** Whether it has a manual reason, so that no edit will be made. */
export const isBlocked = ({ hazards }: Fix, reasons: Readonly<Record<string, Reason>>): boolean =>
  hazards.some(({ reason }) => reasons[reason]?.verdict === "manual");
