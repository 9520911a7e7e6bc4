/** Finds the files that a question is about, from their text and without parsing them. */
import { posix } from "node:path";
import { addTo } from "../syntax/groups.ts";
import { digestOf, type Digest } from "./digest.ts";
import { memo, memoForRun, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import type { Repository } from "./repository.ts";
import { WordIndex, wordOffsets } from "./word-index.ts";

/** Files by their own names, and by the names of links to them. */
export const pathsByName = memo((repository: Repository): Map<string, string[]> => {
  const groups = new Map<string, string[]>();
  for (const path of repository.paths()) addTo(groups, posix.basename(path), path);
  for (const link of repository.links?.() ?? []) {
    const target = repository.open(link)?.path;
    if (target && !groups.get(posix.basename(link))?.includes(target)) addTo(groups, posix.basename(link), target);
  }
  return groups;
});

/** Every script, and every other file whose name a script seems to source. */
class Evidence {
  readonly digests = new Map<string, Digest>();
  private readonly words = new WordIndex();
  readonly definers = new Map<string, string[]>();
  private readonly searches = new Map<string, string[]>();
  private changesSeen = 0;

  constructor(project: Project) {
    const paths = new Set(project.repository.paths().filter((path) => (project.file(path)?.kind ?? "data") !== "data"));
    for (const path of paths) {
      for (const name of this.add(path, project.text(path)).sourcedNames) {
        for (const sourced of pathsByName(project.repository).get(name) ?? [])
          if (project.file(sourced)) paths.add(sourced);
      }
    }
  }

  /** Takes in what rewrites have added. What they removed stays, which only makes a search find too much. */
  update({ run: { additions } }: Project): this {
    if (this.changesSeen === additions.length) return this;
    for (const { path, text } of additions.slice(this.changesSeen)) {
      this.words.add(path, text);
      this.addDefinitions(path, digestOf(text));
    }
    this.changesSeen = additions.length;
    this.searches.clear();
    return this;
  }

  filesWith(word: string): string[] {
    let paths = this.searches.get(word);
    if (!paths) this.searches.set(word, (paths = this.words.filesWith(word)));
    return paths;
  }

  private add(path: string, text: string): Digest {
    const digest = digestOf(text);
    this.digests.set(path, digest);
    this.words.add(path, text);
    this.addDefinitions(path, digest);
    return digest;
  }

  private addDefinitions(path: string, { commands }: Digest): void {
    for (const name of commands) if (!this.definers.get(name)?.includes(path)) addTo(this.definers, name, path);
  }
}

const gathered = memoForRun((project: Project) => new Evidence(project));
const evidenceOf = (project: Project): Evidence => gathered(project, undefined).update(project);

export const evidenceFiles = (project: Project): ReadonlyMap<string, Digest> => evidenceOf(project).digests;

/** The files that may hold `word`. A few of them do not. */
export const candidatesFor = (project: Project, word: string): readonly string[] => evidenceOf(project).filesWith(word);

/** The files that seem to define each function or alias. */
export const definersByName = (project: Project): ReadonlyMap<string, readonly string[]> => evidenceOf(project).definers;

export function mentions(project: Project, path: string, word: string): boolean {
  return wordOffsets(project.text(path), word, 1).length > 0;
}

export const isMentionedAnywhere = memoIn((project: Project, word: string): boolean =>
  candidatesFor(project, word).some((path) => mentions(project, path, word)),
);
