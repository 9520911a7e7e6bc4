/** Which repository a document belongs to. */
import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { resolveUnsaved } from "../workspace/given-paths.ts";
import { STANDARD_INPUT } from "../workspace/in-memory.ts";
import { isOutside, relativeTo } from "../workspace/paths.ts";

export interface DocumentLocation {
  /**
   * A `repository` is git's, a `folder` is one that the editor has open, a `file` lies in neither, and an `untitled`
   * document has no place on disk.
   */
  kind: "repository" | "folder" | "file" | "untitled";
  /** Documents with the same key are evidence for each other. */
  key: string;
  root: string;
  /** The settings are those that the command line would have in this folder. */
  cwd: string;
  /** The document's, from the root. */
  path: string;
}

function realFolders(uris: readonly string[]): string[] {
  return uris.flatMap((uri) => {
    try {
      return realpathSync(fileURLToPath(uri));
    } catch {
      // It is remote, or has been deleted.
      return [];
    }
  });
}

export function locateDocument(uri: string, folderUris: readonly string[]): DocumentLocation {
  const folders = realFolders(folderUris);
  if (!uri.startsWith("file:")) {
    const cwd = folders[0] ?? process.cwd();
    return { kind: "untitled", key: uri, root: cwd, cwd, path: STANDARD_INPUT };
  }
  const { root, inGit, given } = resolveUnsaved(fileURLToPath(uri), process.cwd(), "a document");
  const location = join(root, given[0]?.path ?? "");
  const holds = (folder: string, inner: string): boolean => !isOutside(relativeTo(folder, inner));
  const [folder] = folders
    .filter((each) => holds(each, location) && (!inGit || holds(root, each)))
    .sort((a, b) => b.length - a.length);
  if (inGit) return { kind: "repository", key: root, root, cwd: folder ?? root, path: relativeTo(root, location) };
  const cwd = folder ?? dirname(location);
  return { kind: folder ? "folder" : "file", key: folder ?? uri, root: cwd, cwd, path: relativeTo(cwd, location) };
}
