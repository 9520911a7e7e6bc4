/** Makes a change to another version of its file, as a three-way merge does. */
import { diffLines } from "diff/lib/diff/line.js";
import { changeOf, type FileChange, splicesOf } from "./file-change.ts";
import type { SavedText } from "./saved-text.ts";
import { type Splice, SpliceSet } from "./splices.ts";

/** Comparing is quadratic in the number of lines that differ. */
const MOST_DIFFERENCES = 2000;

/** The splice without the text at either end that it leaves as it is. */
function narrowed({ start, end, text }: Splice, old: string): Splice {
  let [from, to] = [0, text.length];
  for (; start < end && from < to && old[start] === text[from]; start++) from++;
  for (; start < end && from < to && old[end - 1] === text[to - 1]; end--) to--;
  return { start, end, text: text.slice(from, to) };
}

/** Lines that differ one for one are compared apart, so that what lies between two differences is not part of either. */
function pairedUp({ start, end, text }: Splice, old: string): Splice[] {
  const [oldLines = [], newLines = []] = [old.slice(start, end), text].map((each) => each.split(/(?<=\n)/));
  if (oldLines.length !== newLines.length) return [{ start, end, text }];
  return oldLines.map((line, index) => ({ start, end: (start += line.length), text: newLines[index] ?? "" }));
}

function differences(old: string, other: string): SpliceSet | undefined {
  const parts = diffLines(old, other, { maxEditLength: MOST_DIFFERENCES });
  if (!parts) return undefined;
  const splices: Splice[] = [];
  let offset = 0;
  for (const { added, removed, value } of parts) {
    const start = offset;
    if (!added) offset += value.length;
    if (!added && !removed) continue;
    const earlier = splices.at(-1)?.end === start ? splices.pop() : undefined;
    splices.push({ start: earlier?.start ?? start, end: offset, text: (earlier?.text ?? "") + (added ? value : "") });
  }
  return new SpliceSet(splices.flatMap((splice) => pairedUp(splice, old)).map((splice) => narrowed(splice, old)));
}

/** Nothing if `base` differs from the old text at a place that the change edits. */
export function rebase({ path, before, after, regions }: FileChange, base: SavedText): FileChange | undefined {
  if (base.encode().equals(before.encode())) return { path, before, after, regions };
  const drift = differences(before.text, base.text);
  const isDisputed = ({ start, end }: Splice): boolean =>
    regions.some((region) => start < region.before.end && region.before.start < end);
  if (!drift || drift.splices.some(isDisputed)) return undefined;
  const splices = splicesOf({ after, regions }).map((splice) => ({ ...splice, ...drift.forward(splice) }));
  return changeOf(path, base, [new SpliceSet(splices)]);
}
