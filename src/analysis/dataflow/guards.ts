/** What tests have shown about a variable by the time a place is reached. */
import type { List, Node, Parameter, Statement, Word } from "#syntax";
import {
  conditionOf,
  dominates,
  FILE_TEST,
  isWithin,
  nameRunBy,
  operatorTesting,
  outcomeShowing,
  primaryOf,
  scopeOf,
  statementOf,
  trackedName,
} from "#syntax";
import { countBelow } from "#util";
import { isPlain, isQuoted, wordOf } from "#words";
import { accessesIn } from "../bindings/accesses.ts";
import { endsShell } from "../calls/exits.ts";
import type { Database } from "../db/database.ts";
import { writeBetween } from "./flow.ts";

/** Whether control never passes on to the next statement. */
function leaves(db: Database, node: Node): boolean {
  const last = node.type === "group" ? node.body : node.type === "list" ? node.items.at(-1) : undefined;
  if (last) return leaves(db, last);
  return ["return", "continue", "break"].includes(nameRunBy(node)) || endsShell(db, node);
}

/** Whether `at` is reached only after `statement` has succeeded, or only after it has failed. */
function isOutcomeKnown(db: Database, statement: Statement, succeeded: boolean, at: Node): boolean {
  const parent = statement.parent;
  if (parent?.type === "modified") return parent.modifier === "!" && isOutcomeKnown(db, parent, !succeeded, at);
  if (parent?.type === "chain") {
    const turn = parent.operators.indexOf(succeeded ? "||" : "&&");
    const run = turn < 0 ? parent.items : parent.items.slice(0, turn + 1);
    if (!run.includes(statement)) return false;
    if (run.slice(run.indexOf(statement) + 1).some((item) => isWithin(at, item))) return true;
    if (turn < 0) return isOutcomeKnown(db, parent, succeeded, at);
    return (
      turn === parent.operators.length - 1 && leaves(db, parent.items[turn + 1] as Statement) && dominates(parent, at)
    );
  }
  const owner = parent?.type === "list" && parent.items.at(-1) === statement ? parent.parent : undefined;
  if (owner?.type === "while")
    return owner.condition === parent && succeeded !== owner.until && isWithin(at, owner.body);
  const index = owner?.type === "if" ? owner.conditions.indexOf(parent as List) : -1;
  if (owner?.type !== "if" || index < 0) return false;
  const onSuccess = owner.bodies.slice(index, index + 1);
  const onFailure = owner.bodies.slice(index + 1);
  if ((succeeded ? onSuccess : onFailure).some((body) => isWithin(at, body))) return true;
  const others = succeeded ? onFailure : onSuccess;
  const coversTheRest = index === 0 && (!succeeded || owner.bodies.length > owner.conditions.length);
  return coversTheRest && others.every((body) => leaves(db, body)) && dominates(owner, at);
}

function showsNonEmpty(db: Database, parameter: Parameter, at: Node): boolean {
  if (parameter.operator === ":?")
    return parameter.prefix === "" && dominates(statementOf(parameter), at) && statementOf(parameter).type === "simple";
  const isWhole = isPlain(parameter) || (/^:?-$/.test(parameter.operator) && !parameter.operand);
  const operator = (isWhole && operatorTesting(parameter)) || "";
  const word = wordOf(parameter);
  // `[ -n $x ]` is true for an empty value.
  if (word.parent?.type !== "test" && !isQuoted(parameter) && operator !== "-z") return false;
  if (operator !== "-z" && operator !== "-n" && !FILE_TEST.test(operator)) return false;
  return isTestKnown(db, word, operator !== "-z", at);
}

/** Whether `at` is reached only if the test that a word is an operand of has come out as `holds`. */
export function isTestKnown(db: Database, operand: Word, holds: boolean, at: Node): boolean {
  const [condition, primary] = [conditionOf(operand.parent), primaryOf(operand)];
  const outcome = condition && primary && outcomeShowing(condition, primary, holds);
  return outcome !== undefined && isOutcomeKnown(db, operand.parent as Statement, outcome, at);
}

export const NEAREST_READS = 40;

export function isGuardedNonEmpty(db: Database, name: string, at: Node): boolean {
  const accesses = accessesIn(scopeOf(at), name);
  const count = countBelow(accesses, at.start, ({ node }) => node.start);
  return accesses
    .slice(Math.max(0, count - NEAREST_READS), count)
    .some(
      ({ node }) =>
        node.type === "parameter" &&
        showsNonEmpty(db, node, at) &&
        !writeBetween(db, trackedName(name), node, at, true),
    );
}
