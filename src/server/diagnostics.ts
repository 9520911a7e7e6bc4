/** A document's findings, and how the editor shows them. */
import { Script } from "#syntax";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver/node";
import type { Finding, Location, Warning } from "../engine/plan.ts";
import { isWanted } from "../engine/request.ts";
import { fullMessage, needsAttention } from "../report/outcome.ts";
import type { Coordinates } from "./coordinates.ts";
import type { ProjectState } from "./project.ts";

const SOURCE = "shellshift";

/** One document, in one state of its repository. */
export interface DocumentContext {
  path: string;
  state: ProjectState;
  coordinates: Coordinates;
}

export interface Checked {
  script: Script;
  findings: Finding[];
  warnings: Warning[];
}

/** Bash takes the rest of the file for a here-document that has no end yet, which hides the code there. */
const isHalfTyped = (script: Script): boolean =>
  script.problem !== undefined || script.all("redirect").some(({ document }) => document?.end === script.text.length);

function startsWithin({ path, line, column }: Location, outer: Location): boolean {
  const compare = (otherLine: number, otherColumn: number): number => line - otherLine || column - otherColumn;
  return path === outer.path && compare(outer.line, outer.column) >= 0 && compare(outer.endLine, outer.endColumn) < 0;
}

/** No rewrite is made, so each finding is about the text as it is, and can be fixed alone. */
export async function checkDocument({ path, state }: DocumentContext): Promise<Checked | undefined> {
  const whole = await state.plan(path, () => false);
  const script = new Script(path, state.saved(path).text);
  if (isHalfTyped(script)) return undefined;
  const { transforms, findings, warnings } = state.baseline?.subtractFrom(whole).outcome ?? whole;
  const wanted = whole.findings.filter((finding) => isWanted(finding, state.settings));
  // On the command line, the earlier transform's rewrite would have removed the site.
  const isSuperseded = ({ at, transform }: Finding): boolean =>
    wanted.some(
      (other) =>
        transforms.indexOf(other.transform) < transforms.indexOf(transform) &&
        other.edits.some((edit) => startsWithin(at, edit)),
    );
  return { script, warnings, findings: findings.filter((each) => needsAttention(each) && !isSuperseded(each)) };
}

export function diagnosticOf(finding: Finding, { state, coordinates }: DocumentContext): Diagnostic {
  return {
    range: coordinates.locationOf(finding.head).range,
    severity: isWanted(finding, state.settings) ? DiagnosticSeverity.Warning : DiagnosticSeverity.Information,
    source: SOURCE,
    code: finding.transform.id,
    message: fullMessage(finding),
    relatedInformation: finding.hazards.map(({ at, reason, why }) => ({
      location: coordinates.locationOf(at),
      message: `${reason}: ${why}`,
    })),
  };
}

export function diagnosticsOf({ findings, warnings }: Checked, context: DocumentContext): Diagnostic[] {
  const ofWarning = ({ at, message }: Warning): Diagnostic | [] =>
    at?.path === context.path
      ? {
          range: context.coordinates.locationOf(at).range,
          severity: DiagnosticSeverity.Warning,
          source: SOURCE,
          message,
        }
      : [];
  return [...findings.map((finding) => diagnosticOf(finding, context)), ...warnings.flatMap(ofWarning)];
}
