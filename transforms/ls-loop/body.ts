/** Makes a loop's body see, from a glob, what it saw from `ls`. */
import { CHANGES_DIRECTORY, codeRunBy, commandsInShellOf } from "../../src/analysis/effects.ts";
import { readByCallee, writeDuring } from "../../src/analysis/flow.ts";
import { testOf } from "../../src/analysis/guards.ts";
import { invocationOf, nameRunBy, readArguments } from "../../src/analysis/invocation.ts";
import type { NameFilter } from "../../src/analysis/listing.ts";
import { strayMentions } from "../../src/analysis/mentions.ts";
import type { Project } from "../../src/analysis/project.ts";
import { readOfPreviousStatus } from "../../src/analysis/status.ts";
import type { Draft } from "../../src/rewrite/draft.ts";
import { prepend } from "../../src/rewrite/layout.ts";
import { accessesWithin, quoteLoopVariable } from "../../src/rewrite/loop-body.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { List, Parameter, Span, Word } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { isPlain, isQuoted, isSplit, piecesOf, wordOf } from "../../src/syntax/words.ts";
import type { Glob } from "./glob.ts";
import type { LsReason } from "./reasons.ts";

/** Whether the body begins by passing over a name that is not there. */
function testsExistenceFirst(body: List, name: string): boolean {
  const [first] = body.items;
  const isWholeBody = body.items.length === 1;
  const [condition, ...others] =
    first?.type === "if" && isWholeBody && first.bodies.length === 1 ? (first.conditions[0]?.items ?? []) : [];
  const skips =
    first?.type === "chain" && first.operators.join() === "||" && textOf(first.items[1] ?? first) === "continue";
  const command = skips ? first.items[0] : others.length === 0 ? condition : undefined;
  return descendants(command ?? body, "parameter").some((parameter) => {
    const test = isPlain(parameter) && parameter.name === name ? testOf(parameter) : undefined;
    return (
      test !== undefined &&
      test.command === command &&
      /^-[defrsxL]$/.test(test.operator) &&
      !test.negated &&
      test.joiners.length === 0
    );
  });
}

/** Whether a name that the glob gave may be out of reach by the time that its turn comes. */
function mayLoseNames(project: Project, body: List, name: string): boolean {
  if (commandsInShellOf(project, body).some((command) => CHANGES_DIRECTORY.includes(nameRunBy(command)))) return true;
  const isOwnItem = (word: Word | undefined): boolean =>
    word !== undefined && new RegExp(`\\$\\{?${name}\\}?"?$`).test(textOf(word));
  return codeRunBy(project, body)
    .flatMap((code) => descendants(code, "simple"))
    .some((command) => {
      const { name: run, args } = invocationOf(command);
      const { operands } = readArguments(args);
      return /^(rm|rmdir|mv)$/.test(run) && !(run === "mv" ? operands.slice(0, -1) : operands).every(isOwnItem);
    });
}

/** The span of `directory/$name`, if that is how this use of the name is written. */
function joinedPath(use: Parameter, directory: Word): Span | undefined {
  const normal = (text: string): string => text.replace(/["{}]/g, "");
  const prefix = `${normal(textOf(directory)).replace(/\/+$/, "")}/`;
  const word = wordOf(use);
  const before = scriptOf(use).text.slice(word.start, use.start);
  const isWhole = normal(before) === prefix && !/['\\~`(]/.test(before);
  return isPlain(use) && isWhole && piecesOf(word).length > 1 ? { start: word.start, end: use.end } : undefined;
}

/** Where the body only ever joins the directory back on, makes it use the path. */
function usePathInstead(draft: Draft<LsReason>, body: List, name: string, directory: Word): boolean {
  const { project } = draft;
  const uses = accessesWithin(body, name).map(({ node }) => node);
  const spans = uses.map((use) => (use.type === "parameter" ? joinedPath(use, directory) : undefined));
  const isHidden = strayMentions(project, scriptOf(body), name).some(
    ({ node, how }) => how !== "by-name" && node.start >= body.start && node.end <= body.end,
  );
  const moves = descendants(directory, "parameter").some((variable) =>
    writeDuring(project, /^\d/.test(variable.name) ? "@" : variable.name, body),
  );
  if (spans.includes(undefined) || isHidden || moves || readByCallee(project, name, body)) return false;
  uses.forEach((use, index) => {
    const parameter = use as Parameter;
    const text = isQuoted(parameter) ? `"${textOf(use)}` : isSplit(parameter) ? `"${textOf(use)}"` : textOf(use);
    draft.replace(use, text, spans[index]);
  });
  return true;
}

function filterStatement(name: string, { pattern, negated }: NameFilter, isBash: boolean): string {
  if (isBash) return `[[ $${name} == ${pattern} ]] ${negated ? "&&" : "||"} continue`;
  return `case $${name} in ${pattern}) ${negated ? "continue ;;" : ";; *) continue ;;"} esac`;
}

function guardStatement(project: Project, body: List, name: string, isBash: boolean): string {
  // Only the unmatched pattern itself may be passed over, not a name that the body has since moved away from.
  if (mayLoseNames(project, body, name)) {
    return isBash
      ? `[[ $${name} != *[*?[]* || -e $${name} ]] || continue`
      : `case $${name} in *[*?[]*) [ -e "$${name}" ] || continue ;; esac`;
  }
  return isBash ? `[[ -e $${name} || -L $${name} ]] || continue` : `[ -e "$${name}" ] || [ -L "$${name}" ] || continue`;
}

export function adaptBody(draft: Draft<LsReason>, body: List, name: string, glob: Glob): void {
  const { project } = draft;
  const isBash = project.dialectOf(scriptOf(body).path) === "bash";
  const { directory, filters } = glob;
  draft.hazard("status-used", readOfPreviousStatus(project, body));
  const usesPath =
    directory !== undefined &&
    glob.startsWithOperand &&
    filters.length === 0 &&
    usePathInstead(draft, body, name, directory);
  const stripsDirectory = directory !== undefined && !usesPath;
  const needsGuard = glob.needsGuard && (stripsDirectory || !testsExistenceFirst(body, name));
  prepend(draft, body, [
    ...(needsGuard ? [guardStatement(project, body, name, isBash)] : []),
    ...(stripsDirectory ? [`${name}=\${${name}##*/}`] : []),
    ...filters.map((filter) => filterStatement(name, filter, isBash)),
  ]);
  if (!usesPath) quoteLoopVariable(draft, body, name);
}
