/**
 * Splits a repository into roots: folders whose scripts, by the user's config, never run in the same shell. A file in
 * no root, such as a common library, may run with any. So every root can read such files but not edit them, and they
 * are migrated last, with the whole repository visible.
 */
import { groupBy } from "#util";
import { type Request, type Sources, viewOf } from "./request.ts";

/** One view of the sources for each part that has a selected file. */
export function splitByRoot({ sources, rootOf }: Request): { root?: string; sources: Sources }[] {
  if (!rootOf) return [{ sources }];
  const selected = groupBy(sources.selected, rootOf);
  const roots = [...selected.keys()].sort((a, b) => Number(a === undefined) - Number(b === undefined));
  return roots.map((root) => {
    const isVisible = (path: string): boolean => root === undefined || (rootOf(path) ?? root) === root;
    let paths: string[] | undefined;
    const view: Sources = {
      ...viewOf(sources),
      selected: selected.get(root) ?? [],
      mayEdit: (path) => (root === undefined || rootOf(path) === root) && sources.mayEdit(path),
      paths: () => (paths ??= sources.paths().filter(isVisible)),
      links: () => sources.links?.().filter(isVisible) ?? [],
    };
    return { root, sources: view };
  });
}
