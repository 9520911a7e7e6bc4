/** Workflow commands, which GitHub Actions shows as annotations. */
import { failsCheck, fullMessage, type Outcome } from "./outcome.ts";
import { printable } from "./printable.ts";

function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

export function githubReport(outcome: Outcome): string {
  const annotations = outcome.findings.map((finding) => {
    const { at, verdict, transform } = finding;
    const level = failsCheck(finding, outcome) ? "error" : verdict === "manual" ? "notice" : "warning";
    // GitHub takes columns only for an annotation on one line.
    const extent = at.endLine === at.line ? `col=${at.column},endColumn=${at.endColumn}` : `endLine=${at.endLine}`;
    const title = escapeProperty(`shellshift ${transform.id} (${verdict})`);
    return `::${level} file=${escapeProperty(at.path)},line=${at.line},${extent},title=${title}::${escapeData(fullMessage(finding))}\n`;
  });
  return annotations.join("");
}
