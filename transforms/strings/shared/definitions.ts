/** Writes each definition of a string as an array, and works out whether its text survives. */
import { replaceStatement, SPLIT_VARIABLE_IN_ARRAY } from "#fix";
import { type Access, accessesWithin, type Answer } from "#model";
import {
  type Assignment,
  descendants,
  isInFunction,
  loopsAround,
  nameRunBy,
  type Node,
  runsCommand,
  scopeOf,
  type Simple,
  textOf,
} from "#syntax";
import { allElements, emptyArrayFails } from "../../arrays/shared/whole-lists.ts";
import type { ArrayFix, Element, Elements } from "./elements.ts";
import { innerString, isDeclared, type KeptString } from "./kept-strings.ts";
import { QUOTED_TEXT } from "./string-syntax.ts";
import { stringPieces, templateOfDefinition } from "./string-text.ts";

/** The first definition, if any, after which the array would not stand for the same text. */
export interface TextChanges {
  spacing?: Node;
  quotes?: Node;
  /** The string could be blanks alone, which is not empty, though the array is. */
  emptiness?: Node;
}

function layOut(elements: readonly Element[], own: string, trailingGap: string): string {
  const lineBreak = (gap: string): string | undefined =>
    gap.includes("\n") ? gap.replace(/[ \t]*\\?\n/g, "\n") : undefined;
  const items = elements.map(({ gap, text }, index) => (lineBreak(gap) ?? (index > 0 ? " " : "")) + (text ?? own));
  return `(${items.join("")}${lineBreak(trailingGap) ?? ""})`;
}

/** Whether every value that reaches a definition is empty or ends in a blank. */
function followsBlank(fix: ArrayFix, definition: Assignment): boolean {
  const { writes } = fix.model.definitionsAt(definition.name, definition);
  return writes.every(({ node }) => node.type !== "assignment" || /(^|\s)$/.test(templateOfDefinition(node)));
}

/** In `local a="x y" b=$a`, the `$a` is an outer variable. An array would be assigned in time for it to be the new one. */
function readLaterInCommand(definition: Assignment): Answer {
  return descendants(definition.parent ?? definition, "parameter").find(
    ({ name, start }) => name === definition.name && start > definition.end,
  );
}

/** A second `readonly` only fails for a string. For an array it ends the script. */
function isMadeReadonlyTwice({ model }: ArrayFix, definition: Assignment): boolean {
  if (nameRunBy(definition.parent) !== "readonly") return false;
  const scope = scopeOf(definition);
  return loopsAround(definition).length > 0 || (scope.type === "function" && model.callersOf(scope).length > 1);
}

/** Renames each `local a` and `unset a`. `local a` becomes `local a=()` where an old Bash would show the empty string that it assigns. */
function rewriteDeclarations(fix: ArrayFix, { variable: { name, accesses }, arrayName }: KeptString): void {
  const { model } = fix;
  const reads = model.supports("a bare local as an empty array") ? [] : accesses.filter((access) => access.reads);
  const seen = new Set(reads.flatMap(({ node }) => model.definitionsAt(name, node).writes.map((write) => write.node)));
  for (const { kind, node } of accesses.filter((access) => access.kind === "declare" || access.kind === "unset")) {
    const text = arrayName + (kind === "declare" && seen.has(node) ? "=()" : "");
    if (text !== name) fix.replace(node, text);
  }
}

/** An old Bash makes `readonly a=(…)` local to a function, also one that sources the file, so that takes two steps. */
function writeDefinition(fix: ArrayFix, definition: Assignment, text: string): void {
  const { model } = fix;
  const command = definition.parent as Simple;
  const mayTurnLocal =
    nameRunBy(command) === "readonly" &&
    !model.supports("a global readonly array in a function") &&
    (isInFunction(command) || model.isInLibrary(command));
  const isAlone = command.words.length + command.assignments.length + command.redirects.length === 2;
  if (mayTurnLocal && isAlone && !runsCommand(definition))
    return replaceStatement(fix, command, [text, `readonly ${definition.name}`]);
  if (mayTurnLocal) fix.needs("a global readonly array in a function");
  fix.replace(definition, text);
}

/** `splitting` are the elements with an expansion that is not quoted. */
function checkStyle(fix: ArrayFix, kept: KeptString, definition: Assignment, splitting: readonly string[]): void {
  // Such a string becomes an array too, and its own rewrite then quotes this use of it.
  const inner = stringPieces(definition).filter((piece) => innerString(fix.model, kept, piece));
  const isLeftBare = (text: string): boolean => !inner.map(textOf).includes(text) && !/^\$\{\w+\[@\]\+/.test(text);
  if (inner.length > 0) fix.allowsWarning(SPLIT_VARIABLE_IN_ARRAY);
  fix.wordy("The array would still hold an unquoted expansion.", splitting.some(isLeftBare));
  fix.wordy("The array would start with `eval`.", /^\s*eval\s/.test(templateOfDefinition(definition)));
}

export function rewriteDefinition(
  fix: ArrayFix,
  kept: KeptString,
  definition: Assignment,
  read: Elements,
  changes: TextChanges,
): void {
  const { model } = fix;
  const { name, append } = definition;
  const { arrayName } = kept;
  const { trailingGap } = read;
  const earlier = (): boolean => model.variableValue(name, definition).mayBeEmpty();
  const elements: Element[] = append
    ? [{ gap: "", text: undefined, optional: earlier() }, ...read.elements]
    : read.elements;

  const runsOn = elements.some(({ gap }, index) => index > 0 && gap === "");
  fix.hazard("continues-last-word", runsOn && !followsBlank(fix, definition) && definition);
  const splitting = elements.flatMap(({ text }) =>
    /[$`]/.test(text?.replace(QUOTED_TEXT, "") ?? "") ? (text ?? []) : [],
  );
  fix.hazard("ifs-changed", splitting.length > 0 && model.changedIfs(definition));
  checkStyle(fix, kept, definition, splitting);
  const hasPlainGaps =
    trailingGap === "" && elements.every(({ gap }, index) => gap.replaceAll("\\\n", "") === (index > 0 ? " " : ""));
  if (read.change === "quotes") changes.quotes ??= definition;
  if (read.change || !hasPlainGaps || (elements.length > 1 && elements.some(({ optional }) => optional)))
    changes.spacing ??= definition;
  if (elements.every(({ optional }) => optional) && (elements.length > 1 || !hasPlainGaps || read.change))
    changes.emptiness ??= definition;

  const { writes, liveOnEntry } = model.definitionsAt(name, definition);
  const buildsOn = elements.some(({ text }) => text === undefined);
  // With nothing but the environment to build on, the old value is still a string.
  const buildsOnString = buildsOn && liveOnEntry.length > 0 && writes.length === 0;
  const isAppend =
    buildsOn &&
    !buildsOnString &&
    !isDeclared(definition) &&
    elements.findLastIndex(({ text }) => text === undefined) === 0;
  fix.hazard("tangled-definition", buildsOn && isDeclared(definition) && kept.variable.isLocal && append && definition);
  const isOuter = ({ node }: Access): boolean => !kept.uses.some((use) => use.node === node);
  fix.hazard("tangled-definition", accessesWithin(definition.value, name).find(isOuter)?.node);
  const inherited = model.mayBeOn("nounset", definition) ? `\${${name}-}` : `$${name}`;
  const own = buildsOnString ? inherited : allElements(arrayName, emptyArrayFails(model, definition) && earlier());
  fix.hazard("tangled-definition", isDeclared(definition) && readLaterInCommand(definition));
  fix.hazard("written-as-text", isMadeReadonlyTwice(fix, definition) && definition);
  if (definition === kept.definitions[0]) rewriteDeclarations(fix, kept);
  writeDefinition(
    fix,
    definition,
    isAppend
      ? `${arrayName}+=${layOut(elements.slice(1), own, trailingGap)}`
      : `${arrayName}=${layOut(elements, own, trailingGap)}`,
  );
}
