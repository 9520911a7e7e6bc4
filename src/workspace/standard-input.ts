import { gitRootOf } from "./git/git.ts";
import { contentInMemory, SourceFile } from "./source-file.ts";
import type { Workspace } from "./workspace.ts";

export const STANDARD_INPUT = "stdin";

/** One script with no name, and so nothing round it. */
export function workspaceOfInput(bytes: Buffer, cwd: string): Workspace {
  const file = new SourceFile(STANDARD_INPUT, contentInMemory(bytes), {
    presumedScript: true,
    detached: gitRootOf(cwd) !== undefined,
  });
  const reason = file.unfit;
  const selected = reason ? [] : [STANDARD_INPUT];
  return {
    root: cwd,
    inGit: false,
    given: [STANDARD_INPUT],
    selected,
    named: new Set(selected),
    skipped: reason ? [{ path: STANDARD_INPUT, reason }] : [],
    unreadable: [],
    uncommitted: new Set(),
    mayEdit: (path) => selected.includes(path),
    paths: () => selected,
    open: (path) => (selected.includes(path) ? file : undefined),
    saved: () => file.saved(),
    ownScripts: () => (reason ? [] : [file]),
  };
}
