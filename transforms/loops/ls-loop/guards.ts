/** The statements that pass over what a glob gives and `ls` did not. */
import type { FixBuilder } from "#fix";
import { argumentsOf, factsOf, type Model } from "#model";
import {
  conditionOf,
  descendants,
  type List,
  type Simple,
  type Statement,
  textOf,
  withoutQuotes,
  type Word,
} from "#syntax";
import { literal } from "#words";
import type { NameFilter } from "../shared/listing.ts";
import type { Glob } from "./glob.ts";

const isContinue = (statement: Statement | undefined): boolean =>
  statement !== undefined && textOf(statement) === "continue";

/** The test that a body begins with, and whether an item is passed over when it fails or when it holds. */
function openingTest({ items: [first, second] }: List): { test?: Statement; skipsIfTrue?: boolean } {
  if (first?.type === "chain" && first.items.length === 2 && isContinue(first.items[1]))
    return { test: first.items[0], skipsIfTrue: first.operators[0] === "&&" };
  if (first?.type !== "if" || first.conditions[0]?.items.length !== 1) return {};
  const skipsIfTrue = isContinue(first.bodies[0]?.items[0]);
  const isWholeBody = !second && first.bodies.length === 1;
  return skipsIfTrue || isWholeBody ? { test: first.conditions[0].items[0], skipsIfTrue } : {};
}

/** Whether the body begins by passing over a path that is not there. `path` has no quotes or braces. */
export function testsExistenceFirst(body: List, path: string): boolean {
  const { test, skipsIfTrue } = openingTest(body);
  const condition = conditionOf(test);
  const negated = condition?.type === "not";
  const asked = negated ? condition.operand : condition;
  return (
    negated === skipsIfTrue &&
    asked?.type === "unary" &&
    /^-[defrsxL]$/.test(asked.operator) &&
    withoutQuotes(asked.operand) === path
  );
}

function mayRemoveOthers(command: Simple, name: string): boolean {
  const { args, operands } = argumentsOf(command);
  const { runsArguments, removesFiles } = factsOf(command);
  if (runsArguments === "command" || command.runs === "find" || command.runs === "git")
    return args.some((word) => literal(word) === "-delete" || factsOf(literal(word)).removesFiles);
  const isOwnItem = (word: Word): boolean => withoutQuotes(word).endsWith(`$${name}`);
  return removesFiles === true && !(command.runs === "mv" ? operands.slice(0, -1) : operands).every(isOwnItem);
}

/** Whether a name that the glob gave may be out of reach by the time that its turn comes. */
function mayLoseNames(model: Model, body: List, name: string): boolean {
  // `. "$name"` finds its file only while the directory stays the same, so it is taken to.
  const sourcesItem = descendants(body, "simple").some(
    ({ runs, words: [, file] }) =>
      /^(source|\.)$/.test(runs) && file && withoutQuotes(file).replace(/^\.\//, "") === `$${name}`,
  );
  return (
    (!sourcesItem && model.unseenCodeIn(body) !== undefined) ||
    model.commandsInShellOf(body).some((command) => factsOf(command).changes === "directory") ||
    model.codeRunBy(body).some((code) => descendants(code, "simple").some((command) => mayRemoveOthers(command, name)))
  );
}

export function existenceGuard(name: string, isBash: boolean): string {
  return isBash ? `[[ -e $${name} || -L $${name} ]] || continue` : `[ -e "$${name}" ] || [ -L "$${name}" ] || continue`;
}

export function guardFor(fix: FixBuilder<never>, body: List, name: string, glob: Glob, isBash: boolean): string {
  if (glob.unmatched)
    return isBash
      ? `[[ $${name} != ${glob.unmatched} ]] || continue`
      : `[ "$${name}" != ${glob.unmatched} ] || continue`;
  if (!mayLoseNames(fix.model, body, name)) {
    const findsFolders = /^\S*\/$/.test(glob.text);
    return findsFolders
      ? `${isBash ? `[[ -d $${name} ]]` : `[ -d "$${name}" ]`} || continue`
      : existenceGuard(name, isBash);
  }
  fix.wordy("The body may move or remove files, so the guard has to tell a pattern from a name.");
  // Only the unmatched pattern itself may be passed over, not a name that the body has since moved away from.
  const pattern = /[+@!]\(/.test(glob.text) ? "*[*?[\\(]*" : "*[*?[]*";
  return isBash
    ? `[[ $${name} != ${pattern} || -e $${name} ]] || continue`
    : `case $${name} in ${pattern}) [ -e "$${name}" ] || continue ;; esac`;
}

export function filterStatement(name: string, { patterns, negated }: NameFilter, isBash: boolean): string {
  const matches = patterns.map((pattern) => `$${name} == ${pattern}`).join(" || ");
  if (isBash) return `[[ ${matches} ]] ${negated ? "&&" : "||"} continue`;
  return `case $${name} in ${patterns.join(" | ")}) ${negated ? "continue ;;" : ";; *) continue ;;"} esac`;
}
