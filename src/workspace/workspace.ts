/** The files under the given paths, which may be edited, and the rest of the repository, which is analysed too. */
import { causeOf, Failure } from "#util";
import { statSync } from "node:fs";
import { join, posix } from "node:path";
import type { RepositoryFile } from "../analysis/db/repository.ts";
import type { Skipped } from "../engine/plan.ts";
import type { Sources } from "../engine/request.ts";
import type { SavedText } from "../text/saved-text.ts";
import { kindByName } from "./classify.ts";
import { type Content, contentInMemory } from "./content.ts";
import { Disk } from "./disk.ts";
import { FileList } from "./file-list.ts";
import { type AbsentFiles, readAbsentFiles } from "./git/absent-files.ts";
import { type StoredFile } from "./git/objects.ts";
import { type TreeVersion, viewOfTree } from "./git/tree-version.ts";
import type { Given, GivenPaths } from "./given-paths.ts";
import { excluderOf, type Glob } from "./globs.ts";
import { shellcheckRcFinder } from "./shellcheckrc.ts";
import { SourceFile } from "./source-file.ts";
import { vendoredFolder } from "./third-party.ts";

export interface Workspace extends Sources {
  readonly root: string;
  readonly inGit: boolean;
  /** The files and folders that the user gave. The root is the empty path. */
  readonly given: readonly string[];
  readonly skipped: readonly Skipped[];
  /** Files and folders that could not be read, and may be or contain scripts. */
  readonly unreadable: readonly Skipped[];
  /** Files that differ from git's copy. By the `TreeVersion`, they are read from git or left unedited. */
  readonly uncommitted: ReadonlySet<string>;
  /** The scripts that are neither generated nor vendored, selected or not. */
  ownScripts(): RepositoryFile[];
}

export interface WorkspaceChoice {
  paths: GivenPaths;
  exclusions: readonly Glob[];
  version: TreeVersion;
  /** The user has said which shell the scripts are for. */
  shellIsGiven: boolean;
  /** Treat each file named on the command line as a script, whatever its name. Set by `--shell`. */
  presumeScripts: boolean;
  /** A rewrite that starts under the given paths may edit any file that a run on the whole repository would. */
  editRelated: boolean;
  /** What is read in place of some files: standard input, or an editor's buffers. */
  standIns?: ReadonlyMap<string, Buffer>;
}

export async function openWorkspace(choice: WorkspaceChoice): Promise<Workspace> {
  return new DiskWorkspace(choice, await excluderOf(choice.exclusions, choice.paths.root));
}

/** Most texts are needed several times. Past this many bytes, they are read again each time. */
const MOST_KEPT_BYTES = 20_000_000;
/** As `deploy` is, and `Makefile` and `notes.txt` are not. */
const PROGRAM_NAME = /^[a-z\d_][^.]*$/;
const WHOLE_TREE: Given = { path: "", isDirectory: true };

function standInContents(root: string, standIns: ReadonlyMap<string, Buffer>): Map<string, Content> {
  const isExecutable = (path: string): boolean =>
    ((statSync(join(root, path), { throwIfNoEntry: false })?.mode ?? 0) & 0o111) !== 0;
  return new Map(Array.from(standIns, ([path, bytes]) => [path, contentInMemory(bytes, isExecutable(path))]));
}

class DiskWorkspace implements Workspace {
  readonly root: string;
  readonly inGit: boolean;
  readonly given: string[];
  readonly selected: string[];
  readonly named: ReadonlySet<string>;
  readonly skipped: Skipped[] = [];
  readonly unreadable: Skipped[] = [];
  readonly uncommitted: ReadonlySet<string>;
  private readonly disk: Disk;
  private readonly listing: FileList;
  private readonly fileOf: (path: string, content: Content) => SourceFile;
  /** Present if only the files of the last commit may be edited. */
  private readonly head: ReadonlyMap<string, StoredFile> | undefined;
  private readonly frozen: ReadonlySet<string>;
  private readonly editRelated: boolean;
  /** Maps each file under the given paths to the innermost given path that contains it. */
  private readonly candidates = new Map<string, Given>();
  /** For each path that has come up, whether it may be edited. */
  private readonly editable = new Map<string, boolean>();
  private readonly fromGit = new Map<string, SourceFile | undefined>();
  private absent: AbsentFiles | undefined;
  private listed: ReadonlySet<string> | undefined;
  private evidence: string[] | undefined;

  constructor(
    { paths, version, shellIsGiven, presumeScripts, editRelated, standIns }: WorkspaceChoice,
    private readonly isExcluded: (path: string) => boolean,
  ) {
    ({ root: this.root, inGit: this.inGit } = paths);
    this.given = paths.given.map(({ path }) => path);
    this.editRelated = editRelated;
    const { stored, ...view } = viewOfTree(this.root, this.inGit ? version : "work tree");
    ({ head: this.head, uncommitted: this.uncommitted, frozen: this.frozen } = view);
    // Hooks use `--edit-related` and pass whichever files changed, so naming a file must not change its treatment.
    const named = paths.given.filter(({ isDirectory }) => !isDirectory && !editRelated).map(({ path }) => path);
    this.named = new Set(named);
    const presumed = new Set(named.filter((path) => presumeScripts || PROGRAM_NAME.test(posix.basename(path))));
    const shellcheckRcOf = shellcheckRcFinder(paths);
    let room = MOST_KEPT_BYTES;
    const mayKeep = (size: number): boolean => size <= room && (room -= size) >= 0;
    this.fileOf = (path, content) =>
      new SourceFile(path, content, {
        presumedScript: presumed.has(path),
        shellcheckRc: shellcheckRcOf(path),
        shellIsGiven,
        mayKeep,
      });
    this.disk = new Disk(this.root, presumed, this.fileOf, standIns ? standInContents(this.root, standIns) : stored);
    this.listing = new FileList(paths, [...this.uncommitted], (path, error) => {
      if (!isExcluded(path)) this.unreadable.push({ path: path || ".", reason: causeOf(error) });
    });
    for (const given of paths.given.toSorted((a, b) => a.path.length - b.path.length)) {
      for (const path of given.isDirectory ? this.listing.under(given.path) : [given.path])
        this.candidates.set(path, editRelated ? WHOLE_TREE : given);
    }
    this.selected = [...this.candidates.keys()].filter((path) => this.mayEdit(path)).sort();
  }

  mayEdit(path: string): boolean {
    if (!this.editable.has(path)) {
      const given = this.candidates.get(path) ?? (this.editRelated && this.allPaths().has(path) && WHOLE_TREE);
      this.editable.set(path, given && !this.frozen.has(path) && !this.isExcluded(path) && this.admit(path, given));
    }
    return this.editable.get(path) === true;
  }

  paths(): readonly string[] {
    return (this.evidence ??= [...this.allPaths()].filter((path) => this.open(path)?.path === path).sort());
  }

  links(): readonly string[] {
    return [...this.allPaths()].filter((path) => (this.open(path)?.path ?? path) !== path);
  }

  open(path: string): RepositoryFile | undefined {
    const file = this.fileAt(path);
    return file?.isEvidence ? file : undefined;
  }

  saved(path: string): SavedText {
    const file = this.fileAt(path);
    if (!file) throw new Failure(`cannot read ${path}`);
    return file.saved();
  }

  ownScripts(): RepositoryFile[] {
    const selected = new Set(this.selected);
    return this.paths().flatMap((path) => {
      const file = this.fileAt(path);
      if (!file || file.kind === "data" || file.kind === "other-shell") return [];
      return selected.has(path) || !(file.whyNotEdited(false) ?? vendoredFolder(path)) ? [file] : [];
    });
  }

  private allPaths(): ReadonlySet<string> {
    return (this.listed ??= new Set([...this.listing.inGit(), ...this.candidates.keys()]));
  }

  private fileAt(path: string): SourceFile | undefined {
    const { file, absent } = this.disk.entry(path);
    if (!absent || !this.inGit || !this.allPaths().has(path)) return file;
    if (!this.fromGit.has(path)) {
      const { contents, links, lost } = (this.absent ??= readAbsentFiles(this.root));
      if (lost.includes(path)) this.skip(path, "neither the work tree nor git has its text");
      const [content, target] = [contents.get(path), links.get(path)];
      // Set first, so that a loop of links ends.
      this.fromGit.set(path, content && this.fileOf(path, content));
      if (target !== undefined) this.fromGit.set(path, this.fileAt(target));
    }
    return this.fromGit.get(path);
  }

  /** Whether a path may be edited. If not, and it looks like a script, records why in `skipped`. */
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
      file.whyNotEdited(named) ??
      (leavesTree && (!named || this.head) ? "it is a link out of the tree" : undefined) ??
      (this.head?.has(path) === false ? "git does not track it" : undefined);
    if (reason && (isScript || named)) this.skip(path, reason);
    return reason === undefined;
  }

  private skip(path: string, reason: string): void {
    this.skipped.push({ path, reason });
  }
}
