/** Changes to the body of a loop whose items may now hold blanks. */
import { accessesIn } from "../analysis/accesses.ts";
import { reachingInScope } from "../analysis/flow.ts";
import { nameRunBy } from "../analysis/invocation.ts";
import { separatorsAt } from "../analysis/options.ts";
import type { Project } from "../analysis/project.ts";
import { scopeOf } from "../analysis/scopes.ts";
import { textOf } from "../syntax/script.ts";
import type { List, Node, Parameter, Word } from "../syntax/tree.ts";
import { countBelow, isWithin } from "../syntax/walk.ts";
import { hasBraces, hasPattern, hasTilde, isPlain, isSplit, wordOf } from "../syntax/words.ts";
import { arity } from "../analysis/usage.ts";
import type { Access } from "../analysis/accesses.ts";
import type { Draft } from "./draft.ts";

/** The accesses of a variable in a body's own text. */
export function accessesWithin(body: Node, name: string): Access[] {
  const accesses = accessesIn(scopeOf(body), name);
  const position = ({ node }: Access): number => node.start;
  // A here-document of the last command may lie just past the body.
  return accesses
    .slice(countBelow(accesses, body.start, position), countBelow(accesses, body.end, position) + 20)
    .filter(({ node }) => isWithin(node, body));
}

function isInEscapingBackticks(node: Node): boolean {
  return (
    node.parent !== undefined &&
    ((node.parent.type === "substitution" && node.parent.unescaped !== undefined) || isInEscapingBackticks(node.parent))
  );
}

/** Whether an expansion gives a variable, or the variable cut, recased or edited with no blank or pattern added. */
function givesOneName({ prefix, subscript, operator, operand }: Parameter): boolean {
  const replacesPlainly = operator.startsWith("/") && operand !== undefined && /^[^/]*\/[\w.-]+$/.test(textOf(operand));
  return !prefix && !subscript && (/^[#%^,]*$/.test(operator) || replacesPlainly);
}

/** The unquoted expansions of a loop's variable that give its item, or a name made from it. */
function splitUses(project: Project, body: List, name: string): Parameter[] {
  return accessesWithin(body, name).flatMap(({ node }) => {
    if (node.type !== "parameter" || !givesOneName(node) || !isSplit(node)) return [];
    // Under another `IFS` the name is being taken apart on purpose.
    if (separatorsAt(project, node).unusual) return [];
    const isItem = reachingInScope(project, name, node).writes.every((write) => !isWithin(write.node, body));
    return isItem &&
      wordOf(node).parent?.type !== "parameter" &&
      nameRunBy(wordOf(node).parent) !== "eval" &&
      !isInEscapingBackticks(node)
      ? [node]
      : [];
  });
}

/** Quotes a loop's variable in its body, or names with blanks would stay broken. */
export function quoteLoopVariable(draft: Draft<never>, body: List, name: string): void {
  const uses = splitUses(draft.project, body, name);
  const isWhollyQuotable = (word: Word): boolean =>
    !hasPattern(word) &&
    !hasBraces(word) &&
    !hasTilde(word) &&
    word.parts.every((part) =>
      part.type === "text"
        ? !part.quoted
        : uses.includes(part as Parameter) || (isPlain(part) && arity(draft.project, part) !== "list"),
    );
  for (const word of new Set(uses.map(wordOf))) {
    const quoted = isWhollyQuotable(word) ? [word] : uses.filter((use) => wordOf(use) === word);
    for (const node of quoted) draft.replace(node, `"${textOf(node)}"`);
  }
}
