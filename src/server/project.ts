/**
 * A repository that stays analysed while its files are edited.
 *
 * The editor's buffers are a snapshot over the files on disk, so a keystroke forgets only the answers that read that
 * file. The database takes the list of files and their kinds as fixed. So any other change opens the repository again.
 */
import { isDeepStrictEqual } from "node:util";
import type { Database } from "../analysis/db/database.ts";
import type { Catalogue } from "../engine/catalogue.ts";
import type { Request, Sources } from "../engine/request.ts";
import { viewOf } from "../engine/request.ts";
import type { Outcome } from "../report/outcome.ts";
import { SavedText } from "../text/saved-text.ts";
import { BaselineFile } from "../workspace/baseline-file.ts";
import { findConfig, loadConfig } from "../workspace/config-file.ts";
import { contentInMemory } from "../workspace/content.ts";
import { FileList } from "../workspace/file-list.ts";
import type { GivenPaths } from "../workspace/given-paths.ts";
import { workspaceOfInput } from "../workspace/in-memory.ts";
import { Planner } from "../workspace/planner.ts";
import { type Flags, type Settings, settingsOf } from "../workspace/settings.ts";
import { SourceFile } from "../workspace/source-file.ts";
import { changedBetween, type Stamps, stampsOf } from "../workspace/stamps.ts";
import { openWorkspace } from "../workspace/workspace.ts";
import type { DocumentLocation } from "./home.ts";

/** From the server's command line. */
export interface ServerOptions {
  flags: Flags;
  catalogue: Catalogue;
  config: string | undefined;
}

/** The bytes of the open documents, by path. */
type Buffers = ReadonlyMap<string, Buffer>;

/** The state of a repository: the disk, and the buffers over it. */
export interface ProjectState {
  settings: Settings;
  baseline: BaselineFile | undefined;
  saved: (path: string) => SavedText;
  /** For the sites of one file. Their edits may lie in any. */
  plan: (path: string, choose?: Request["choose"], overrides?: Partial<Request>) => Promise<Outcome>;
}

interface Analysis {
  planner: Planner;
  databases: Map<string | undefined, Database>;
  buffers: Buffers;
}

/** What the database takes as fixed about a file, as far as its text decides that. */
function traitsOf(path: string, bytes: Buffer): unknown {
  const file = new SourceFile(path, contentInMemory(bytes));
  return [file.kind, file.shebang, file.whyNotEdited(false)];
}

export class Project {
  private analysis: Analysis | undefined;
  private stamps: Stamps = new Map();
  private baseline: string | undefined;

  constructor(
    private readonly home: DocumentLocation,
    private readonly options: ServerOptions,
  ) {}

  hasChangedOnDisk(): boolean {
    return changedBetween(this.stamps, this.scan()).length > 0;
  }

  async stateWith(buffers: Buffers): Promise<ProjectState> {
    const { planner, databases } = await this.updated(buffers);
    const { workspace, settings } = planner;
    const texts = new Map(Array.from(buffers, ([path, bytes]) => [path, SavedText.decode(bytes)]));
    const saved = (path: string): SavedText => texts.get(path) ?? workspace.saved(path);
    const sourcesFor = (path: string): Sources => ({
      ...viewOf(workspace),
      selected: workspace.mayEdit(path) ? [path] : [],
      saved,
      unsaved: new Map(Array.from(texts, ([other, { text }]) => [other, text])),
    });
    return {
      settings,
      saved,
      baseline: settings.baseline === undefined ? undefined : BaselineFile.read(settings.baseline, workspace),
      plan: (path, choose, overrides) =>
        planner.plan({
          sources: sourcesFor(path),
          selects: ({ at }) => at.path === path,
          databases,
          choose,
          ...overrides,
        }),
    };
  }

  /** For when a plan has failed, and may have left the database between two snapshots. */
  reset(): void {
    this.analysis = undefined;
  }

  private async updated(buffers: Buffers): Promise<Analysis> {
    const [old, stamps] = [this.analysis, this.scan()];
    const changed = changedBetween(this.stamps, stamps);
    [this.analysis, this.stamps] = [undefined, stamps];
    const isSaved = (path: string): boolean => old?.buffers.has(path) === true;
    const mayStay = old !== undefined && changed.every(isSaved) && this.keepsItsFiles(old, buffers);
    if (mayStay && changed.length === 0) return (this.analysis = { ...old, buffers });
    const planner = await this.open(buffers);
    // A save leaves the text as it was in the buffer, but the target is inferred from what was first read.
    const factsOf = ({ workspace, target }: Planner): unknown => [
      target().version,
      changed.map((path) => workspace.open(path)?.executable),
    ];
    const stays = mayStay && isDeepStrictEqual(factsOf(old.planner), factsOf(planner));
    return (this.analysis = stays ? { ...old, buffers } : { planner, databases: new Map(), buffers });
  }

  /** Whether the buffers differ from the analysed files in their text alone. */
  private keepsItsFiles({ planner: { workspace }, buffers: earlier }: Analysis, buffers: Buffers): boolean {
    if (!this.isListed() || [...earlier.keys()].some((path) => !buffers.has(path))) return false;
    return [...buffers].every(([path, bytes]) => {
      const before =
        earlier.get(path) ?? (this.stamps.has(path) && workspace.open(path) && workspace.saved(path).encode());
      return before && isDeepStrictEqual(traitsOf(path, before), traitsOf(path, bytes));
    });
  }

  /** Whether the project is a folder of files. If not, it is one document, which is analysed afresh each time. */
  private isListed(): boolean {
    return this.home.kind === "repository" || this.home.kind === "folder";
  }

  private pathsWith(files: Iterable<string>): GivenPaths {
    const given = Array.from(files, (path) => ({ path, isDirectory: false }));
    if (this.isListed()) given.push({ path: "", isDirectory: true });
    return { root: this.home.root, inGit: this.home.kind === "repository", given };
  }

  private scan(): Stamps {
    const files = this.isListed() ? new FileList(this.pathsWith([]), [], () => {}).under("") : [];
    const settingsFiles = [findConfig(this.options.config, this.home.cwd), this.baseline];
    return stampsOf(this.home.root, [...files, ...settingsFiles.filter((file) => file !== undefined)]);
  }

  private async open(buffers: Buffers): Promise<Planner> {
    const { home, options } = this;
    const settings = settingsOf(options.flags, await loadConfig(options.config, home.cwd), options.catalogue, home.cwd);
    this.baseline = settings.baseline;
    if (settings.baseline) this.stamps = new Map([...this.stamps, ...stampsOf(home.root, [settings.baseline])]);
    if (home.kind === "untitled")
      return new Planner(workspaceOfInput(buffers.get(home.path) as Buffer, home.cwd), settings);
    const workspace = await openWorkspace({
      paths: this.pathsWith(buffers.keys()),
      version: "work tree",
      exclusions: settings.exclusions,
      shellIsGiven: settings.shell !== undefined,
      presumeScripts: false,
      editRelated: this.isListed(),
      standIns: buffers,
    });
    return new Planner(workspace, settings);
  }
}
