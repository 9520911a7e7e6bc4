import { type Outcome, talliesOf } from "./outcome.ts";
import { type Paint, plural, printable } from "./style.ts";

/** The counts for each transform, and the target. */
export function summaryOf(outcome: Outcome, paint: Paint): string[] {
  const tallies = talliesOf(outcome);
  if (tallies.length === 0) return [`Nothing to rewrite in ${plural(outcome.files, "script")}.`];
  const width = Math.max("transform".length, ...tallies.map(({ transform }) => transform.id.length));
  const row = (name: string, ...cells: (string | number)[]): string =>
    name.padEnd(width) + cells.map((cell) => String(cell).padStart(8)).join("");
  const { version, why } = outcome.target();
  return [
    paint.bold(row("transform", "safe", "unsafe", "manual")),
    ...tallies.map(({ transform, safe, unsafe, manual }) => row(transform.id, safe, unsafe, manual)),
    "",
    printable(`Target: Bash ${version}, because ${why}.`),
  ];
}

/** Such as `3 rewrites in 2 of 40 scripts`. */
export function extentOf({ findings, changes, files }: Outcome): string {
  const rewrites = findings.filter(({ applied }) => applied).length;
  return `${plural(rewrites, "rewrite")} in ${changes.length} of ${plural(files, "script")}`;
}
