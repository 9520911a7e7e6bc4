import type { BashVersion } from "../syntax/bash-version.ts";
import { Script } from "../syntax/script.ts";
import { dialectOf, type Dialect } from "./dialect.ts";
import { memo } from "./memo.ts";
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
  /** Every file whose tree has been asked for. */
  readonly parsed: Set<string>;
}

/** One version of one file. Projects share it until the file changes. */
interface FileState {
  changedText?: string;
  script?: Script;
  isInUse?: boolean;
}

const savedAnswersOf = memo<Repository, { readonly answers: unknown[] }>(() => ({ answers: [] }));

/** A repository's scripts at one moment. Files are read and parsed when a question needs them. */
export class Project {
  readonly answers: unknown[] = [];
  /** Room for what follows from the files as they are saved. */
  readonly saved: { readonly answers: unknown[] };

  constructor(
    readonly repository: Repository,
    readonly settings: ProjectSettings,
    readonly run: Run = { answers: [], additions: [], parsed: new Set() },
    private readonly states = new Map<string, FileState>(),
  ) {
    this.saved = savedAnswersOf(repository);
  }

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
    state.isInUse = true;
    if (state.script) return state.script;
    this.run.parsed.add(path);
    return (state.script = new Script(path, this.text(path), this.file(path)?.oversized));
  }

  /** The same files, with their trees let go, but for libraries that have been asked for since this was last done. */
  withoutTrees(): Project {
    const states = new Map<string, FileState>();
    for (const [path, { changedText, script, isInUse }] of [...this.states]) {
      const keepsTree = isInUse && this.isSourced(path);
      if (keepsTree || changedText !== undefined)
        states.set(path, { changedText, script: keepsTree ? script : undefined });
    }
    return new Project(this.repository, this.settings, this.run, states);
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
