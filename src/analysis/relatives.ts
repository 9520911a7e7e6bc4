/** Which files can end up in one shell process, and so share variables, functions and options. */
import { posix } from "node:path";
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Simple, Statement } from "../syntax/tree.ts";
import { DECLARATIONS } from "../syntax/names.ts";
import { commandsNamed, nameRunBy } from "./invocation.ts";
import { closure, memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { candidatesFor, evidenceFiles, mentions } from "./search.ts";
import { possibleLoadersOf, sourcedPaths, sourcersOf } from "./sources.ts";

const sourced = memoIn(sourcedPaths);

const ancestorsOf = memoIn((project: Project, path: string): Set<string> =>
  closure([path], (below) => sourcersOf(project, below).map((command) => scriptOf(command).path)),
);

/** A file, those that source it, and all that they source. */
export const familyOf = memoIn((project: Project, path: string): Set<string> =>
  closure(ancestorsOf(project, path), (above) => sourced(project, above)),
);

/** Programmable completion, which an interactive shell loads. */
export const isCompletionFile = memo(
  (script: Script): boolean =>
    script.text.includes("COMPREPLY") ||
    (script.text.includes("complete ") && commandsNamed(script, "complete").length > 0),
);

function onlyDefines(statement: Statement): boolean {
  if (statement.type !== "simple") return statement.type === "function";
  const name = nameRunBy(statement);
  return statement.words.length === 0 || DECLARATIONS.has(name) || ["source", ".", "set", "shopt"].includes(name);
}

/** A file that is there to be sourced. */
export function isLibrary(project: Project, path: string): boolean {
  return !project.file(path)?.shebang || project.isSourced(path) || project.script(path).root.items.every(onlyDefines);
}

/** A file that is there to be sourced, though no command is seen to source it. */
export const isLoose = memoIn((project: Project, path: string): boolean => {
  if (project.isSourced(path)) return false;
  return isLibrary(project, path) || (!project.file(path)?.executable && possibleLoadersOf(project, path).length > 0);
});

const looseRootsOf = memoIn((project: Project, path: string): string[] =>
  [...ancestorsOf(project, path)].filter((ancestor) => isLoose(project, ancestor)),
);

const isInside = (path: string, folder: string): boolean => folder === "." || path.startsWith(`${folder}/`);

/**
 * The commands that may load a loose file, and the folder that they are in: the nearest one that holds a program
 * which sources computed names. The bound keeps the unrelated parts of a large repository apart.
 */
export const surroundingsOf = memoIn((project: Project, path: string): { folder: string; loaders: Simple[] } => {
  if (isCompletionFile(project.script(path))) return { folder: ".", loaders: [] };
  const possible = possibleLoadersOf(project, path).map((command) => ({ command, from: scriptOf(command).path }));
  for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
    const near = possible.filter(({ from }) => from !== path && isInside(from, folder));
    if (
      folder === "." ||
      folder === "/" ||
      near.some(({ from }) => !project.isSourced(from) && !isLoose(project, from))
    ) {
      return { folder, loaders: near.map(({ command }) => command) };
    }
  }
});

const loaderFamilies = memoIn((project: Project, path: string): Set<string> => {
  const loaders = new Set(surroundingsOf(project, path).loaders.map((command) => scriptOf(command).path));
  return closure(
    [...loaders].flatMap((loader) => [...ancestorsOf(project, loader)]),
    (above) => sourced(project, above),
  );
});

function mayBeLoadedBeside(project: Project, path: string, other: string): boolean {
  return looseRootsOf(project, path).some((root) => {
    const isCompletion = isCompletionFile(project.script(root));
    const isPeer = (otherRoot: string): boolean =>
      isInside(otherRoot, surroundingsOf(project, root).folder) &&
      (!isCompletion || surroundingsOf(project, otherRoot).loaders.length === 0);
    return looseRootsOf(project, other).some(isPeer) || loaderFamilies(project, root).has(other);
  });
}

export function mayShareShell(project: Project, a: string, b: string): boolean {
  return a === b || familyOf(project, a).has(b) || mayBeLoadedBeside(project, a, b) || mayBeLoadedBeside(project, b, a);
}

const evidencePaths = memo((project: Project): Set<string> => new Set(evidenceFiles(project).map(({ path }) => path)));

/** Members of a family that only a computed `source` reveals, and so the text search does not cover. */
export const unindexedRelatives = memoIn((project: Project, path: string): string[] =>
  [...familyOf(project, path)].filter((relative) => !evidencePaths(project).has(relative)),
);

/** The scripts that mention a word and may share a shell with the file at `path`. */
export function relativesMentioning(project: Project, path: string, word: string): Script[] {
  return [...candidatesFor(project, word), ...unindexedRelatives(project, path)]
    .filter((other) => mayShareShell(project, path, other) && mentions(project, other, word))
    .map((other) => project.script(other));
}
