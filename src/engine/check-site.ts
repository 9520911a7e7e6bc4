/** From a site to a finding with its verdict. */
import { type Edit, type Fix, FixBuilder, isBlocked, type NameClaims, type Reason, type Transform } from "#fix";
import type { Model } from "#model";
import { modelOf } from "#model";
import { type Node, scriptOf } from "#syntax";
import { causeOf, Failure, memo } from "#util";
import type { Database } from "../analysis/db/database.ts";
import { query } from "../analysis/db/store.ts";
import { dialectOf } from "../analysis/sources/dialect.ts";
import type { Place } from "../text/span.ts";
import { suppressionOver } from "./directives/suppressions.ts";
import { byFile, distinctEdits } from "./file-edits.ts";
import { type GateContext, gateHazards } from "./gates/gates.ts";
import { inferredNeeds } from "./gates/inferred-needs.ts";
import { newWarning } from "./gates/new-warnings.ts";
import { wordOfOutdatedComment } from "./gates/outdated-comment.ts";
import { ENGINE_REASONS, type EngineReason } from "./gates/reasons.ts";
import { type RewrittenStatement, statementsEditedBy } from "./gates/rewritten-statements.ts";
import { type Overlay } from "./overlay.ts";
import type { Finding, ReportedHazard, Warning } from "./plan.ts";

/** What is needed to check one transform's sites in one root. */
export interface TransformContext extends GateContext {
  model: Model;
  overlay: Overlay;
  verdictsOnly: boolean | undefined;
  warn(warning: Warning): void;
}

export interface CheckedSite {
  finding: Finding;
  /** In the text as it was when the site was checked. */
  edits: Edit[];
  names: NameClaims;
  /** The file that holds the site. */
  path: string;
}

const needsBashInSh = (db: Database, { at, needs }: Fix): boolean =>
  needs.length > 0 && dialectOf(db, at.path) === "sh";

const checker = (verdictOnly: boolean): ((db: Database, transform: Transform, site: Node) => Fix | undefined) => {
  const queryFor = memo((transform: Transform) =>
    query((db: Database, site: Node) => {
      // In an sh file the check goes on past a manual reason, as a later `fix.needs` makes `posix-sh` the first reason.
      const isEnough = (fix: Fix): boolean =>
        needsBashInSh(db, fix) || (isBlocked(fix, transform.reasons) && dialectOf(db, fix.at.path) === "bash");
      return FixBuilder.check(transform, site, modelOf(db), verdictOnly ? { isEnough } : {});
    }),
  );
  return (db, transform, site) => queryFor(transform)(db, site);
};

/** A site is checked again only once something that its check read has changed. */
export const fixAt = checker(false);

/** The same, but a manual finding gets only its first reason. */
const fixOrVerdictAt = checker(true);

/** `takenNames` are the new names of the other rewrites in the same pass. */
export function checkSite(site: Node, context: TransformContext, takenNames: NameClaims): CheckedSite | undefined {
  const { db, model, transform, overlay } = context;
  const isSuppressed = ({ path, start }: Place): boolean =>
    suppressionOver(db.script(path), { start, end: start + 1 }, transform.id) !== undefined;
  const at = { path: scriptOf(site).path, start: site.start, end: site.end };
  if (isSuppressed(at)) return undefined;
  try {
    const alone = (context.verdictsOnly ? fixOrVerdictAt : fixAt)(db, transform, site);
    const clashes = alone && [...alone.names].some(([key, purpose]) => (takenNames.get(key) ?? purpose) !== purpose);
    const fix = clashes ? FixBuilder.check(transform, site, model, { takenNames }) : alone;
    if (!fix || isSuppressed(fix.at)) return undefined;
    const isManual =
      fix.hazards.some(({ reason }) => reasonFor(transform, reason).verdict === "manual") || needsBashInSh(db, fix);
    const edits = isManual ? [] : validEdits(fix.edits, context);
    const statements = statementsEditedBy(db, edits);
    const needs = transform.infersNeeds ? [...fix.needs, ...inferredNeeds(statements)] : fix.needs;
    const gated = gateHazards({ ...fix, edits, needs }, context);
    // Order: posix-sh first, then the transform's hazards, then the other gates.
    const hazards = gated[0]?.reason === "posix-sh" ? [...gated, ...fix.hazards] : [...fix.hazards, ...gated];
    const wordy = fix.wordy ?? whyWordy(statements, fix);
    return { finding: findingOf({ ...fix, edits, hazards, wordy }, context), edits, names: fix.names, path: at.path };
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    context.warn({ at: overlay.excerpt(at), message: `${transform.id} failed on this site: ${causeOf(cause)}`, cause });
    const hazards = [{ reason: "internal-error", at }];
    const failed = {
      at,
      head: at,
      message: "This site could not be checked",
      edits: [],
      hazards,
      wordy: undefined,
      covers: [],
    };
    return { finding: findingOf(failed, context), edits: [], names: new Map(), path: at.path };
  }
}

/** What makes a rewrite wordy, whichever transform proposed it. */
function whyWordy(statements: readonly RewrittenStatement[], { temporaryWarnings }: Fix): string | undefined {
  const warning = newWarning(statements, temporaryWarnings);
  if (warning) return `ShellCheck would give the new code a warning, ${warning}.`;
  const word = wordOfOutdatedComment(statements);
  return word && `A comment there speaks of \`${word}\`, which would be gone.`;
}

/** Turns a rewrite that turned out to be faulty into a manual finding. */
export function asManual(finding: Finding, reason: EngineReason): Finding {
  const hazard = { reason, ...ENGINE_REASONS[reason], at: finding.at };
  return { ...finding, verdict: "manual", hazards: [hazard], edits: [], wordy: undefined };
}

function reasonFor({ reasons }: Transform, id: string): Reason {
  const reason = reasons[id] ?? (ENGINE_REASONS as Transform["reasons"])[id];
  if (!reason) throw new Error(`the reason "${id}" is not in its table`);
  return reason;
}

function validEdits(edits: readonly Edit[], { db, overlay }: TransformContext): Edit[] {
  let changesSomething = false;
  for (const [path, { splices }] of byFile(edits)) {
    overlay.expectText(db.script(path));
    const { text } = db.script(path);
    let reach = 0;
    for (const { start, end, text: written } of splices) {
      if (!(reach <= start && start <= end && end <= text.length))
        throw new Error("its edits overlap or lie outside the file");
      changesSomething ||= text.slice(start, end) !== written;
      reach = end;
    }
  }
  if (!changesSomething) throw new Error("it gave neither a change nor a reason");
  return distinctEdits(edits);
}

function findingOf(
  fix: Pick<Fix, "at" | "head" | "message" | "edits" | "hazards" | "wordy" | "covers">,
  { transform, overlay }: TransformContext,
): Finding {
  const all = fix.hazards.map(({ reason, at, detail }): ReportedHazard => {
    const entry = reasonFor(transform, reason);
    return { reason, ...entry, why: detail ? `${entry.why} ${detail}` : entry.why, at: overlay.excerpt(at) };
  });
  const manual = all.filter(({ verdict }) => verdict === "manual");
  const byLine = (manual.length > 0 ? manual : all).map(
    (each) => [`${each.reason} ${each.at.line} ${each.at.path}`, each] as const,
  );
  const hazards = [...new Map(byLine).values()];
  return {
    id: `${transform.id}:${fix.at.path}:${overlay.origin(fix.at).start}`,
    transform,
    at: overlay.excerpt(fix.at),
    head: overlay.head(fix.head),
    message: fix.message,
    verdict: hazards[0]?.verdict ?? "safe",
    hazards,
    edits: manual.length > 0 ? [] : fix.edits.map((edit) => overlay.locateEdit(edit)),
    wordy: manual.length > 0 ? undefined : fix.wordy,
    covers: fix.covers.map((place) => overlay.excerpt(place)),
    applied: false,
  };
}
