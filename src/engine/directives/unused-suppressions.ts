/** Warns of each `# shellshift disable` that names an unknown transform or silences nothing. */
import type { Transform } from "#fix";
import type { Place, Script } from "#syntax";
import { Failure } from "#util";
import type { Database } from "../../analysis/db/database.ts";
import { closureScripts } from "../../analysis/sources/source-closure.ts";
import { fixAt } from "../check-site.ts";
import type { SiteIndex } from "../site-index.ts";
import { disables, type Suppression, suppressionsIn } from "./suppressions.ts";

interface Context {
  db: Database;
  index: SiteIndex;
  /** Those that the run leaves out too: the comment may be there for another run. */
  transforms: readonly Transform[];
}

export function suppressionFaults(script: Script, context: Context): { at: Place; message: string }[] {
  return suppressionsIn(script).flatMap((suppression) => {
    const at = { path: script.path, ...suppression.comment };
    const unknown = suppression.ids.filter((id) => id !== "all" && !context.transforms.some((each) => each.id === id));
    if (unknown.length > 0)
      return unknown.map((id) => ({ at, message: `the comment disables "${id}", which is not a transform` }));
    return isUsed(suppression, script, context) ? [] : { at, message: "this `# shellshift disable` silences nothing" };
  });
}

/** Whether it covers a finding, or an edit of one that may lie in another file. */
function isUsed(suppression: Suppression, script: Script, { db, index, transforms }: Context): boolean {
  const { reach } = suppression;
  const isCovered = ({ path, start, end }: Place): boolean =>
    path === script.path && start < reach.end && reach.start <= end;
  const startOf = (place: Place): Place => ({ ...place, end: place.start });
  const silencesIn = (other: Script, transform: Transform): boolean =>
    index.sitesIn(other, transform).some((site) => {
      try {
        const fix = fixAt(db, transform, site);
        const own = { path: other.path, start: site.start, end: site.start };
        return fix !== undefined && [own, startOf(fix.at), ...fix.edits].some(isCovered);
      } catch (error) {
        if (error instanceof Failure) throw error;
        // The comment may be there to keep the transform from this very site.
        return true;
      }
    });
  const named = transforms.filter(({ id }) => disables(suppression, id));
  const silencesAny = (other: Script): boolean => named.some((transform) => silencesIn(other, transform));
  return silencesAny(script) || closureScripts(db, script.root).some(silencesAny);
}
