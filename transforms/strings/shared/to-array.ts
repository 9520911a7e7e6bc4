/** Turns a string that holds words into an array: all its definitions and uses, in every file. */
import { type Answer, factsOf, type Model, runsCode } from "#model";
import {
  type Assignment,
  conditionOf,
  isWithin,
  nameRunBy,
  type Node,
  type Parameter,
  scriptOf,
  type Simple,
  statementOf,
} from "#syntax";
import { isSplit, literal, solePiece, wordOf } from "#words";
import { allElements, emptyArrayFails } from "../../arrays/shared/whole-lists.ts";
import { rewriteDefinition, type TextChanges } from "./definitions.ts";
import { commandUsing } from "./destinations.ts";
import type { ArrayFix, Elements } from "./elements.ts";
import { type KeptString, programOf, usesAs } from "./kept-strings.ts";
import { checkOwnership } from "./ownership.ts";
import { hasLiteralQuotes, splitDefinition } from "./split-definition.ts";
import { templateOfDefinition } from "./string-text.ts";
import { assignmentHolding, choosesByEmptiness, SPLIT_ROLES } from "./string-uses.ts";
import { checkText } from "./text-uses.ts";

function checkEnvironment(fix: ArrayFix, kept: KeptString): void {
  const { definitions, uses } = kept;
  const { name } = kept.variable;
  const showsEnvironment = (node: Node): boolean => fix.model.definitionsAt(name, node).liveOnEntry.length > 0;
  const isNeverSet = (node: Node): boolean => fix.model.definitionsAt(name, node).writes.length === 0;
  // With nothing else to build on, `x="$x -r"` becomes `x=($x -r)`, which still splits an inherited string.
  const isSplitAsString = (node: Node): boolean =>
    isNeverSet(node) && definitions.some((definition) => isWithin(node, definition));
  const guardsDefinition = (test: Parameter): boolean => {
    const { parent } = statementOf(test);
    const guarded = parent?.type === "chain" ? parent : parent?.parent;
    return (
      guarded !== undefined &&
      guarded.type !== "function" &&
      definitions.some((definition) => isWithin(definition, guarded))
    );
  };
  const defaults = [
    ...usesAs(kept, "emptiness").filter((test) => guardsDefinition(test) || isNeverSet(test)),
    ...usesAs(kept, "edited", "text").filter((use) => /^:?[-=?]$/.test(use.operator)),
  ];
  fix.hazard("from-environment", defaults.find(showsEnvironment));
  const reads = [...uses.map(({ node }) => node), ...definitions.filter(({ append }) => append)];
  fix.hazard(
    "never-initialised",
    reads.find((read) => showsEnvironment(read) && !(/[a-z]/.test(name) && isSplitAsString(read))),
  );
  // `set -u` stops at an unset `$opts`, and not at `"${opts[@]}"`.
  const mayBeUnset = (node: Node): boolean =>
    fix.model.definitionsAt(name, node).writes.some(({ kind }) => kind === "declare" || kind === "unset");
  const unguarded = uses.map(({ node }) => node).filter((use) => use.operator === "" && mayBeUnset(use));
  fix.hazardAmong("never-initialised", unguarded, (use) => fix.model.mayBeOn("nounset", use) && use);
}

/** The hazards that do not depend on how the string is cut into words. */
export function checkVariable(fix: ArrayFix, kept: KeptString): void {
  fix.needs("Bash syntax");
  checkOwnership(fix, kept.whole);
  // `local opts="$opts -a"` takes this string into another variable of the same name.
  const isOtherVariable = (use: Parameter): boolean =>
    assignmentHolding(use) !== undefined && !kept.definitions.includes(assignmentHolding(use) as Assignment);
  fix.hazardAmong("edited-as-text", usesAs(kept, "own-definition"), isOtherVariable);
  checkEnvironment(fix, kept);
  fix.hazardAmong("used-in-code-string", usesAs(kept, "shell-code"), () => true);
  fix.hazardAmong("edited-as-text", usesAs(kept, "edited"), () => true);
  // `[ -z $x ]` is a test for emptiness only while the value is one word at most.
  const isOneWord = (): boolean =>
    kept.definitions.every((each) => !each.append && !/\S\s+\S|\0/.test(templateOfDefinition(each)));
  fix.hazardAmong(
    "edited-as-text",
    usesAs(kept, "emptiness"),
    (use) => isSplit(use) && !choosesByEmptiness(use) && !isOneWord(),
  );
}

const needsEmptyGuard = (model: Model, use: Parameter): boolean =>
  emptyArrayFails(model, use) && model.valueOf(use).mayBeEmpty();

/** What stands for a use that was split into words. */
export const elementsAt = (model: Model, { arrayName, prefix }: KeptString, use: Parameter): string =>
  prefix + allElements(arrayName, needsEmptyGuard(model, use));

function joinElements(fix: ArrayFix, { arrayName, prefix }: KeptString, use: Parameter): void {
  const name = { start: use.nameStart, end: use.nameStart + use.name.length };
  if (choosesByEmptiness(use)) return void fix.replace(use, `${arrayName}[*]`, name);
  // In `"$mark$cmd"`, the prefix would become part of the name `mark`.
  fix.hazard(
    "edited-as-text",
    prefix !== "" && /\$\w+$/.test(scriptOf(use).text.slice(wordOf(use).start, use.start)) && use,
  );
  const joined = `${prefix}\${${arrayName}[*]${use.operator || (needsEmptyGuard(fix.model, use) ? "-" : "")}}`;
  fix.replace(use, isSplit(use) ? `"${joined}"` : joined);
}

/** Turns `-z "$opts"` into a test of the array's length, if the array is certainly set and has no empty element. */
function countElements(fix: ArrayFix, { arrayName, definitions }: KeptString, use: Parameter): boolean {
  const word = wordOf(use);
  const { text } = scriptOf(use);
  const operator = /-[zn] $/.exec(text.slice(Math.max(0, word.start - 3), word.start))?.[0];
  if (!operator || !conditionOf(word.parent) || use.operator || solePiece(word) !== use) return false;
  const { writes, liveOnEntry, unresolvedSources } = fix.model.definitionsAt(use.name, use);
  const isSet = liveOnEntry.length + unresolvedSources.length === 0 && writes.every(({ kind }) => kind === "assign");
  const hasText = (definition: Assignment): boolean => /^$|[^\s\0"']/.test(templateOfDefinition(definition));
  if (!isSet || !definitions.every(hasText)) return false;
  const count = word.parent?.type === "test" ? `\${#${arrayName}[@]}` : `"\${#${arrayName}[@]}"`;
  fix.replace(word, `${count} ${operator === "-z " ? "-eq" : "-gt"} 0`, { start: word.start - 3, end: word.end });
  return true;
}

/** `local opts` becomes `local -a opts`, where it declares nothing else. */
function markAsArray(fix: ArrayFix, { variable, whole }: KeptString): void {
  for (const { kind, node } of variable === whole && variable.isLocal ? variable.accesses : []) {
    const command = kind === "declare" && node.parent?.type === "simple" ? node.parent : undefined;
    if (command?.words.length === 2 && command.assignments.length === 0) fix.insert(node, node.start - 1, " -a");
  }
}

/** Rewrites each definition, as `read` cuts it into elements, and each use outside `eval`. */
export function rewriteVariable(fix: ArrayFix, kept: KeptString, read: (definition: Assignment) => Elements): void {
  const { definitions } = kept;
  const changes: TextChanges = {};
  for (const definition of definitions) rewriteDefinition(fix, kept, definition, read(definition), changes);
  checkText(fix, kept, changes);
  markAsArray(fix, kept);

  const split = usesAs(kept, ...SPLIT_ROLES);
  const joined = usesAs(kept, "text", "nested", "emptiness");
  const defining = new Set<Node>(definitions);
  const isInDefinition = ({ parent }: Node): boolean =>
    parent !== undefined && (defining.has(parent) || isInDefinition(parent));
  fix.hazard("edited-as-text", [...split, ...joined].find(isInDefinition));
  for (const use of split) fix.replace(use, elementsAt(fix.model, kept, use));
  for (const use of joined) if (!countElements(fix, kept, use)) joinElements(fix, kept, use);
}

const joinsArguments = (definition: Assignment): boolean =>
  templateOfDefinition(definition)
    .split(/\s+/)
    .some((word) => factsOf(word).runsArguments === "joined code");

/** A use that hands the words to something that may join them and read their quotes after all. */
function mayReadQuotes(model: Model, kept: KeptString): Answer {
  const readsCode = (command: Simple): boolean =>
    command.words.some((word) => runsCode(literal(word) ?? "")) ||
    model.functionsRunBy(command).length > 0 ||
    nameRunBy(command) === "";
  return (
    kept.definitions.find(joinsArguments) ??
    usesAs(kept, "items")[0] ??
    usesAs(kept, "arguments").find((use) => readsCode(commandUsing(use)))
  );
}

/** For a string that is only ever split, and never evaluated. The `replaced` uses are split elsewhere, and are not edited. */
export function convertToArray(fix: ArrayFix, string: KeptString, replaced: readonly Node[] = []): void {
  const kept = { ...string, uses: string.uses.filter(({ node }) => !replaced.includes(node)) };
  checkVariable(fix, string);
  fix.hazard(
    "quotes-passed-on",
    kept.definitions.some(hasLiteralQuotes) && (replaced[0] ?? mayReadQuotes(fix.model, kept)),
  );
  const split = [...usesAs(kept, ...SPLIT_ROLES), ...replaced];
  rewriteVariable(fix, kept, (definition) => splitDefinition(fix, definition, split, programOf(kept)));
}
