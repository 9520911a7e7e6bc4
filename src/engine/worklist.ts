/** The findings so far: the latest for each transform and file, and all those whose rewrites have been made. */
import type { Transform } from "#fix";
import type { CheckedSite } from "./check-site.ts";
import { byPlace, type Finding, type Location } from "./plan.ts";

/** Real code settles after a few. This only stops transforms that undo each other, or that never finish. */
export const MAX_REWRITES_OF_ONE_PLACE = 100;

/** Sites in rewritten text can come from one place on disk. A `+` for each earlier one tells their ids apart. */
const placeOf = ({ id }: Finding): string => id.replace(/\++$/, "");

const startOf = ({ path, line, column }: Location): string => `${line}:${column}:${path}`;

export class Worklist {
  /** The transforms that have been stopped. */
  readonly unsettled = new Set<Transform>();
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
  markApplied(transform: Transform, findings: readonly Finding[]): void {
    for (const finding of findings) this.applied.set(finding.id, Object.assign(finding, { applied: true }));
    for (const place of new Set(findings.map(placeOf))) {
      const count = (this.rewritesOfPlace.get(place) ?? 0) + 1;
      this.rewritesOfPlace.set(place, count);
      if (count === MAX_REWRITES_OF_ONE_PLACE) this.unsettled.add(transform);
    }
  }

  /** In order of place. */
  findings(): Finding[] {
    const left = [...this.latest.values()].flat().map(({ finding }) => [finding.id, finding] as const);
    const all = [...new Map([...left, ...this.applied]).values()];
    const covered = new Set(all.flatMap(({ covers }) => covers.map(startOf)));
    const isRepeat = ({ verdict, at }: Finding): boolean => verdict === "manual" && covered.has(startOf(at));
    return all.filter((finding) => !isRepeat(finding)).sort(byPlace);
  }
}
