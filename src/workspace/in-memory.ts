/** Workspaces whose files are on no disk. */
import { contentInMemory } from "./content.ts";
import { gitRootOf } from "./git/git.ts";
import { relativeTo } from "./paths.ts";
import { shellcheckRcFinder } from "./shellcheckrc.ts";
import { SourceFile } from "./source-file.ts";
import { vendoredFolder } from "./third-party.ts";
import type { Workspace } from "./workspace.ts";

export const STANDARD_INPUT = "stdin";

/** `whyLeft` gives the reason that a file is not edited. */
function workspaceOf(files: SourceFile[], whyLeft: (file: SourceFile) => string | undefined, root = ""): Workspace {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const open = (path: string): SourceFile | undefined => (byPath.get(path)?.isEvidence ? byPath.get(path) : undefined);
  const paths = [...byPath.keys()].filter(open).sort();
  const editable = new Set(files.filter((file) => !whyLeft(file)).map(({ path }) => path));
  const scripts = files.filter(({ kind }) => kind !== "data");
  return {
    root,
    inGit: false,
    given: [""],
    selected: [...editable].sort(),
    named: new Set(),
    skipped: scripts.filter(whyLeft).map((file) => ({ path: file.path, reason: whyLeft(file) as string })),
    unreadable: [],
    uncommitted: new Set(),
    mayEdit: (path) => editable.has(path),
    paths: () => paths,
    open,
    saved: (path) => (byPath.get(path) as SourceFile).saved(),
    ownScripts: () => scripts.filter(({ path, kind }) => editable.has(path) && kind !== "other-shell"),
  };
}

export function workspaceInMemory(texts: Readonly<Record<string, string>>, shellIsGiven: boolean): Workspace {
  const shellcheckRcOf = shellcheckRcFinder({ root: "/", inGit: true }, (location) => texts[relativeTo("/", location)]);
  const files = Object.entries(texts).map(
    ([path, text]) =>
      new SourceFile(path, contentInMemory(Buffer.from(text)), { shellcheckRc: shellcheckRcOf(path), shellIsGiven }),
  );
  const whyLeft = (file: SourceFile): string | undefined =>
    file.whyNotEdited(false) ?? (vendoredFolder(file.path) && "it is in a vendored folder");
  return workspaceOf(files, whyLeft);
}

/** One script with no name, analysed without any other file. */
export function workspaceOfInput(bytes: Buffer, cwd: string): Workspace {
  const circumstances = { presumedScript: true, detached: gitRootOf(cwd) !== undefined };
  const file = new SourceFile(STANDARD_INPUT, contentInMemory(bytes), circumstances);
  const workspace = workspaceOf([file], () => file.whyNotEdited(true), cwd);
  return { ...workspace, given: [STANDARD_INPUT], named: new Set(workspace.selected) };
}
