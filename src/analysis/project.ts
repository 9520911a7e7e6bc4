import type { BashVersion } from "../syntax/bash-version.ts";
import { Script } from "../syntax/script.ts";
import { dialectOf, type Dialect } from "./dialect.ts";
import type { Repository, RepositoryFile } from "./repository.ts";
import { sourcingPaths } from "./sources.ts";

export interface ProjectSettings {
  target: () => BashVersion;
  /** The dialect of files that do not say. */
  shell?: Dialect;
}

/** What all the projects of one migration share. */
interface Run {
  readonly answers: unknown[];
  /** The lines that rewrites have written. */
  readonly additions: { path: string; text: string }[];
}

/** One version of one file. Projects share it until the file changes. */
interface FileState {
  changedText?: string;
  script?: Script;
}

/** Trees of files with no site are kept up to this many characters, in case a question needs them again. */
const SPARE_TEXT = 4_000_000;

/** A repository's scripts at one moment. Files are read and parsed when a question needs them. */
export class Project {
  readonly answers: unknown[] = [];
  private spareText = 0;

  constructor(
    readonly repository: Repository,
    readonly settings: ProjectSettings,
    readonly run: Run = { answers: [], additions: [] },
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
    let state = this.states.get(path);
    if (!state) this.states.set(path, (state = {}));
    return (state.script ??= new Script(path, this.text(path), this.file(path)?.oversized));
  }

  /** Lets go of a tree that holds no site. Call it before any analysis, which tells nodes apart by identity. */
  release(path: string): void {
    this.spareText += this.states.get(path)?.script?.text.length ?? 0;
    if (this.spareText > SPARE_TEXT) this.states.delete(path);
  }

  /** `written` is the new text in each file, without what the file held already. */
  withTexts(changed: ReadonlyMap<string, { text: string; written: string }>): Project {
    const states = new Map(this.states);
    for (const [path, { text, written }] of changed) {
      states.set(path, { changedText: text });
      this.run.additions.push({ path, text: written });
    }
    return new Project(this.repository, this.settings, this.run, states);
  }

  dialectOf(path: string): Dialect {
    return dialectOf(this, path);
  }

  isSourced(path: string): boolean {
    return sourcingPaths(this, path).length > 0;
  }
}
