/** Whether the uses that take a string as one text still get the same text from an array. */
import { functionsRunBy, reachOf } from "../../analysis/calls.ts";
import { commandsNamed, nameRunBy, redirectsDescriptor } from "../../analysis/invocation.ts";
import { commandUsing, outlineOf, usesAs, type KeptString } from "../../analysis/kept-strings.ts";
import { closure, firstOf } from "../../analysis/memo.ts";
import { changedIfs } from "../../analysis/options.ts";
import type { Project } from "../../analysis/project.ts";
import { scopeOf } from "../../analysis/scopes.ts";
import { assignmentHolding, roleOf, SHOWS_MESSAGE, SPLIT_ROLES, type Role } from "../../analysis/string-uses.ts";
import { variableAt, type Variable } from "../../analysis/variables.ts";
import { textOf } from "../../syntax/script.ts";
import type { Parameter, Simple } from "../../syntax/tree.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { TextChanges } from "./definitions.ts";
import type { ArrayDraft } from "./elements.ts";

/** Whether a function that a command runs may read text as code. */
function mayRunText(project: Project, command: Simple): boolean {
  return functionsRunBy(project, command).some((callee) => {
    const { scopes, scripts } = reachOf(project, callee);
    const runners = scripts.flatMap((script) => commandsNamed(script, "eval", "sh", "bash", "ssh", "su"));
    return runners.some((runner) => scopes.has(scopeOf(runner)));
  });
}

/** Whether a use only shows the text to a person. */
function isMessage(project: Project, use: Parameter): boolean {
  const command = commandUsing(use);
  if (command.type !== "simple" || enclosing(use, "substitution")) return false;
  const last = command.parent?.type === "pipeline" ? command.parent.items.at(-1) : command;
  const isSaved = command.redirects.some(
    (redirect) => redirectsDescriptor(redirect, "1") && !/^[12]$|log|stderr/i.test(textOf(redirect.target)),
  );
  const isShown = !isSaved && (last === command || nameRunBy(last) === "tee");
  return SHOWS_MESSAGE.test(nameRunBy(command)) && isShown && !mayRunText(project, command);
}

const LOSES_SPACING: readonly Role[] = [...SPLIT_ROLES, "eval", "own-definition", "nested"];

/** Whether the strings that a use ends up in are only ever split, so that spacing is lost in them anyway. */
function isOnlySplit(project: Project, use: Parameter): boolean {
  const holderOf = (inner: Parameter): Variable[] => {
    const outer = assignmentHolding(inner);
    return outer ? [variableAt(project, outer.name, outer)] : [];
  };
  const expansionsOf = ({ accesses }: Variable): Parameter[] =>
    accesses.flatMap(({ node }) => (node.type === "parameter" ? [node] : []));
  const holders = [...closure(holderOf(use), (holder) => expansionsOf(holder).flatMap(holderOf))];
  const losesSpacing = ({ accesses }: Variable): boolean =>
    accesses.every(({ node, declaration, kind }) => {
      if (node.type === "parameter") return LOSES_SPACING.includes(roleOf(node));
      const hasQuotes = node.type === "assignment" && /["']/.test(outlineOf(node));
      return !hasQuotes && kind !== "prefix" && !declaration?.flags.includes("x");
    });
  return holders.length > 0 && holders.every(losesSpacing);
}

export function checkText(draft: ArrayDraft, kept: KeptString, changes: TextChanges): void {
  const { project } = draft;
  const asText = usesAs(kept, "text", "nested");
  const joinedOrSplit = usesAs(kept, "text", "nested", "nested-code", ...SPLIT_ROLES);
  draft.hazard(
    "ifs-changed",
    firstOf(joinedOrSplit, (use) => changedIfs(project, use)),
  );
  if (changes.quotes) {
    const printed = [...asText, ...usesAs(kept, "echoed")];
    draft.hazard(
      "quotes-passed-on",
      printed.find((use) => !isMessage(project, use)),
    );
    draft.hazard("printed-text-changes", printed[0]);
  }
  draft.hazard("printed-text-changes", changes.spacing && asText.find((use) => !isOnlySplit(project, use)));
  draft.hazard("printed-text-changes", changes.emptiness && usesAs(kept, "emptiness")[0]);
}
