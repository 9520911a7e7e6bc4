import { posix } from "node:path";
import type { RepositoryFile } from "../analysis/repository.ts";
import type { Skipped } from "../engine/plan.ts";
import type { Sources } from "../engine/request.ts";
import type { SavedText } from "../engine/saved-text.ts";
import { kindByName, vendoredFolder } from "./classify.ts";
import { Disk } from "./disk.ts";
import { excluderOf, type Exclusion } from "./exclusion.ts";
import { causeOf, Failure } from "./failure.ts";
import { gitFiles } from "./git.ts";
import { Listing } from "./listing.ts";
import type { Given, Roots } from "./roots.ts";

export interface Workspace extends Sources {
  readonly root: string;
  readonly inGit: boolean;
  readonly skipped: readonly Skipped[];
  /** What may be or hold a script, and could not be read. */
  readonly unreadable: readonly Skipped[];
  /** The scripts that are neither generated nor vendored, selected or not. */
  ownScripts(): RepositoryFile[];
}

export interface Selection {
  isExcluded: (path: string) => boolean;
  /** A commit or a series for `git am` can only change what git tracks. */
  trackedOnly: boolean;
  /** Whether any named file is a script, and not only one whose name could be a script's. */
  presumeScripts: boolean;
}

/** All that decides which files a workspace holds, as plain data that another thread can be given. */
export interface WorkspaceChoice extends Omit<Selection, "isExcluded"> {
  roots: Roots;
  exclusions: readonly Exclusion[];
}

export async function openWorkspace({ roots, exclusions, ...selection }: WorkspaceChoice): Promise<Workspace> {
  return new DiskWorkspace(roots, { ...selection, isExcluded: await excluderOf(exclusions, roots.root) });
}

/** The files under the given paths, which may be edited, and those of the whole repository, which are evidence. */
export class DiskWorkspace implements Workspace {
  readonly root: string;
  readonly inGit: boolean;
  readonly selected: string[];
  readonly named: ReadonlySet<string>;
  readonly skipped: Skipped[] = [];
  readonly unreadable: Skipped[] = [];
  private readonly disk: Disk;
  private readonly listing: Listing;
  private readonly tracked: ReadonlySet<string> | undefined;
  /** Each path under those given, and the nearest given path above it. */
  private readonly candidates = new Map<string, Given>();
  private evidence: string[] | undefined;

  constructor(roots: Roots, { isExcluded, trackedOnly, presumeScripts }: Selection) {
    ({ root: this.root, inGit: this.inGit } = roots);
    const named = roots.given.filter(({ isDirectory }) => !isDirectory).map(({ path }) => path);
    this.named = new Set(named);
    this.disk = new Disk(
      this.root,
      new Set(named.filter((path) => presumeScripts || /^[a-z\d_][^.]*$/.test(posix.basename(path)))),
    );
    this.listing = new Listing(roots, (path, error) => {
      if (!isExcluded(path)) this.unreadable.push({ path: path || ".", reason: causeOf(error) });
    });
    this.tracked = trackedOnly && this.inGit ? new Set(gitFiles(this.root, "--cached")) : undefined;
    for (const given of roots.given.toSorted((a, b) => a.path.length - b.path.length)) {
      for (const path of given.isDirectory ? this.listing.under(given.path) : [given.path])
        this.candidates.set(path, given);
    }
    this.selected = [...this.candidates]
      .filter(([path, given]) => !isExcluded(path) && this.admit(path, given))
      .map(([path]) => path)
      .sort();
  }

  paths(): readonly string[] {
    return (this.evidence ??= [...new Set([...this.listing.inGit(), ...this.candidates.keys()])]
      .filter((path) => this.open(path)?.path === path)
      .sort());
  }

  links(): readonly string[] {
    return [...new Set([...this.listing.inGit(), ...this.candidates.keys()])].filter(
      (path) => (this.open(path)?.path ?? path) !== path,
    );
  }

  open(path: string): RepositoryFile | undefined {
    const { file } = this.disk.entry(path);
    return file?.isEvidence ? file : undefined;
  }

  saved(path: string): SavedText {
    const { file } = this.disk.entry(path);
    if (!file) throw new Failure(`cannot read ${path}`);
    return file.saved();
  }

  ownScripts(): RepositoryFile[] {
    const selected = new Set(this.selected);
    return this.paths().flatMap((path) => {
      const { file } = this.disk.entry(path);
      if (!file || file.kind === "data" || file.kind === "other-shell") return [];
      return selected.has(path) || !(file.generated || file.unfit || vendoredFolder(path)) ? [file] : [];
    });
  }

  /** Whether a path may be edited. Says why not, if it looks like a script. */
  private admit(path: string, given: Given): boolean {
    const named = !given.isDirectory;
    const vendored = named ? undefined : vendoredFolder(path.slice(given.path.length).replace(/^\//, ""));
    const { file, skipped, unreadable, leavesTree } = this.disk.entry(path);
    const isScript = file !== undefined && file.kind !== "data";
    if (vendored) {
      const folder = posix.join(given.path, vendored);
      if (isScript && !this.skipped.some((earlier) => earlier.path === folder))
        this.skip(folder, "it is a vendored folder");
      return false;
    }
    if (unreadable && (named || kindByName(path) || !posix.extname(path)))
      this.unreadable.push({ path, reason: unreadable });
    else if (unreadable ?? skipped) this.skip(path, skipped ?? `it cannot be read: ${unreadable ?? ""}`);
    if (file?.path !== path) return false;
    const reason =
      file.unfit ??
      (file.generated && !named ? "it is generated" : undefined) ??
      (leavesTree && (!named || this.tracked) ? "it is a link out of the tree" : undefined) ??
      (this.tracked?.has(path) === false ? "git does not track it" : undefined);
    if (reason && (isScript || named)) this.skip(path, reason);
    return reason === undefined;
  }

  private skip(path: string, reason: string): void {
    this.skipped.push({ path, reason });
  }
}
