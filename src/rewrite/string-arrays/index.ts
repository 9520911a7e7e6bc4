/** Turns a string that holds words into an array: all its definitions and uses, in every file. */
import { functionsRunBy } from "../../analysis/calls.ts";
import { evalCode } from "../../analysis/eval-code.ts";
import { reaching } from "../../analysis/flow.ts";
import { nameRunBy, redirectsDescriptor } from "../../analysis/invocation.ts";
import { outlineOf, type KeptString, type Use } from "../../analysis/kept-strings.ts";
import { firstOf } from "../../analysis/memo.ts";
import { changedIfs } from "../../analysis/options.ts";
import type { Project } from "../../analysis/project.ts";
import { assignmentHolding, roleOf, RUNS_SHELL_CODE, SPLIT_ROLES, type Role } from "../../analysis/string-uses.ts";
import { mayBeEmpty } from "../../analysis/value.ts";
import { valueOf } from "../../analysis/values.ts";
import { variableAt } from "../../analysis/variables.ts";
import { textOf } from "../../syntax/script.ts";
import type { Node, Parameter, Simple } from "../../syntax/tree.ts";
import { enclosing, isWithin, statementOf } from "../../syntax/walk.ts";
import { bareText, isQuoted, literal, wordOf } from "../../syntax/words.ts";
import { removeEval } from "../eval/remove-eval.ts";
import { checkOwnership } from "../ownership.ts";
import { allElements, emptyArrayFails } from "../whole-lists.ts";
import { rewriteDefinition, type TextChanges } from "./definitions.ts";
import type { ArrayDraft } from "./elements.ts";
import { evaluatedDefinition } from "./evaluated-definition.ts";
import { hasIdleQuotes, splitDefinition } from "./split-definition.ts";

const commandOf = (use: Parameter): Simple => wordOf(use).parent as Simple;
const inRoles = (uses: readonly Use[], ...roles: Role[]): Parameter[] =>
  uses.filter(({ role }) => roles.includes(role)).map(({ node }) => node);

function checkEnvironment(draft: ArrayDraft, { variable: { name }, definitions, uses }: KeptString): void {
  const showsEnvironment = (node: Node): boolean => reaching(draft.project, name, node).starts.length > 0;
  const decidesDefault = (test: Parameter): boolean => {
    const statement = statementOf(test);
    const guarded = statement.parent?.type === "chain" ? statement.parent : statement.parent?.parent;
    return (
      guarded !== undefined &&
      guarded.type !== "function" &&
      definitions.some((definition) => isWithin(definition, guarded))
    );
  };
  draft.hazard(
    "from-environment",
    inRoles(uses, "emptiness").find(
      (test) =>
        showsEnvironment(test) && (decidesDefault(test) || reaching(draft.project, name, test).writes.length === 0),
    ),
  );
  draft.hazard(
    "from-environment",
    inRoles(uses, "edited").find((use) => /^:?[-=?]$/.test(use.operator) && showsEnvironment(use)),
  );
  if (!/[a-z]/.test(name))
    draft.hazard(
      "never-initialised",
      [...uses.map(({ node }) => node), ...definitions.filter(({ append }) => append)].find(showsEnvironment),
    );
}

/** Whether a use only shows the text to a person. */
function isMessage(use: Parameter): boolean {
  const command = commandOf(use);
  if (command.type !== "simple" || enclosing(use, "substitution")) return false;
  const next = command.parent?.type === "pipeline" ? command.parent.items.at(-1) : command;
  const isKept = command.redirects.some(
    (redirect) => redirectsDescriptor(redirect, "1") && !/^[12]$|log|stderr/i.test(textOf(redirect.target)),
  );
  return (
    /echo|print|log|debug|info|warn|err|msg|message|die|fatal|say|verbose/i.test(nameRunBy(command)) &&
    !isKept &&
    (next === command || nameRunBy(next) === "tee")
  );
}

/** Whether a string that holds this one is itself only ever split, so that spacing is lost in it anyway. */
function isOnlySplit(project: Project, use: Parameter): boolean {
  const outer = assignmentHolding(use);
  if (!outer || /["']/.test(outlineOf(outer))) return false;
  const isSplitUse = (node: Node): boolean =>
    node.type !== "parameter" || [...SPLIT_ROLES, "eval", "own-definition"].includes(roleOf(node));
  return variableAt(project, outer.name, outer).accesses.every(
    ({ node, declaration }) => isSplitUse(node) && !declaration?.flags.includes("x"),
  );
}

function checkText(draft: ArrayDraft, uses: readonly Use[], changes: TextChanges): void {
  const asText = inRoles(uses, "text", "nested");
  draft.hazard(
    "ifs-changed",
    firstOf([...asText, ...inRoles(uses, ...SPLIT_ROLES)], (use) => changedIfs(draft.project, use)),
  );
  if (changes.quotes) {
    const printed = [...asText, ...inRoles(uses, "echoed")];
    draft.hazard(
      "quotes-passed-on",
      printed.find((use) => !isMessage(use)),
    );
    draft.hazard("printed-text-changes", printed[0]);
  }
  if (changes.spacing)
    draft.hazard(
      "printed-text-changes",
      asText.find((use) => !isOnlySplit(draft.project, use)),
    );
  if (changes.emptiness) draft.hazard("printed-text-changes", inRoles(uses, "emptiness")[0]);
}

/** A use that hands the words to something that may join them and read their quotes after all. */
function mayReadQuotes(project: Project, { definitions, uses }: KeptString): Node | undefined {
  const readsCode = (command: Simple): boolean =>
    command.words.some((word) => RUNS_SHELL_CODE.test(literal(word) ?? "")) ||
    functionsRunBy(project, command).length > 0 ||
    nameRunBy(command) === "";
  const starting = definitions.find((definition) =>
    outlineOf(definition)
      .split(/\s+/)
      .some((word) => (RUNS_SHELL_CODE.test(word) && !word.endsWith("sh")) || /^(ssh|rsh|eval)$/.test(word)),
  );
  return starting ?? inRoles(uses, "items")[0] ?? inRoles(uses, "arguments").find((use) => readsCode(commandOf(use)));
}

/** Whether the hole is the command of a simple command in the code. Declines unless it is a whole, unquoted word. */
function isEvaluatedAsCommand(draft: ArrayDraft, use: Parameter): boolean {
  const code = evalCode(commandOf(use));
  const mark = code?.isReadable ? code.markOf(use) : draft.decline("unreadable-code", commandOf(use));
  const inner =
    code?.script.all("simple").find(({ words }) => words.some((word) => bareText(word) === mark)) ??
    draft.decline("used-in-code-string", use);
  return inner.words[0] !== undefined && bareText(inner.words[0]) === mark;
}

export function convertToArray(draft: ArrayDraft, kept: KeptString): void {
  const { project } = draft;
  const { variable, definitions, uses } = kept;
  const { name } = variable;
  const evaluated = inRoles(uses, "eval");
  const split = inRoles(uses, ...SPLIT_ROLES);
  draft.needs("Bash syntax");
  checkOwnership(draft, variable);
  checkEnvironment(draft, kept);
  draft.hazard("used-in-code-string", inRoles(uses, "shell-code")[0]);
  draft.hazard("edited-as-text", inRoles(uses, "edited")[0]);

  const isCommand = evaluated.map((use) => isEvaluatedAsCommand(draft, use)).includes(true);
  // With and without `eval`, quotes are read in two ways, and an array can keep only one.
  const withSyntax = definitions.find((definition) => /["'\\~{$`#]/.test(outlineOf(definition)));
  draft.hazard(
    "quotes-passed-on",
    evaluated.length > 0 && withSyntax && inRoles(uses, "command", "arguments", "items")[0],
  );
  draft.hazard(
    "quotes-passed-on",
    evaluated.length === 0 && definitions.some(hasIdleQuotes) && mayReadQuotes(project, kept),
  );
  // Unquoted, the string had its blanks squeezed before `eval` saw its quotes.
  draft.hazard(
    "repairs-blank",
    evaluated.some((use) => !isQuoted(use)) &&
      definitions.find((definition) => /(["'])[^"']*(\s\s|[\t\n])[^"']*\1(\s|$)/.test(outlineOf(definition))),
  );

  const changes: TextChanges = {};
  for (const definition of definitions) {
    const read =
      evaluated.length > 0
        ? evaluatedDefinition(draft, definition, [...evaluated, ...split], isCommand)
        : splitDefinition(draft, definition, split);
    rewriteDefinition(draft, kept, definition, read, changes);
  }
  checkText(draft, uses, changes);

  const mustSurvive = (use: Parameter): boolean => emptyArrayFails(project, use) && mayBeEmpty(valueOf(project, use));
  const isInside = (use: Parameter): boolean =>
    [...definitions, ...evaluated.map(commandOf)].some((outer) => isWithin(use, outer));
  draft.hazard("tangled-definition", inRoles(uses, ...SPLIT_ROLES, "text", "nested", "emptiness").find(isInside));
  for (const use of split) draft.replace(use, allElements(name, mustSurvive(use)));
  for (const use of inRoles(uses, "text", "nested", "emptiness"))
    draft.replace(use, `\${${name}[*]${use.operator || (mustSurvive(use) ? "-" : "")}}`);
  for (const command of new Set(evaluated.map(commandOf))) {
    const standIns = new Map(evaluated.map((use) => [use, allElements(name, mustSurvive(use))]));
    removeEval(draft, command, { outsideIsData: true, standIns });
  }
}
