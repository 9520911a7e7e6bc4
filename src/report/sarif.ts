import { groupBy } from "#util";
import { createHash } from "node:crypto";
import { byPlace, type Finding, type Location } from "../engine/plan.ts";
import { entryOf } from "./baseline.ts";
import { failsCheck, fullMessage, type Outcome } from "./outcome.ts";
import { printableJson } from "./printable.ts";

/** GitHub refuses a run with more. */
const MOST_RESULTS = 25_000;

/** A single brace would start a placeholder (SARIF 2.1.0, section 3.11.5). */
const escaped = (text: string): string => text.replace(/[{}]/g, "$&$&");
const messageOf = (text: string): { text: string } => ({ text: escaped(text) });

/** Those that fail the check are the last to be left out, and manual ones the first. The order stays. */
function withinLimit(outcome: Outcome): Finding[] {
  const { findings } = outcome;
  const rank = (finding: Finding): number => (failsCheck(finding, outcome) ? 0 : finding.verdict === "manual" ? 2 : 1);
  const kept = new Set(findings.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_RESULTS));
  return findings.filter((finding) => kept.has(finding));
}

const artifactOf = (path: string): object => ({
  uri: path.split("/").map(encodeURIComponent).join("/"),
  uriBaseId: "%SRCROOT%",
});

function regionOf({ line, column, endLine, endColumn }: Location): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function locationOf(at: Location): object {
  return { physicalLocation: { artifactLocation: artifactOf(at.path), region: regionOf(at) } };
}

/** A rewrite that builds on another cannot be made alone, and so has no fix. */
function fixesOf({ edits, transform }: Finding): object[] | undefined {
  if (edits.length === 0 || edits.some(({ text }) => text === undefined)) return undefined;
  const artifactChanges = Array.from(
    groupBy(edits, ({ path }) => path),
    ([path, inFile]) => ({
      artifactLocation: artifactOf(path),
      replacements: inFile.map((edit) => ({ deletedRegion: regionOf(edit), insertedContent: { text: edit.text } })),
    }),
  );
  return [{ description: messageOf(transform.summary), artifactChanges }];
}

/** A hash of a finding's baseline entry, and which copy of that entry it is. */
function fingerprintsOf({ findings, leftOut }: Outcome): Map<Finding, string> {
  const copies = groupBy([...findings, ...leftOut].sort(byPlace), (finding) => entryOf(finding));
  return new Map(
    [...copies].flatMap(([entry, group]) => {
      const hash = createHash("sha256").update(entry).digest("hex").slice(0, 32);
      return group.map((finding, index) => [finding, `${hash}:${index + 1}`] as const);
    }),
  );
}

export function sarifReport(outcome: Outcome): string {
  const { findings, transforms, skipped, toolVersion } = outcome;
  const fingerprints = fingerprintsOf(outcome);
  const rules = transforms.map(({ id, summary, description }) => ({
    id,
    shortDescription: messageOf(summary),
    fullDescription: messageOf(description),
    help: { text: `Run \`shellshift explain ${id}\`.`, markdown: escaped(description) },
  }));
  const results = withinLimit(outcome).map((finding) => ({
    ruleId: finding.transform.id,
    ruleIndex: transforms.indexOf(finding.transform),
    level: finding.verdict === "manual" ? "note" : "warning",
    message: messageOf(fullMessage(finding)),
    locations: [locationOf(finding.at)],
    relatedLocations: finding.hazards.map(({ at, reason }, id) => ({
      id,
      ...locationOf(at),
      message: messageOf(reason),
    })),
    partialFingerprints: { "shellshift/v1": fingerprints.get(finding) },
    fixes: fixesOf(finding),
    properties: { verdict: finding.verdict, reason: finding.hazards[0]?.reason, wordy: finding.wordy !== undefined },
  }));
  const toolExecutionNotifications: object[] = skipped.map(({ path, reason }) => ({
    level: "note",
    message: messageOf(`Skipped: ${reason}`),
    locations: [{ physicalLocation: { artifactLocation: artifactOf(path) } }],
  }));
  if (results.length < findings.length) {
    const text = `${findings.length - results.length} findings are left out, to stay within ${MOST_RESULTS} results.`;
    toolExecutionNotifications.push({ level: "warning", message: messageOf(text) });
  }
  return printableJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "shellshift", version: toolVersion, rules } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        columnKind: "unicodeCodePoints",
        results,
      },
    ],
  });
}
