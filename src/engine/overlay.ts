import type { Edit } from "#fix";
import type { Script } from "#syntax";
import { addTo, ChangedOnDisk } from "#util";
import { Snapshot } from "../analysis/db/snapshot.ts";
import { changeOf, type FileChange } from "../text/file-change.ts";
import type { Place } from "../text/span.ts";
import { SpliceSet } from "../text/splices.ts";
import { byFile, type FileEdits } from "./file-edits.ts";
import { byPath, type Excerpt, type Head, type LocatedEdit, type Location } from "./plan.ts";
import type { Sources } from "./request.ts";

const EXCERPT_WIDTH = 200;
const LONGEST_HEAD = 2000;

/** The rewrites that have been made in memory, and the mapping from edited positions back to those on disk. */
export class Overlay {
  snapshot: Snapshot;
  private readonly history = new Map<string, SpliceSet[]>();

  constructor(private readonly sources: Sources) {
    this.snapshot = new Snapshot(sources, sources.unsaved);
  }

  /** Throws if a file that is about to be edited has changed on disk since it was parsed. */
  expectText({ path, text }: Script): void {
    if (!this.history.has(path) && this.sources.saved(path).text !== text) throw new ChangedOnDisk(path);
  }

  snapshotAfter(edits: FileEdits): Snapshot {
    return this.snapshot.with(Array.from(edits, ([path, set]) => [path, set.applyTo(this.snapshot.text(path))]));
  }

  commit(edits: FileEdits, result: Snapshot): void {
    for (const [path, set] of edits) addTo(this.history, path, set);
    this.snapshot = result;
  }

  /** From the files on disk to their present text. */
  changes(): FileChange[] {
    return Array.from(this.history, ([path, sets]) => changeOf(path, this.sources.saved(path), sets)).sort(byPath);
  }

  /** What these edits alone would change in the present text. */
  preview(edits: readonly Edit[]): FileChange[] {
    return Array.from(byFile(edits), ([path, set]) => {
      const current = (this.history.get(path) ?? []).reduce(
        (text, made) => text.edited(made),
        this.sources.saved(path),
      );
      return changeOf(path, current, [set]);
    });
  }

  /** Where a place in the present text was on disk, and whether its text is still what it was there. */
  origin({ path, start, end }: Place): Place & { intact: boolean } {
    let span = { start, end };
    let intact = true;
    for (const set of this.history.get(path)?.toReversed() ?? []) {
      intact &&= !set.wrote(span);
      span = set.backward(span);
    }
    return { path, start: span.start, end: span.end, intact };
  }

  excerpt(place: Place): Excerpt {
    const origin = this.origin(place);
    const { lines } = this.sources.saved(place.path);
    const index = lines.indexAt(origin.start);
    const [lineStart, lineEnd] = [lines.start(index), lines.end(index)];
    const start =
      origin.start - lineStart > EXCERPT_WIDTH / 2 && lineEnd - lineStart > EXCERPT_WIDTH ? origin.start : lineStart;
    const end = Math.min(lineEnd, start + EXCERPT_WIDTH);
    const source = (start > lineStart ? "…" : "") + lines.text.slice(start, end) + (end < lineEnd ? "…" : "");
    return Object.assign(this.locate(origin), { source });
  }

  head(place: Place): Head {
    const origin = this.origin(place);
    const { lines } = this.sources.saved(place.path);
    const [start, end] = [lines.start(lines.indexAt(origin.start)), lines.end(lines.indexAt(origin.end))];
    // A minified script is one line, with thousands of sites.
    const span =
      end - start > LONGEST_HEAD ? { start: origin.start, end: origin.start + LONGEST_HEAD } : { start, end };
    const code = lines.text.slice(span.start, span.end).trim().replace(/\s+/g, " ");
    return Object.assign(this.locate(origin), { code: [...code].slice(0, EXCERPT_WIDTH).join("").trimEnd() });
  }

  locateEdit(edit: Edit): LocatedEdit {
    const origin = this.origin(edit);
    const location = this.locate(origin);
    const ending = this.sources.saved(edit.path).endingOf(location.line - 1);
    return Object.assign(location, { text: origin.intact ? edit.text.replaceAll("\n", ending) : undefined });
  }

  private locate({ path, start, end }: Place): Location {
    const { lines } = this.sources.saved(path);
    const { line, column } = lines.position(start);
    const last = lines.position(end);
    return { path, line, column, endLine: last.line, endColumn: last.column };
  }
}
