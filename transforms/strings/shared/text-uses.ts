/** Whether the uses that take a string as one text still get the same text from an array. */
import { type Access, type Model, runsCode, type Variable } from "#model";
import type { Node, Parameter, Simple } from "#syntax";
import { descendants, enclosing, nameRunBy, redirectsDescriptor, textOf } from "#syntax";
import { closure } from "#util";
import { piecesOf, wordOf } from "#words";
import type { TextChanges } from "./definitions.ts";
import { commandUsing } from "./destinations.ts";
import type { ArrayFix } from "./elements.ts";
import { type KeptString, usesAs } from "./kept-strings.ts";
import { templateOfDefinition } from "./string-text.ts";
import type { Role } from "./string-uses.ts";
import { assignmentHolding, roleOf, SHOWS_MESSAGE, SPLIT_ROLES, standsBetweenBlanks } from "./string-uses.ts";

/** Whether a function that a command runs may read text as code. */
function mayRunText(model: Model, command: Simple): boolean {
  const reached = [...model.reachableFrom(model.functionsRunBy(command))];
  return reached.some((scope) => descendants(scope, "simple").some(({ runs }) => runs !== "trap" && runsCode(runs)));
}

/** Whether a use only shows the text to a person. */
function isMessage(model: Model, use: Parameter): boolean {
  const command = commandUsing(use);
  if (command.type !== "simple" || enclosing(use, "substitution")) return false;
  const last = command.parent?.type === "pipeline" ? command.parent.items.at(-1) : command;
  const isSaved = command.redirects.some(
    (redirect) => redirectsDescriptor(redirect, "1") && !/^[12]$|log|stderr/i.test(textOf(redirect.target)),
  );
  const isShown = !isSaved && (last === command || nameRunBy(last) === "tee");
  return SHOWS_MESSAGE.test(nameRunBy(command)) && isShown && !mayRunText(model, command);
}

/** The accesses of every string that a use ends up in. */
function accessesOfHolders(model: Model, use: Parameter): Access[] {
  const holderOf = (node: Node): Variable[] => {
    const outer = node.type === "parameter" ? assignmentHolding(node) : undefined;
    return outer ? [model.variableAt(outer)] : [];
  };
  const holders = closure(holderOf(use), ({ accesses }) => accesses.flatMap(({ node }) => holderOf(node)));
  return [...holders].flatMap(({ accesses }) => accesses);
}

const LOSES_SPACING: readonly Role[] = [...SPLIT_ROLES, "eval", "own-definition", "nested"];

/** Whether the strings that a use ends up in are only ever split, so that spacing is lost in them anyway. */
function isOnlySplit(model: Model, use: Parameter): boolean {
  const losesSpacing = ({ node, declaration, kind }: Access): boolean => {
    if (node.type === "parameter") return LOSES_SPACING.includes(roleOf(node)) && !model.changedIfs(node);
    const hasQuotes = node.type === "assignment" && /["']/.test(templateOfDefinition(node));
    return !hasQuotes && kind !== "prefix" && !declaration?.flags.includes("x");
  };
  return assignmentHolding(use) !== undefined && accessesOfHolders(model, use).every(losesSpacing);
}

/** Whether a blank at one end of the string may be all that parts it from a neighbouring word, as in `ls$flags`. */
function mayNeedOuterBlank(model: Model, use: Parameter): boolean {
  if (isMessage(model, use)) return false;
  const pieces = piecesOf(wordOf(use));
  const runsOn = ({ node }: Access): boolean =>
    node.type === "assignment"
      ? node.append && /^\S/.test(templateOfDefinition(node))
      : node.type === "parameter" && assignmentHolding(node) !== undefined && !standsBetweenBlanks(node);
  const isAtEnd = pieces[0] === use || pieces.at(-1) === use;
  return !standsBetweenBlanks(use) || (isAtEnd && accessesOfHolders(model, use).some(runsOn));
}

/** A command line that holds none of the characters of a changed `IFS` was not written to be split by it. */
function checkSplitting(fix: ArrayFix, kept: KeptString, use: Parameter): void {
  const { changed, characters } = fix.model.separatorsAt(use);
  const value = fix.model.valueOf(use);
  const isInText = (character: string): boolean =>
    character !== " " && value.provenance().constants.some(({ text }) => text.includes(character));
  const isLeak = kept.kind === "command" && characters !== undefined && ![...characters].some(isInText);
  fix.hazard(isLeak ? "ifs-may-leak" : "ifs-changed", changed);
}

export function checkText(fix: ArrayFix, kept: KeptString, changes: TextChanges): void {
  const { model } = fix;
  const asText = usesAs(kept, "text", "nested");
  fix.hazardAmong("ifs-changed", usesAs(kept, "text", "nested", "nested-code"), (use) => model.changedIfs(use));
  for (const use of usesAs(kept, ...SPLIT_ROLES)) checkSplitting(fix, kept, use);
  if (changes.quotes) {
    const printed = [...asText, ...usesAs(kept, "echoed")];
    fix.hazardAmong("quotes-passed-on", printed, (use) => !isMessage(model, use));
    fix.hazard("printed-text-changes", printed[0]);
  }
  fix.hazard("edited-as-text", changes.spacing && asText.find((use) => mayNeedOuterBlank(model, use)));
  fix.hazard("printed-text-changes", changes.spacing && asText.find((use) => !isOnlySplit(model, use)));
  fix.hazard("printed-text-changes", changes.emptiness && usesAs(kept, "emptiness")[0]);
}
