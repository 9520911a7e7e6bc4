/** A pull request's description. */
import { commonestFirst, distinct, groupBy } from "#util";
import { type Finding, placeOf } from "../engine/plan.ts";
import { listedIn, type Outcome, talliesOf } from "./outcome.ts";
import { printable } from "./printable.ts";
import { sampleOf } from "./sample.ts";
import { plural } from "./style.ts";
import { extentOf, quietLines } from "./summary.ts";

/** GitHub takes 65,536 characters. The rest is room for the author's own words. */
const MOST_BYTES = 60_000;
const FOLD_ABOVE = 10;

const fenceFor = (content: string, least: number): string =>
  "`".repeat(Math.max(least, ...(content.match(/`+/g) ?? []).map((run) => run.length + 1)));

function fencedDiff(lines: readonly string[]): string {
  const fence = fenceFor(lines.join("\n"), 3);
  return [`${fence}diff`, ...lines, fence].join("\n");
}

/** A code span, in which no character of a script can become markup, a link or a mention. */
function code(text: string): string {
  const content = printable(text.trim());
  const fence = fenceFor(content, 1);
  const padding = content.includes("`") || content === "" ? " " : "";
  return fence + padding + content + padding + fence;
}

/** A table is split into cells before its code spans are read. */
const cell = (text: string): string => code(text).replace(/\\*\|/g, "\\|");

export function markdownReport(outcome: Outcome, showAll = false): string {
  const shown = listedIn(outcome, showAll);
  let report = render(outcome, shown, Infinity);
  for (let most = 512; Buffer.byteLength(report) > MOST_BYTES && most >= 0; most = Math.floor(most * 0.75 - 0.25)) {
    report = render(outcome, shown, most);
  }
  return Buffer.byteLength(report) > MOST_BYTES ? `${overview(outcome).join("\n\n")}\n` : report;
}

/** `most` bounds each list. */
function render(outcome: Outcome, shown: readonly Finding[], most: number): string {
  const having = (test: (finding: Finding) => boolean): Finding[] => shown.filter(test);
  const section = (title: string, intro: string, blocks: string[]): string[] =>
    blocks.length > 0 ? [`## ${title}`, intro, ...blocks] : [];
  const { dropped = [] } = outcome;
  const droppedIds = new Set(dropped.map(({ id }) => id));
  const skipped = outcome.skipped.map(({ path, reason }) => `- ${code(path)}: ${code(reason)}`);
  const blocks = [
    ...overview(outcome),
    ...section("What changed", "The rewrites of each transform, by file.", changeTables(outcome, most)),
    ...section(
      "Worth a second look",
      "These rewrites were made, and each rests on the assumption above it.",
      byReason(
        having(({ applied, verdict }) => applied && verdict === "unsafe"),
        "-",
        most,
      ),
    ),
    ...section(
      "Dropped",
      "The command given to `--verify` failed with these rewrites, so they were not made.",
      byReason(dropped, "-", most),
    ),
    ...section(
      "Rewrites that were not made",
      "`shellshift apply -i` offers them one by one.",
      byReason(
        having(({ id, applied, verdict }) => !applied && verdict !== "manual" && !droppedIds.has(id)),
        "-",
        most,
      ),
    ),
    ...section(
      "To do by hand",
      "These sites have no rewrite.",
      byReason(
        having(({ verdict }) => verdict === "manual"),
        "- [ ]",
        most,
      ),
    ),
    ...section("Skipped", "These files were not examined.", skipped.length > 0 ? [listed(skipped, "file", most)] : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function overview(outcome: Outcome): string[] {
  const { version, why } = outcome.target();
  const rows = talliesOf(outcome).map(({ transform, findings, safe, unsafe, manual }) => {
    const made = findings.filter(({ applied }) => applied).length;
    return `| ${transform.id} | ${made} | ${safe} | ${unsafe} | ${manual} |`;
  });
  const table = ["| Transform | Rewritten | Safe | Unsafe | Manual |", "| --- | --: | --: | --: | --: |", ...rows];
  return [
    "# Replace fragile Bash idioms",
    `shellshift ${outcome.toolVersion}: ${extentOf(outcome)}. The target is Bash ${version} (${code(why)}).`,
    "A safe rewrite keeps what the script does, except that data from outside is no longer run as code, split or globbed.",
    ...(rows.length > 0 ? [table.join("\n")] : []),
    ...quietLines(outcome),
  ];
}

function changeTables(outcome: Outcome, most: number): string[] {
  return talliesOf(outcome).flatMap(({ transform, findings }) => {
    const files = groupBy(
      findings.filter(({ applied }) => applied),
      ({ at }) => at.path,
    );
    const rows = Array.from(files, ([path, made]) => {
      const lines = distinct(made.map(({ at }) => at.line));
      return `| ${cell(path)} | ${made.length} | ${lines.slice(0, FOLD_ABOVE).join(", ")}${lines.length > FOLD_ABOVE ? ", …" : ""} |`;
    });
    if (rows.length === 0) return [];
    const step = outcome.steps.find((each) => each.transform === transform);
    const sample = step && sampleOf(step);
    return [
      `### ${transform.id}`,
      transform.commit?.why ?? `${transform.summary}.`,
      ...(sample ? [`For example, in ${code(sample.path)}:`, fencedDiff(sample.lines)] : []),
      listed(rows, "file", most, ["| File | Rewrites | Lines |", "| --- | --: | --- |"]),
    ];
  });
}

/** Under the reason that decides each verdict, the commonest first. */
function byReason(findings: readonly Finding[], bullet: string, most: number): string[] {
  const groups = commonestFirst(findings, ({ hazards, wordy }) => hazards[0]?.reason ?? (wordy ? "wordy" : "safe"));
  return groups.flatMap(([title, group]) => {
    const advice = group.flatMap(({ hazards: [hazard], wordy }) =>
      hazard ? `${hazard.why} ${hazard.advice}` : (wordy ?? []),
    );
    const items = group.map(
      (finding) => `${bullet} ${code(placeOf(finding.at))}: ${code(finding.at.source)}${pointers(finding)}`,
    );
    return [`**${title}**`, ...new Set(advice), listed(items, "site", most)];
  });
}

/** The line that shows the first reason, if it is another, and each further reason with its line. */
function pointers({ at, hazards }: Finding): string {
  const parts = hazards.flatMap((hazard, index) => {
    const place = code(placeOf(hazard.at));
    if (hazard.reason !== hazards[0]?.reason) return `${hazard.reason} at ${place}`;
    return index === 0 && placeOf(hazard.at) === placeOf(at) ? [] : `see ${place}`;
  });
  return parts.length > 0 ? ` (${parts.join("; ")})` : "";
}

function listed(items: readonly string[], noun: string, most: number, heading: string[] = []): string {
  const rest =
    items.length > most
      ? `\n\n…and ${plural(items.length - most, `more ${noun}`)}. \`shellshift check\` lists them all.`
      : "";
  const body = heading.concat(items.slice(0, most)).join("\n") + rest;
  return items.length > FOLD_ABOVE
    ? `<details><summary>${plural(items.length, noun)}</summary>\n\n${body}\n\n</details>`
    : body;
}
