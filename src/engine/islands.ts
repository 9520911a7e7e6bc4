/** Cuts a monorepo into islands: sets of files that can be migrated apart, in any order and on any thread. */
import { MOST_IN_ONE_PRODUCT, productOf, productsAround } from "../analysis/products.ts";
import { Project } from "../analysis/project.ts";
import type { RepositoryFile } from "../analysis/repository.ts";
import { evidenceFiles } from "../analysis/search.ts";
import { namersOf } from "../analysis/sources.ts";
import { groupBy } from "../syntax/groups.ts";
import type { Request, Sources } from "./request.ts";

/** Sorted paths. */
export type Island = readonly string[];

/** The items in groups, with each pair in the same group. */
export function connected<T>(items: readonly T[], pairs: Iterable<readonly [T, T]>): T[][] {
  const leaders = new Map<T, T>();
  const leaderOf = (item: T): T => {
    let leader = item;
    for (let next = leaders.get(leader); next !== undefined; next = leaders.get(leader)) leader = next;
    if (leader !== item) leaders.set(item, leader);
    return leader;
  };
  for (const [a, b] of pairs) if (leaderOf(a) !== leaderOf(b)) leaders.set(leaderOf(a), leaderOf(b));
  return [...groupBy(items, leaderOf).values()];
}

const scriptsAmong = (paths: readonly string[], sources: Sources): RepositoryFile[] =>
  paths
    .map((path) => sources.open(path))
    .filter((file): file is RepositoryFile => file !== undefined && file.kind !== "data");

/** Whether so many scripts are selected that they make several products. Reads no more of them than their ends. */
export const isMonorepo = (sources: Sources): boolean =>
  scriptsAmong(sources.selected, sources).length > MOST_IN_ONE_PRODUCT;

/** Products that hold one another, or that seem to source each other's files, make one island. In order of path. */
export function islandsOf({ sources, target }: Request): Island[] {
  if (!isMonorepo(sources)) return [sources.selected];
  const project = new Project(sources, { target });
  const product = (path: string): string => productOf(project, path);
  const selected = groupBy(sources.selected, product);
  const evidence = [...evidenceFiles(project).keys()];
  const ties = [
    ...[...selected.keys()].flatMap((inner) => productsAround(project, inner).map((outer) => [inner, outer] as const)),
    ...evidence.flatMap((path) => namersOf(project, path).map((sourcer) => [product(path), product(sourcer)] as const)),
  ];
  return connected([...selected.keys()], ties).map((products) =>
    products.flatMap((each) => selected.get(each) ?? []).sort(),
  );
}

/** With the largest taken first, threads finish at about the same time. */
export function largestFirst(islands: readonly Island[], sources: Sources): Island[] {
  const sized = islands.map((island) => ({
    island,
    size: scriptsAmong(island, sources).reduce((sum, { size }) => sum + size, 0),
  }));
  return sized.sort((a, b) => b.size - a.size).map(({ island }) => island);
}
