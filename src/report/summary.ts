import { groupBy } from "#util";
import { needsAttention, type Outcome, talliesOf } from "./outcome.ts";
import { printable } from "./printable.ts";
import { type Paint, plural } from "./style.ts";

const MOST_PATHS = 3;

/** A line for each reason that files were skipped for. */
export function skippedLines({ skipped }: Outcome): string[] {
  return Array.from(
    groupBy(skipped, ({ reason }) => reason),
    ([reason, files]) => {
      const paths = files.slice(0, MOST_PATHS).map(({ path }) => path);
      const rest = files.length > MOST_PATHS ? ` and ${files.length - MOST_PATHS} more` : "";
      return `${paths.join(", ")}${rest}: ${reason}`;
    },
  );
}

/** Counts the sites that are not listed, if there are any. */
export function quietLines({ findings }: Outcome): string[] {
  const groups = groupBy(
    findings.filter((finding) => !needsAttention(finding)),
    ({ hazards }) => hazards[0]?.reason,
  );
  const counts = Array.from(groups, ([reason, { length }]) => `${length} ${reason}`);
  return counts.length > 0 ? [`Sites that are best left: ${counts.join(", ")}. "check --show-all" lists them.`] : [];
}

/** The counts for each transform, and the target. */
export function summaryOf(outcome: Outcome, paint: Paint): string[] {
  const tallies = talliesOf(outcome);
  if (tallies.length === 0)
    return [`Nothing to rewrite in ${plural(outcome.files, "script")}.`, ...quietLines(outcome)];
  const width = Math.max("transform".length, ...tallies.map(({ transform }) => transform.id.length));
  const row = (name: string, ...cells: (string | number)[]): string =>
    name.padEnd(width) + cells.map((cell) => String(cell).padStart(8)).join("");
  const { version, why } = outcome.target();
  return [
    paint.bold(row("transform", "safe", "unsafe", "manual")),
    ...tallies.map(
      ({ transform, safe, unsafe, manual, wordy }) =>
        row(transform.id, safe, unsafe, manual) + (wordy > 0 ? paint.dim(`  (${wordy} wordy)`) : ""),
    ),
    "",
    ...quietLines(outcome),
    printable(`Target: Bash ${version}, because ${why}.`),
  ];
}

/** Such as `3 rewrites in 2 of 40 scripts`. */
export function extentOf({ findings, files }: Outcome): string {
  const rewrites = findings.filter(({ applied }) => applied);
  const edited = new Set(rewrites.flatMap(({ edits }) => edits.map(({ path }) => path)));
  return `${plural(rewrites.length, "rewrite")} in ${edited.size} of ${plural(files, "script")}`;
}
