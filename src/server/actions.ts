/** Quick fixes, "disable for this line" and `source.fixAll`. */
import { distinct } from "#util";
import { type CodeAction, CodeActionKind, type CodeActionParams, type WorkspaceEdit } from "vscode-languageserver/node";
import { newSuppression } from "../engine/directives/new-suppression.ts";
import type { Finding } from "../engine/plan.ts";
import { isWanted } from "../engine/request.ts";
import { splicesOf } from "../text/file-change.ts";
import { type Checked, diagnosticOf, type DocumentContext } from "./diagnostics.ts";

export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll];

/** What an action rewrites, so that its edit can be worked out once it is chosen. */
export interface Rewrite {
  uri: string;
  version: number;
  /** Without one, all that `apply` would. */
  finding?: Pick<Finding, "id" | "verdict">;
}

function titleOf({ transform, hazards, wordy }: Finding): string {
  const assumptions = distinct(hazards.map(({ reason, why }) => `${reason}: ${why}`));
  const note = assumptions.length > 0 ? ` (unsafe, ${assumptions.join(" ")})` : wordy ? " (wordy)" : "";
  return transform.summary + note;
}

/** The actions for a range. Those that rewrite have a `Rewrite` as their data, and no edit yet. */
export function actionsFor(
  { range, context }: CodeActionParams,
  { script, findings }: Checked,
  target: DocumentContext,
  document: Rewrite,
): CodeAction[] {
  const { state, coordinates, path } = target;
  const isAsked = (kind: string): boolean => context.only?.some((only) => `${kind}.`.startsWith(`${only}.`)) ?? true;
  const isInRange = (finding: Finding): boolean => {
    const { start, end } = coordinates.locationOf(finding.head).range;
    return start.line <= range.end.line && range.start.line <= end.line;
  };
  const here = isAsked(CodeActionKind.QuickFix) ? findings.filter(isInRange) : [];
  const about = (finding: Finding): Omit<CodeAction, "title"> => ({
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnosticOf(finding, target)],
  });
  const fixes = here
    .filter(({ verdict }) => verdict !== "manual")
    .map((finding) => {
      const { id, verdict, wordy } = finding;
      const data: Rewrite = { ...document, finding: { id, verdict } };
      return { ...about(finding), title: titleOf(finding), isPreferred: verdict === "safe" && !wordy, data };
    });
  const disables = here.flatMap((finding) => {
    const splice = newSuppression(script, state.saved(path).lines.offsetAt(finding.at), finding.transform.id);
    if (!splice) return [];
    const edit = coordinates.editOf([{ path, splices: [splice] }]);
    return { ...about(finding), title: `Disable ${finding.transform.id} for this line`, edit };
  });
  const fixAll = {
    title: "Make shellshift's default rewrites in this file",
    kind: CodeActionKind.SourceFixAll,
    data: document,
  };
  const hasDefaults = isAsked(fixAll.kind) && findings.some((finding) => isWanted(finding, state.settings));
  return [...fixes, ...disables, ...(hasDefaults ? [fixAll] : [])];
}

/** Nothing if there turns out to be nothing to change. */
export async function editFor(
  { finding: chosen }: Rewrite,
  { path, state, coordinates }: DocumentContext,
): Promise<WorkspaceEdit | undefined> {
  // One rewrite may write an idiom that a later transform finishes, as `a=($(cmd))` becomes `mapfile`.
  const isPartOfChosen = (finding: Finding): boolean =>
    (finding.id === chosen?.id && finding.verdict === chosen.verdict) ||
    (isWanted(finding, state.settings) && finding.edits.some(({ text }) => text === undefined));
  const { changes } = await (chosen
    ? state.plan(path, isPartOfChosen, { unsafe: true, thorough: true })
    : state.plan(path));
  if (changes.length === 0) return undefined;
  return coordinates.editOf(changes.map((change) => ({ path: change.path, splices: splicesOf(change) })));
}
