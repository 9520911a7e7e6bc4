/** Finds the files that a question is about, from their text and without parsing them. */
import { posix } from "node:path";
import { wordHashes, wordOffsets, type Digest } from "./digest.ts";
import { addTo, memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import type { Repository } from "./repository.ts";

export const pathsByName = memo((repository: Repository): Map<string, string[]> => {
  const groups = new Map<string, string[]>();
  for (const path of repository.paths()) addTo(groups, posix.basename(path), path);
  return groups;
});

/** Every script, and every other file whose name a script seems to source. */
export const evidenceFiles = memo((project: Project): { path: string; digest: Digest }[] => {
  const paths = new Set(project.repository.paths().filter((path) => (project.file(path)?.kind ?? "data") !== "data"));
  const named = pathsByName(project.repository);
  for (const path of paths) {
    for (const name of project.digest(path).sourcedNames) {
      for (const sourced of named.get(name) ?? []) if (project.file(sourced)) paths.add(sourced);
    }
  }
  return [...paths].map((path) => ({ path, digest: project.digest(path) }));
});

/** The files that may hold `word`. A few of them do not. */
export const candidatesFor = memoIn((project: Project, word: string): string[] => {
  const hashes = wordHashes(word);
  return evidenceFiles(project)
    .filter(({ digest }) => digest.mayContain(hashes))
    .map(({ path }) => path);
});

export function mentions(project: Project, path: string, word: string): boolean {
  return wordOffsets(project.text(path), word, 1).length > 0;
}

export const isMentionedAnywhere = memoIn((project: Project, word: string): boolean =>
  candidatesFor(project, word).some((path) => mentions(project, path, word)),
);

const definers = memo((project: Project): Map<string, string[]> => {
  const groups = new Map<string, string[]>();
  for (const { path, digest } of evidenceFiles(project))
    for (const name of new Set(digest.commands)) addTo(groups, name, path);
  return groups;
});

/** The files that seem to define a function or an alias of this name. */
export function filesDefining(project: Project, command: string): readonly string[] {
  return definers(project).get(command) ?? [];
}
