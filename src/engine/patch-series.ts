import type { Transform } from "#fix";
import { changeOf } from "../text/file-change.ts";
import type { SavedText } from "../text/saved-text.ts";
import type { SpliceSet } from "../text/splices.ts";
import type { FileEdits } from "./file-edits.ts";
import { byPath, type Finding, type Step } from "./plan.ts";
import type { Sources } from "./request.ts";

interface Patch {
  transform: Transform;
  findings: Finding[];
  files: Map<string, SpliceSet[]>;
}

/** Sorts the passes into patches: one for each transform, unless its later edits build on another's. */
export class PatchSeries {
  private readonly patches: Patch[] = [];

  constructor(private readonly order: readonly Transform[]) {}

  add(transform: Transform, findings: Finding[], passes: readonly FileEdits[]): void {
    const own = this.patches.findLastIndex((patch) => patch.transform === transform);
    const rank = this.order.indexOf(transform);
    const next =
      own >= 0 ? own + 1 : this.patches.findLastIndex((patch) => this.order.indexOf(patch.transform) < rank) + 1;
    const moved = this.moveBefore(next, passes);
    const earlier = moved && this.patches[own];
    const patch: Patch = earlier ?? { transform, findings: [], files: new Map() };
    if (!earlier) this.patches.splice(moved ? next : this.patches.length, 0, patch);
    patch.findings = patch.findings.concat(findings);
    for (const pass of moved ?? passes) {
      for (const [path, set] of pass) patch.files.set(path, [...(patch.files.get(path) ?? []), set]);
    }
  }

  /** Each patch as changes to the result of the one before. */
  steps(sources: Sources): Step[] {
    const latest = new Map<string, SavedText>();
    return this.patches.map(({ transform, findings, files }) => {
      const changes = Array.from(files, ([path, sets]) =>
        changeOf(path, latest.get(path) ?? sources.saved(path), sets),
      );
      for (const { path, after } of changes) latest.set(path, after);
      return { transform, findings, changes: changes.sort(byPath) };
    });
  }

  /** The passes as they would be ahead of the patches from `index` on, which are adjusted. All move, or none. */
  private moveBefore(index: number, passes: readonly FileEdits[]): FileEdits[] | undefined {
    const crossed = this.patches.slice(index).map((patch) => ({ ...patch, files: new Map(patch.files) }));
    const moved = passes.map((pass) => new Map(pass));
    for (const { files } of crossed.toReversed()) {
      for (const pass of moved) {
        for (const [path, set] of pass) {
          const swapped = swapPast(files.get(path) ?? [], set);
          if (!swapped) return undefined;
          pass.set(path, swapped.first);
          if (files.has(path)) files.set(path, swapped.rest);
        }
      }
    }
    this.patches.splice(index, crossed.length, ...crossed);
    return moved;
  }
}

function swapPast(earlier: readonly SpliceSet[], last: SpliceSet): { first: SpliceSet; rest: SpliceSet[] } | undefined {
  let first = last;
  const rest: SpliceSet[] = [];
  for (const set of earlier.toReversed()) {
    const swapped = set.swapWith(first);
    if (!swapped) return undefined;
    first = swapped[0];
    rest.unshift(swapped[1]);
  }
  return { first, rest };
}
