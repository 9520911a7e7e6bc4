/** Where each transform's sites are. It remembers which files have none, so that those need not be parsed again. */
import type { Transform } from "#fix";
import type { Node, Script } from "#syntax";
import { causeOf, memoBy } from "#util";
import type { Database } from "../analysis/db/database.ts";
import type { EditableFiles } from "./editable-files.ts";
import type { Warning } from "./plan.ts";

export class SiteIndex {
  /** For each file that has been searched since it last changed, the transforms that have a site in it. */
  private readonly transformsIn = new Map<string, readonly Transform[]>();

  constructor(
    private readonly db: Database,
    private readonly transforms: readonly Transform[],
    private readonly files: EditableFiles,
    private readonly warn: (warning: Warning) => void,
  ) {}

  /** For a file that has been edited. */
  forget(path: string): void {
    this.transformsIn.delete(path);
  }

  hasSites(path: string): boolean {
    return this.transformsWithSites(path).length > 0;
  }

  sites(transform: Transform, path: string): readonly Node[] {
    const hasSome = this.transformsWithSites(path).includes(transform) && this.files.editableAmong([path]).length > 0;
    return hasSome ? this.sitesIn(this.db.script(path), transform) : [];
  }

  private transformsWithSites(path: string): readonly Transform[] {
    let found = this.transformsIn.get(path);
    if (!found) {
      const text = this.files.isScript(path) ? this.db.snapshot.text(path) : "";
      const triggered = this.transforms.filter(({ trigger }) => text.search(trigger) >= 0);
      const isFit = triggered.length > 0 && this.files.isReadable(path);
      found = isFit ? triggered.filter((transform) => this.sitesIn(this.db.script(path), transform).length > 0) : [];
      this.transformsIn.set(path, found);
    }
    return found;
  }

  readonly sitesIn = memoBy((script: Script, transform: Transform): readonly Node[] => {
    try {
      return transform.sites(script);
    } catch (cause) {
      this.warn({
        message: `${script.path}: ${transform.id} failed and left this file alone: ${causeOf(cause)}`,
        cause,
      });
      return [];
    }
  });
}
