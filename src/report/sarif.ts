import type { Location, Verdicted } from "../engine/plan.ts";
import { groupBy } from "../syntax/groups.ts";
import { fullMessage, type Outcome } from "./outcome.ts";
import { printableJson } from "./style.ts";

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
function fixesOf({ edits, transform }: Verdicted): object[] | undefined {
  if (edits.length === 0 || edits.some(({ text }) => text === undefined)) return undefined;
  const artifactChanges = Array.from(
    groupBy(edits, ({ path }) => path),
    ([path, inFile]) => ({
      artifactLocation: artifactOf(path),
      replacements: inFile.map((edit) => ({ deletedRegion: regionOf(edit), insertedContent: { text: edit.text } })),
    }),
  );
  return [{ description: { text: transform.summary }, artifactChanges }];
}

export function sarifReport({ findings, transforms, skipped, toolVersion }: Outcome): string {
  const rules = transforms.map(({ id, summary, description }) => ({
    id,
    shortDescription: { text: summary },
    fullDescription: { text: description },
    help: { text: `Run \`shellshift explain ${id}\`.`, markdown: description },
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.transform.id,
    ruleIndex: transforms.indexOf(finding.transform),
    level: finding.verdict === "manual" ? "note" : "warning",
    message: { text: fullMessage(finding) },
    locations: [locationOf(finding.at)],
    relatedLocations: finding.caveats.map(({ at, reason }, id) => ({
      id,
      ...locationOf(at),
      message: { text: reason },
    })),
    fixes: fixesOf(finding),
    properties: { verdict: finding.verdict, reason: finding.caveats[0]?.reason },
  }));
  const toolExecutionNotifications = skipped.map(({ path, reason }) => ({
    level: "note",
    message: { text: `Skipped: ${reason}` },
    locations: [{ physicalLocation: { artifactLocation: artifactOf(path) } }],
  }));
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
