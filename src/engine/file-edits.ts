/** Groups the edits of several rewrites by file. */
import type { Edit } from "#fix";
import { groupBy } from "#util";
import { SpliceSet } from "../text/splices.ts";

/** Edits made at once, by file. */
export type FileEdits = Map<string, SpliceSet>;

export function byFile(edits: readonly Edit[]): FileEdits {
  const files = groupBy(distinctEdits(edits), (edit) => edit.path);
  return new Map(Array.from(files, ([path, splices]) => [path, new SpliceSet(splices)]));
}

export const keyOfEdit = ({ path, start, end, text }: Edit): string => `${path}\0${start}\0${end}\0${text}`;

/** The edits, with each shared one kept only the first time. */
export function distinctEdits(edits: readonly Edit[]): Edit[] {
  const seen = new Set<string>();
  return edits.filter((edit) => !edit.shared || (!seen.has(keyOfEdit(edit)) && seen.add(keyOfEdit(edit))));
}
