/** The findings so far: the latest for each transform and file, and all those whose rewrites have been made. */
import type { Transform } from "#fix";
import { groupBy } from "../util/collections.ts";
import type { CheckedSite } from "./check-site.ts";
import { byPlace, type Finding, type Location } from "./plan.ts";

/** Real code settles after a few. This only stops transforms that undo each other, or that never finish. */
export const MAX_REWRITES_OF_ONE_PLACE = 100;

/** Several findings can map to one place on disk. Each later one gets a `+` on its id, which this strips. */
export const baseIdOf = ({ id }: Finding): string => id.replace(/\++$/, "");

const startOf = ({ path, line, column }: Location): string => `${line}:${column}:${path}`;

export class Worklist {
  /** The base ids of the places that have been rewritten too often. */
  readonly unsettled = new Set<string>();
  private readonly latest = new Map<string, readonly CheckedSite[]>();
  private readonly applied = new Map<string, Finding>();
  private readonly rewritesOfPlace = new Map<string, number>();

  /** Replaces what was known of the file. */
  record(transform: Transform, path: string, checked: readonly CheckedSite[]): void {
    const taken = new Set<string>();
    for (const { finding } of checked) {
      while (taken.has(finding.id) || this.applied.has(finding.id)) finding.id += "+";
      taken.add(finding.id);
    }
    this.latest.set(`${transform.id} ${path}`, checked);
  }

  /** For the findings of one pass. */
  markApplied(findings: readonly Finding[]): void {
    for (const finding of findings) {
      this.applied.set(finding.id, Object.assign(finding, { applied: true }));
      const baseId = baseIdOf(finding);
      const count = (this.rewritesOfPlace.get(baseId) ?? 0) + 1;
      this.rewritesOfPlace.set(baseId, count);
      if (count > MAX_REWRITES_OF_ONE_PLACE) this.unsettled.add(baseId);
    }
  }

  /** In order of place. */
  findings(): Finding[] {
    const left = [...this.latest.values()].flat().map(({ finding }) => [finding.id, finding] as const);
    const all = [...new Map([...left, ...this.applied]).values()];
    const coverers = groupBy(
      all.flatMap((finding) => finding.covers.map((place) => ({ finding, start: startOf(place) }))),
      ({ start }) => start,
    );
    const isRepeat = (finding: Finding): boolean =>
      finding.verdict === "manual" &&
      (coverers.get(startOf(finding.at)) ?? []).some((other) => other.finding !== finding);
    return all.filter((finding) => !isRepeat(finding)).sort(byPlace);
  }
}
