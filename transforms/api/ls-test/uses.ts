/** What is done with the output or the status of an `ls`. */
import {
  conditionOf,
  isProcessSubstitution,
  isQuoted,
  literal,
  piecesOf,
  type Simple,
  type Statement,
  textOf,
  type Word,
  wordOf,
} from "#api";

type Condition = NonNullable<ReturnType<typeof conditionOf>>;

export interface Use {
  kind: "emptiness" | "count" | "status";
  /** The command that asks only whether there is a match, and whether it succeeds when there is. */
  test?: { command: Statement; holdsOnMatch: boolean };
}

/** The next stage of a pipeline, if it counts lines. */
const COUNTER = /^\s*\|\s*(wc +-l|grep +-c +(['"]?)[.^]\2)\s*($|\|)/;

const HOLDS_IF_ANY_MATCH: Record<string, boolean> = {
  "-gt 0": true,
  "-ne 0": true,
  "-ge 1": true,
  "-eq 0": false,
  "-le 0": false,
  "-lt 1": false,
};

/** The word that is `$(statement)` and nothing else. */
function wordHolding({ parent: body }: Statement): Word | undefined {
  const substitution = body?.type === "list" && body.items.length === 1 ? body.parent : undefined;
  if (substitution?.type !== "substitution" || isProcessSubstitution(substitution)) return undefined;
  const word = wordOf(substitution);
  return piecesOf(word).length === 1 ? word : undefined;
}

/** Whether a condition holds when the word shows a match. Nothing if it asks more than that. */
function holdsOnMatch(condition: Condition | undefined, word: Word, kind: Use["kind"]): boolean | undefined {
  if (condition?.type === "not") {
    const inner = holdsOnMatch(condition.operand, word, kind);
    return inner === undefined ? undefined : !inner;
  }
  if (condition?.type === "unary" && condition.operand === word && kind === "emptiness")
    return { "-n": true, "-z": false }[condition.operator];
  if (condition?.type !== "binary" || condition.left !== word) return undefined;
  const comparison = `${condition.operator} ${literal(condition.right)}`;
  return kind === "count" ? HOLDS_IF_ANY_MATCH[comparison] : { "!= ": true, "= ": false, "== ": false }[comparison];
}

function isOperandOfEmptinessTest(condition: Condition | undefined, word: Word): boolean {
  return condition && "operands" in condition
    ? condition.operands.some((operand) => isOperandOfEmptinessTest(operand, word))
    : holdsOnMatch(condition, word, "emptiness") !== undefined;
}

function testOf(word: Word | undefined, kind: Use["kind"]): Use["test"] {
  const command = word?.parent;
  if (!word || (command?.type !== "test" && command?.type !== "simple")) return undefined;
  // Unquoted, as in `[ -n $(ls *.x) ]`, no match and several matches each give `[` another expression.
  const isOneOperand = command.type === "test" || kind === "count" || piecesOf(word).every(isQuoted);
  const holds = holdsOnMatch(conditionOf(command), word, kind);
  const isBare = command.redirects.length === 0 && command.parent?.type !== "pipeline";
  return holds !== undefined && isOneOperand && isBare ? { command, holdsOnMatch: holds } : undefined;
}

/** Where the status of a failed statement goes. Only what sees it can tell that `ls` fails with 2, and `compgen` with 1. */
export function failureOf(statement: Statement): { runsNext?: Statement; isStatusOf?: Statement } {
  const { parent } = statement;
  if (parent?.type === "modified" && parent.modifier === "!") return {};
  if (parent?.type === "chain") {
    const or = parent.operators.indexOf("||", parent.items.indexOf(statement));
    return or < 0 ? failureOf(parent) : { runsNext: parent.items[or + 1] };
  }
  const owner = parent?.type === "list" && parent.items.at(-1) === statement ? parent.parent : undefined;
  if (owner?.type === "while" && owner.condition === parent)
    return { runsNext: owner.until ? owner.body.items[0] : undefined };
  const next = owner?.type === "if" ? owner.conditions.findIndex((each) => each === parent) + 1 : 0;
  return owner?.type === "if" && next > 0
    ? { runsNext: (owner.conditions[next] ?? owner.bodies[next])?.items[0] }
    : { isStatusOf: statement };
}

export const discardsOutput = ({ descriptor, operator, target }: Simple["redirects"][number]): boolean =>
  /^1?>$|^&>$/.test(descriptor + operator) && literal(target) === "/dev/null";

export function useOf(ls: Simple): Use | undefined {
  const { parent } = ls;
  if (ls.redirects.some(discardsOutput))
    return failureOf(ls).isStatusOf === ls ? undefined : { kind: "status", test: { command: ls, holdsOnMatch: true } };
  if (parent?.type === "pipeline") {
    const rest = textOf(parent).slice(ls.end - parent.start);
    if (parent.items[0] === ls && /^\s*\|\s*grep +-q +(['"]?)\.\1$/.test(rest))
      return { kind: "emptiness", test: { command: parent, holdsOnMatch: true } };
    if (parent.items[0] !== ls || !COUNTER.test(rest)) return undefined;
    return { kind: "count", test: parent.items.length === 2 ? testOf(wordHolding(parent), "count") : undefined };
  }
  const word = wordHolding(ls);
  const isTested = word && isOperandOfEmptinessTest(conditionOf(word.parent), word);
  return isTested ? { kind: "emptiness", test: testOf(word, "emptiness") } : undefined;
}
