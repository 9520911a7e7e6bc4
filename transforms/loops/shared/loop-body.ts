/** Changes to the body of a loop whose items may now hold blanks. */
import type { FixBuilder } from "#fix";
import { type Access, accessesWithin, factsOf, type Model } from "#model";
import type { Node } from "#syntax";
import {
  isInEscapingBackticks,
  isWithin,
  type List,
  nameRunBy,
  type Parameter,
  type Part,
  scriptOf,
  textOf,
  type Word,
} from "#syntax";
import { distinct, groupBy } from "#util";
import { BLANK_OR_PATTERN, hasBraces, hasTilde, isPlain, isSplit, wordOf } from "#words";

/** Whether an expansion gives a variable, or the variable cut, recased or edited with no blank or pattern added. */
function givesOneName({ prefix, subscript, operator, operand }: Parameter): boolean {
  const replacesPlainly = operator.startsWith("/") && operand !== undefined && /^[^/]*\/[\w.-]+$/.test(textOf(operand));
  return !prefix && !subscript && (/^[#%^,]*$/.test(operator) || replacesPlainly);
}

/** `${name%%[0-9]*}` alone may give no argument, and with quotes it would give one. `${name%.*}` cannot be empty. */
function mayBeCutAway(cut: Parameter, body: List): boolean {
  const operation = cut.operator + (cut.operand ? textOf(cut.operand) : "");
  const loop = body.parent as Node;
  const head = scriptOf(body).text.slice((loop.parent?.type === "pipeline" ? loop.parent : loop).start, body.start);
  // An item of `ls -d */` ends in a slash.
  const keepsSome = /^##?\*\/$/.test(operation)
    ? !/\/["']?[\s)`]/.test(head)
    : /^%%?[./]|^##?\*\.$|^##?\.\/$/.test(operation);
  return wordOf(cut).parts.length === 1 && /^[#%]/.test(operation) && !keepsSome;
}

/** The unquoted expansions of a loop's variable that give its item, or a name made from it. */
function splitUses(model: Model, body: List, name: string): Parameter[] {
  return accessesWithin(body, name).flatMap(({ node }) => {
    if (node.type !== "parameter" || !givesOneName(node) || mayBeCutAway(node, body) || !isSplit(node)) return [];
    // Under another `IFS` the name is being taken apart on purpose.
    if (model.separatorsAt(node).unusual) return [];
    const isItem = model.definitionsInScope(name, node).writes.every((write) => !isWithin(write.node, body));
    return isItem &&
      wordOf(node).parent?.type !== "parameter" &&
      nameRunBy(wordOf(node).parent) !== "eval" &&
      !isInEscapingBackticks(node)
      ? [node]
      : [];
  });
}

/** Whether a part of a word can go inside double quotes with the loop's variable, and mean what it was meant to. */
function isPartOfName(model: Model, part: Part, next: Part | undefined): boolean {
  if (part.type === "text") return !part.quoted;
  if (!isPlain(part)) return false;
  const value = model.valueOf(part);
  const isFolder = next?.type === "text" && next.value.startsWith("/");
  return (
    model.arity(part) !== "list" || (isFolder && !value.constantMatching(BLANK_OR_PATTERN) && !value.mayJoinList())
  );
}

/** How much of a word can be quoted as one piece: all of it, or the folders before its first pattern. */
function quotableEnd(model: Model, word: Word, uses: readonly Node[]): number | undefined {
  if (hasBraces(word) || hasTilde(word)) return undefined;
  for (const [index, part] of word.parts.entries()) {
    if (!uses.includes(part) && !isPartOfName(model, part, word.parts[index + 1])) return undefined;
    const pattern = part.type === "text" ? textOf(part).search(/[*?[]|[+@!]\(/) : -1;
    if (pattern >= 0) return part.start + Math.max(0, textOf(part).lastIndexOf("/", pattern));
  }
  return word.end;
}

/** `$new` in `mv $dir/$name $dir/$new`, where the body makes `new` from the loop's variable. */
function derivedPaths(model: Model, body: List, name: string, uses: readonly Parameter[]): Parameter[] {
  const isDerived = (part: Parameter): boolean => {
    const { writes, liveOnEntry } = model.definitionsInScope(part.name, part);
    const isFromName = ({ node }: Access): boolean => isWithin(node, body) && accessesWithin(node, name).length > 0;
    return (
      liveOnEntry.length === 0 && writes.every(isFromName) && !model.valueOf(part).constantMatching(BLANK_OR_PATTERN)
    );
  };
  return distinct(uses.map((use) => wordOf(use).parent))
    .flatMap((command) => (command?.type === "simple" && factsOf(command).takesFiles ? command.words : []))
    .flatMap(({ parts }) => {
      const [folder, last] = parts.slice(-2);
      const isInFolder = folder?.type === "text" && folder.value.endsWith("/");
      return isInFolder && isPlain(last) && last.name !== name && isDerived(last) ? last : [];
    });
}

/** Quotes a loop's variable in its body, or names with blanks would stay broken. */
export function quoteLoopVariable(fix: FixBuilder<never>, body: List, name: string): void {
  const uses = splitUses(fix.model, body, name);
  for (const [word, own] of groupBy([...uses, ...derivedPaths(fix.model, body, name, uses)], wordOf)) {
    const end = quotableEnd(fix.model, word, own) ?? word.start;
    const spans = own.some((use) => use.end <= end)
      ? [{ start: word.start, end }, ...own.filter((use) => use.end > end)]
      : own;
    for (const span of spans) fix.replace(word, `"${scriptOf(word).text.slice(span.start, span.end)}"`, span);
  }
}
