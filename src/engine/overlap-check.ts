import type { Edit } from "#fix";
import { keyOfEdit } from "./file-edits.ts";

const REPLACED = 1;
/** The gap before this character lies inside a replacement. */
const INSIDE = 2;
/** Something is inserted in the gap before this character. */
const INSERTED = 4;

/** Tells whether edits overlap those that were taken before them. A mark for each character keeps it linear. */
export class OverlapCheck {
  private readonly marks = new Map<string, Uint8Array>();
  private readonly shared = new Set<string>();

  constructor(private readonly lengthOf: (path: string) => number) {}

  conflictsWith(edits: readonly Edit[]): boolean {
    return edits.some((edit) => {
      const marks = this.marks.get(edit.path);
      if (!marks || (edit.shared && this.shared.has(keyOfEdit(edit)))) return false;
      if (edit.start === edit.end) return ((marks[edit.start] ?? 0) & INSIDE) !== 0;
      return marks
        .subarray(edit.start, edit.end)
        .some((mark, index) => mark & (index ? REPLACED | INSERTED : REPLACED));
    });
  }

  take(edits: readonly Edit[]): void {
    for (const edit of edits) {
      let marks = this.marks.get(edit.path);
      if (!marks) this.marks.set(edit.path, (marks = new Uint8Array(this.lengthOf(edit.path) + 1)));
      if (edit.shared) this.shared.add(keyOfEdit(edit));
      marks[edit.start] = (marks[edit.start] ?? 0) | (edit.start === edit.end ? INSERTED : REPLACED);
      marks.fill(REPLACED | INSIDE, edit.start + 1, edit.end);
    }
  }
}
