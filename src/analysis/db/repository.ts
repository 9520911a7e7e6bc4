/** What the analysis is given to read. It never touches the disk itself. */
import { addTo, memo } from "#util";
import { posix } from "node:path";

export type Dialect = "bash" | "sh";

export interface ShellcheckRc {
  path: string;
  text: string;
}

export interface RepositoryFile {
  /** Relative to the root, with `/` between folders. */
  readonly path: string;
  /**
   * What the file says it is. An `undeclared` file is a script by its name alone, and `data` is any other file,
   * which counts as a script only if one sources it.
   */
  readonly kind: "bash" | "sh" | "undeclared" | "other-shell" | "data";
  /** Its first line, if that starts with `#!`. */
  readonly shebang: string | undefined;
  readonly executable: boolean;
  /** In bytes. */
  readonly size: number;
  /** Too large to parse, or saved in a form that Bash cannot run. Its text still counts as evidence. */
  readonly unparsable: boolean;
  /** It came from standard input with no name, inside a repository, so the files that use it cannot be found. */
  readonly detached: boolean;
  readonly shellcheckRc: ShellcheckRc | undefined;
  /** The text, with no byte order mark and with `\n` line ends. Each call may read the file again. */
  read(): string;
}

export interface Repository {
  /** Every file that counts as evidence, sorted. Listed only when first asked for. */
  paths(): readonly string[];
  /** The symbolic links that lead to one of those files. */
  links?(): readonly string[];
  /** Nothing if there is no such file or it is not readable text. Gives the same object for the same path. */
  open(path: string): RepositoryFile | undefined;
}

/** The names by which a file can be sourced: its own, and those of the links to it. */
export const fileNames = memo((repository: Repository) => {
  const [byName, byPath] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const written of [...repository.paths(), ...(repository.links?.() ?? [])]) {
    const [name, path = written] = [posix.basename(written), repository.open(written)?.path];
    if (byPath.get(path)?.includes(name)) continue;
    addTo(byName, name, path);
    addTo(byPath, path, name);
  }
  return { byName, byPath };
});
