import type { BashVersion } from "../syntax/bash-version.ts";
import { Script } from "../syntax/script.ts";
import { dialectOf, type Dialect } from "./dialect.ts";
import { Digest } from "./digest.ts";
import type { Repository, RepositoryFile } from "./repository.ts";
import { sourcedPaths, sourcersOf } from "./sources.ts";

export interface ProjectSettings {
  target: () => BashVersion;
  /** The dialect of files that do not say. */
  shell?: Dialect;
}

/** What is known of one version of one file. Projects share it until the file changes. */
interface FileState {
  changedText?: string;
  script?: Script;
  digest?: Digest;
}

/** Trees of files with no site are kept up to this many characters, in case a question needs them again. */
const SPARE_TEXT = 6_000_000;

/** A repository's scripts at one moment. Files are read and parsed when a question needs them. */
export class Project {
  private spareText = 0;

  constructor(
    readonly repository: Repository,
    readonly settings: ProjectSettings,
    private readonly states = new Map<string, FileState>(),
  ) {}

  get target(): BashVersion {
    return this.settings.target();
  }

  file(path: string): RepositoryFile | undefined {
    return this.repository.open(path);
  }

  text(path: string): string {
    const state = this.states.get(path);
    return state?.changedText ?? state?.script?.text ?? this.file(path)?.read() ?? "";
  }

  script(path: string): Script {
    const state = this.state(path);
    return (state.script ??= new Script(path, this.text(path), this.file(path)?.oversized));
  }

  digest(path: string): Digest {
    const state = this.state(path);
    return (state.digest ??= new Digest(this.text(path)));
  }

  /** Lets go of a tree that holds no site. Call it before any analysis, which tells nodes apart by identity. */
  release(path: string): void {
    const state = this.state(path);
    this.spareText += state.script?.text.length ?? 0;
    if (this.spareText > SPARE_TEXT) state.script = undefined;
  }

  withTexts(changed: ReadonlyMap<string, string>): Project {
    const states = new Map(this.states);
    for (const [path, changedText] of changed) states.set(path, { changedText });
    return new Project(this.repository, this.settings, states);
  }

  dialectOf(path: string): Dialect {
    return dialectOf(this, path);
  }

  sourcedPaths(path: string): string[] {
    return sourcedPaths(this, path);
  }

  isSourced(path: string): boolean {
    return sourcersOf(this, path).length > 0;
  }

  private state(path: string): FileState {
    let state = this.states.get(path);
    if (!state) this.states.set(path, (state = {}));
    return state;
  }
}
