/** Expansions of a whole array or of all the arguments. */
import { mayBeOn } from "../analysis/options.ts";
import type { Project } from "../analysis/project.ts";
import { isSpelledEmpty, spelledWith, type Value } from "../analysis/value.ts";
import { variableValue } from "../analysis/values.ts";
import { supports } from "../syntax/bash-version.ts";
import type { Node, Parameter } from "../syntax/tree.ts";

/** Whether expanding an empty array is an error here, as it is under `set -u` before Bash 4.4. */
export function emptyArrayFails(project: Project, at: Node): boolean {
  return mayBeOn(project, "nounset", at) !== undefined && !supports(project.target, "an empty array under set -u");
}

/** An array's elements as separate words, in a form that an empty array survives if it has to. */
export function allElements(name: string, mustSurvive: boolean): string {
  return mustSurvive ? `\${${name}[@]+"\${${name}[@]}"}` : `"\${${name}[@]}"`;
}

export const itemsOf = (project: Project, list: Parameter): Value => variableValue(project, list.name, list);

/** Where the repository gives an item that splitting would break up, expand or drop. */
export function itemChangedBySplitting(items: Value): Node | undefined {
  return spelledWith(items, /[\s*?]|\[.*\]/) ?? (isSpelledEmpty(items) ? spelledWith(items, /^$/) : undefined);
}
