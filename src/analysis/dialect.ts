/** Whether a file may be given Bash syntax. */
import type { Script } from "../syntax/script.ts";
import type { Node } from "../syntax/tree.ts";
import { commandsNamed } from "./invocation.ts";
import { firstOf, memo, memoForRun } from "./memo.ts";
import type { Project } from "./project.ts";
import { sourcingPaths } from "./sources.ts";

export type Dialect = "bash" | "sh";

const BASH_BUILTINS = ["declare", "typeset", "shopt", "mapfile", "readarray", "complete", "compgen", "pushd", "source"];

export const usesBashSyntax = memo(
  (script: Script): boolean =>
    (["test", "calculation", "counting-for", "array"] as const).some((type) => script.all(type).length > 0) ||
    commandsNamed(script, ...BASH_BUILTINS).length > 0 ||
    script.all("function").some(({ start }) => /^function\s/.test(script.text.slice(start, start + 9))) ||
    script.all("redirect").some(({ operator }) => operator === "<<<") ||
    script.all("substitution").some(({ style }) => style === "<(" || style === ">(") ||
    script.all("assignment").some(({ append, subscript }) => append || subscript) ||
    script.operations.some(
      ({ prefix, subscript, operator }) => prefix === "!" || subscript || /^(\/|\^|,|:$)/.test(operator),
    ) ||
    script.expansions.has("BASH_SOURCE"),
);

/** Where a file shows that it expects to be read by zsh or ksh as well. */
export function testForOtherShell(script: Script): Node | undefined {
  return firstOf(["ZSH_VERSION", "ZSH_NAME", "KSH_VERSION"], (name) => script.expansions.get(name)?.[0]);
}

export const dialectOf = memoForRun(
  (project: Project, path: string): Dialect => {
    const kind = project.file(path)?.kind;
    if (kind === "sh" || kind === "other-shell") return "sh";
    const sourcers = sourcingPaths(project, path);
    if (sourcers.some((sourcer) => dialectOf(project, sourcer) === "sh")) return "sh";
    if (kind === "bash") return "bash";
    return project.settings.shell ?? (sourcers.length > 0 || usesBashSyntax(project.script(path)) ? "bash" : "sh");
  },
  // Files that source each other are judged by their other sourcers.
  (): Dialect => "bash",
);
