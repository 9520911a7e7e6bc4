/** A patch for people to read: coloured, with the changed words marked and control characters spelled out. */
import { diffArrays } from "diff/lib/diff/array.js";
import type { FileChange } from "../text/file-change.ts";
import { type HunkLine, hunksOf } from "./hunks.ts";
import { fileHeader, NO_NEWLINE } from "./patch.ts";
import { printable } from "./printable.ts";
import { type Paint } from "./style.ts";

const MOST_CHANGED_WORDS = 150;

export function terminalPatch(changes: readonly FileChange[], paint: Paint): string {
  const lines = changes.flatMap((change) => [
    ...fileHeader(change.path).map((line) => paint.bold(line)),
    ...hunksOf(change).flatMap(({ header, lines }) => [
      paint.cyan(header),
      ...runsOf(lines).flatMap((run) => paintRun(run, paint)),
    ]),
  ]);
  return lines.map((line) => `${line}\n`).join("");
}

/** Each run is all context, or all changes. */
function runsOf(lines: readonly HunkLine[]): HunkLine[][] {
  const runs: HunkLine[][] = [];
  for (const line of lines) {
    const run = runs.at(-1);
    if (run && (run[0]?.sign === " ") === (line.sign === " ")) run.push(line);
    else runs.push([line]);
  }
  return runs;
}

const shown = ({ text }: HunkLine): string => printable(text.replace(/\r?\n$/, ""));

function paintRun(run: readonly HunkLine[], paint: Paint): string[] {
  const side = (sign: string): string[] => run.filter((line) => line.sign === sign).map(shown);
  const [removed, added] = markWords(side("-"), side("+"), paint);
  const painted = [
    ...side(" ").map((text) => ` ${text}`),
    ...removed.map((text) => paint.red(`-${text}`)),
    ...added.map((text) => paint.green(`+${text}`)),
  ];
  return painted.flatMap((line, index) => (run[index]?.text.endsWith("\n") ? [line] : [line, NO_NEWLINE]));
}

function markWords(removed: string[], added: string[], paint: Paint): [string[], string[]] {
  if (removed.length === 0 || added.length === 0) return [removed, added];
  const wordsOf = (lines: string[]): string[] => lines.join("\n").match(/[\p{L}\p{N}_]+|[ \t]+|[^]/gu) ?? [];
  const parts = diffArrays(wordsOf(removed), wordsOf(added), { maxEditLength: MOST_CHANGED_WORDS });
  if (!parts) return [removed, added];
  const side = (own: "added" | "removed", other: "added" | "removed"): string[] =>
    parts
      .filter((part) => !part[other])
      .map((part) => (part[own] ? part.value.join("").replace(/\S(?:[^\n]*\S)?/g, paint.inverse) : part.value.join("")))
      .join("")
      .split("\n");
  return [side("removed", "added"), side("added", "removed")];
}
