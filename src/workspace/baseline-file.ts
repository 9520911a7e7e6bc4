import { attempt } from "#util";
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { baselineText, type Entry, entryOf, entryPath, parseBaseline, subtract } from "../report/baseline.ts";
import type { Outcome } from "../report/outcome.ts";
import { publishReport, requireWritable, stageReport } from "./output-files.ts";
import { isOutside, isUnder, relativeTo } from "./paths.ts";
import { readTextFile } from "./text-file.ts";
import type { Workspace } from "./workspace.ts";

/** A baseline on disk. A run on some paths or some transforms reads and changes only the entries of those. */
export class BaselineFile {
  /** The prefix of each entry's path. Outside git the root varies with the arguments, so paths start at the baseline's folder. */
  private readonly folder: string;

  private constructor(
    readonly name: string,
    private readonly entries: readonly Entry[],
    private readonly workspace: Workspace,
  ) {
    const path = workspace.inGit ? "" : relativeTo(dirname(resolve(name)), workspace.root);
    this.folder = path === "" || isOutside(path) ? "" : `${path}/`;
  }

  static read(name: string, workspace: Workspace): BaselineFile {
    return attempt("read the baseline", name, () => {
      const { entries, badLines } = parseBaseline(readTextFile(name));
      if (badLines.length > 0)
        throw new Error(`line ${badLines[0]} is not an entry. --write-baseline writes the file anew`);
      return new BaselineFile(name, entries, workspace);
    });
  }

  /** Refuses a file that holds something else. The markers of a merge conflict are dropped. */
  static toWrite(name: string, workspace: Workspace): BaselineFile {
    requireWritable(name);
    return attempt("overwrite", name, () => {
      const stats = statSync(name, { throwIfNoEntry: false });
      const entries = stats?.isFile() && stats.size > 0 ? parseBaseline(readTextFile(name)).entries : [];
      return new BaselineFile(name, entries, workspace);
    });
  }

  subtractFrom(whole: Outcome): { outcome: Outcome; stale: number } {
    const { outcome, unmatched } = subtract(whole, this.entries, this.folder);
    return { outcome, stale: unmatched.filter((entry) => this.wasChecked(entry, outcome)).length };
  }

  write(outcome: Outcome): void {
    const kept = this.entries.filter((entry) => !this.wasChecked(entry, outcome)).map(({ text }) => text);
    const fresh = outcome.findings.map((finding) => entryOf(finding, this.folder));
    publishReport(this.name, stageReport(this.name, baselineText([...kept, ...fresh])));
  }

  private wasChecked({ path, transform }: Entry, { transforms }: Outcome): boolean {
    const isGiven = (given: string): boolean => isUnder(path, entryPath((this.folder + given).replace(/\/$/, "")));
    return transforms.some(({ id }) => id === transform) && this.workspace.given.some(isGiven);
  }
}
