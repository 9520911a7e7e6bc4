/**
 * Migrates one root. The transforms take turns, in order and repeatedly, until none changes anything.
 *
 * A turn is a series of passes. A pass checks the sites, picks rewrites that do not overlap, and makes them all at once.
 * One that overlaps another waits for the next pass, where its site is checked in the new text. So every rewrite is made
 * to the very snapshot that it was checked in.
 */
import type { Transform } from "#fix";
import { modelOf } from "#model";
import type { Script } from "#syntax";
import { addTo, distinct } from "#util";
import { isDeepStrictEqual } from "node:util";
import type { Database } from "../analysis/db/database.ts";
import type { SpliceSet } from "../text/splices.ts";
import { asManual, type CheckedSite, checkSite, type TransformContext } from "./check-site.ts";
import { directiveEdits, directivesOverRewrites } from "./directives/directive-edits.ts";
import { suppressionFaults } from "./directives/unused-suppressions.ts";
import { EditableFiles } from "./editable-files.ts";
import { byFile } from "./file-edits.ts";
import { newlyRejected, secondOpinion } from "./gates/syntax-checks.ts";
import { culpritsIn, type ParseResult, parseResultOf, parsesWorse } from "./gates/syntax-guard.ts";
import { OverlapCheck } from "./overlap-check.ts";
import { type Overlay } from "./overlay.ts";
import { Pacer } from "./pacer.ts";
import type { PatchSeries } from "./patch-series.ts";
import type { Finding, Warning } from "./plan.ts";
import { isWanted, type Request } from "./request.ts";
import { SiteIndex } from "./site-index.ts";
import { baseIdOf, type Worklist } from "./worklist.ts";

/** The results so far, shared by the migrations of all the roots. */
export interface Results {
  overlay: Overlay;
  worklist: Worklist;
  series: PatchSeries;
  warn: (warning: Warning) => void;
}

/** What earlier attempts at the same request have shown. */
export interface RetryState {
  /** The files that `bash -n` rejected. It now checks them after each pass. */
  rejectedFiles: Set<string>;
  /** The base ids of the findings whose rewrites did not settle. */
  unsettled: Set<string>;
}

export class Migration {
  readonly files: EditableFiles;
  private readonly index: SiteIndex;
  private readonly pacer: Pacer;
  private readonly parses: ReturnType<typeof secondOpinion>;
  /** The files that have sites or have been changed. */
  private readonly paths = new Set<string>();
  /** The ids of the rewrites that did not parse. */
  private readonly broken = new Set<string>();

  constructor(
    private readonly request: Request,
    private readonly db: Database,
    private readonly results: Results,
    private readonly retry: RetryState,
  ) {
    db.moveTo(results.overlay.snapshot);
    this.files = new EditableFiles(this.db, request, results.warn);
    this.index = new SiteIndex(this.db, request.transforms, this.files, results.warn);
    this.pacer = new Pacer(request);
    this.parses = secondOpinion(request.checkSyntax);
  }

  async run(): Promise<this> {
    const { db, files, results } = this;
    await this.findSites();
    const common = { ...results, db, model: modelOf(db), files, verdictsOnly: this.request.verdictsOnly };
    const contexts = this.request.transforms.map((transform): TransformContext => ({ ...common, transform }));
    for (let turn = 0, idleTurns = 0; idleTurns < contexts.length; turn++)
      idleTurns = (await this.takeTurn(contexts[turn % contexts.length] as TransformContext)) ? 0 : idleTurns + 1;
    await this.checkSuppressions();
    return this;
  }

  private async checkSuppressions(): Promise<void> {
    const { db, index, request, results } = this;
    if (!request.catalogue) return;
    const context = { db, index, transforms: request.catalogue.transforms };
    // A comment that a finding cites as its hazard is in use.
    const blockers = results.worklist.findings().flatMap(({ hazards }) => hazards.map(({ at }) => at));
    await this.forEachFile("comments", request.sources.selected, (path) => {
      if (!this.files.isScript(path) || !db.snapshot.text(path).includes("shellshift")) return;
      if (this.files.editableAmong([path]).length === 0) return;
      for (const { at: place, message } of suppressionFaults(db.script(path), context)) {
        const at = results.overlay.excerpt(place);
        if (!blockers.some((blocker) => isDeepStrictEqual(blocker, at))) results.warn({ at, message });
      }
    });
  }

  private async findSites(): Promise<void> {
    await this.forEachFile("reading", this.request.sources.selected, (path) => {
      if (this.index.hasSites(path)) this.paths.add(path);
      // No site has been found yet, so the analysis may never run: free the tree.
      else if (this.paths.size === 0) this.db.dropTrees([path]);
    });
    this.files.editableAmong([...this.paths]);
  }

  private forEachFile(activity: string, paths: readonly string[], work: (path: string) => void): Promise<void> {
    return this.pacer.each(activity, paths, (path) => {
      this.db.trim();
      work(path);
    });
  }

  /** Whether it changed anything. */
  private async takeTurn(context: TransformContext): Promise<boolean> {
    let paths = [...this.paths];
    let hasChanged = false;
    while (this.results.worklist.unsettled.size === 0) {
      const { picked, waiting } = await this.pick(await this.check(context, paths.sort()));
      if (picked.length === 0) break;
      const changed = await this.pacer.run(() => this.make(context.transform, picked));
      for (const path of changed) {
        this.paths.add(path);
        this.index.forget(path);
      }
      paths = distinct([...changed, ...[...picked, ...waiting].map(({ path }) => path)]);
      hasChanged = true;
    }
    return hasChanged;
  }

  /** Records the findings in these files. Returns those whose rewrites are wanted. */
  private async check(context: TransformContext, paths: readonly string[]): Promise<CheckedSite[]> {
    const wanted: CheckedSite[] = [];
    const takenNames = new Map<string, string>();
    await this.forEachFile(context.transform.id, paths, (path) => {
      const found: CheckedSite[] = [];
      for (const site of this.index.sites(context.transform, path)) {
        const checked = checkSite(site, context, takenNames);
        if (!checked) continue;
        found.push(checked);
        // Unsafe rewrites that are not made are tried too, so that none is offered and then dropped.
        if (checked.finding.verdict !== "manual" && !this.seemsToParse(checked)) this.markBroken(checked.finding);
        if (this.isWanted(checked)) for (const [key, purpose] of checked.names) takenNames.set(key, purpose);
      }
      this.results.worklist.record(context.transform, path, found);
      for (const checked of found) {
        if (this.broken.has(checked.finding.id)) checked.finding = asManual(checked.finding, "broken-rewrite");
        if (this.retry.unsettled.has(baseIdOf(checked.finding))) checked.finding = this.asUnsettled(checked.finding);
        if (this.isWanted(checked)) wanted.push(checked);
      }
    });
    return wanted;
  }

  private seemsToParse({ edits }: CheckedSite): boolean {
    return [...byFile(edits)].every(([path, { splices }]) => this.parses(this.db.script(path), splices));
  }

  private isWanted({ finding }: CheckedSite): boolean {
    return isWanted(finding, this.request) && (this.request.selects?.(finding) ?? true);
  }

  private async pick(wanted: readonly CheckedSite[]): Promise<{ picked: CheckedSite[]; waiting: CheckedSite[] }> {
    const { choose } = this.request;
    const taken = new OverlapCheck((path) => this.db.snapshot.text(path).length);
    const picked: CheckedSite[] = [];
    const waiting: CheckedSite[] = [];
    for (const checked of wanted) {
      const { finding, edits } = checked;
      if (taken.conflictsWith(edits)) waiting.push(checked);
      else if (!choose || (await choose(finding, () => this.results.overlay.preview(edits)))) {
        taken.take(edits);
        picked.push(checked);
      }
    }
    return { picked, waiting };
  }

  /** Makes the rewrites that parse, and gives the files that changed. */
  private make(transform: Transform, made: readonly CheckedSite[]): string[] {
    const { db, results } = this;
    const { overlay } = results;
    const edits = byFile(made.flatMap((checked) => checked.edits));
    const rewritesIn = new Map<string, CheckedSite[]>();
    for (const rewrite of made)
      for (const path of distinct(rewrite.edits.map((edit) => edit.path))) addTo(rewritesIn, path, rewrite);
    // No node is kept, as the trees of all the edited files may not fit in memory together.
    const originals = Array.from(rewritesIn, ([path, rewrites]) => {
      db.trim();
      const script = db.script(path);
      return { path, rewrites, before: parseResultOf(script), directives: directivesOverRewrites(script, rewrites) };
    });
    db.moveTo(overlay.snapshotAfter(edits));
    const culprits = new Set<CheckedSite>();
    const mended = originals.flatMap(({ path, rewrites, before, directives }) => {
      db.trim();
      for (const culprit of this.culpritsAmong(rewrites, before)) culprits.add(culprit);
      return directiveEdits(directives, transform, edits.get(path) as SpliceSet, db.script(path));
    });
    if (culprits.size > 0) {
      db.moveTo(overlay.snapshot);
      for (const { finding } of culprits) this.markBroken(finding);
      const rest = made.filter((checked) => !culprits.has(checked));
      return this.make(transform, rest);
    }
    overlay.commit(edits, db.snapshot);

    for (const { owner, edit } of mended) owner.finding.edits.push(overlay.locateEdit(edit));
    const tidying = byFile(mended.map(({ edit }) => edit));
    db.moveTo(overlay.snapshotAfter(tidying));
    overlay.commit(tidying, db.snapshot);

    const findings = made.map(({ finding }) => finding);
    if (findings.length > 0) results.series.add(transform, findings, [edits, tidying]);
    results.worklist.markApplied(findings);
    return [...edits.keys()];
  }

  private culpritsAmong(made: readonly CheckedSite[], before: ParseResult): CheckedSite[] {
    const isBroken = (after: Script): boolean =>
      parsesWorse(before, after) ||
      (this.retry.rejectedFiles.has(before.path) &&
        newlyRejected([{ before, after }], this.request.checkSyntax).length > 0);
    return isBroken(this.db.script(before.path)) ? culpritsIn(before, made, isBroken) : [];
  }

  private asUnsettled(finding: Finding): Finding {
    this.results.warn({ at: finding.at, message: `${finding.transform.id} did not settle, so this was left as it is` });
    return asManual(finding, "does-not-settle");
  }

  private markBroken({ id, at, transform }: Finding): void {
    this.broken.add(id);
    this.results.warn({ at, message: `${transform.id} wrote code that does not parse, so that rewrite was dropped` });
  }
}
