/** Whether later code looks at the jobs that a process substitution would add to. */
import type { Node, Scope, Statement } from "#syntax";
import { commandsNamed, descendants, isWithin, loopsAround, nameRunBy, scopeOf, sibling, statementOf } from "#syntax";
import { templateOf } from "#words";
import { type Answer } from "../answer.ts";
import { reachableFrom } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { inClosure } from "../sources/source-closure.ts";

/** A `$!` that could see a process started at `at`, because it does not directly follow the job that it is about. */
export function lateJobRead(db: Database, at: Node): Answer {
  const mayRun = (caller: Scope, callee: Scope): boolean => reachableFrom(db, [caller]).has(callee);
  const followsJob = (read: Node): boolean =>
    descendants(scopeOf(read), "modified").some(({ modifier, end }) => modifier === "&" && end <= read.start);
  const isLate = (read: Node): boolean => {
    const [own, other] = [scopeOf(at), scopeOf(read)];
    if (own !== other)
      return other.type !== "function" || !followsJob(read) || mayRun(other, own) || mayRun(own, other);
    return read.start > at.start || loopsAround(read).some((loop) => isWithin(at, loop));
  };
  return lateJobReads(db, at).find(isLate) ?? trapsOnLatestJob(db, at)[0];
}

/** `trap 'kill $!' EXIT` */
const trapsOnLatestJob = inClosure((script) =>
  commandsNamed(script, "trap").filter(({ words }) => words.some((word) => /\$!|\$\{![-:}]/.test(templateOf(word)))),
);

/** `a &`, or an `if` whose every branch ends so. */
function endsInJob(statement: Statement | undefined): boolean {
  if (statement?.type === "modified") return statement.modifier === "&";
  if (statement?.type !== "if" || statement.bodies.length === statement.conditions.length) return false;
  return statement.bodies.every(({ items }) => endsInJob(items.at(-1)));
}

const lateJobReads = inClosure((script): Node[] =>
  (script.expansions.get("!") ?? []).filter((read) => {
    let statement: Statement = statementOf(read);
    while (statement.parent?.type === "chain" && statement.parent.items[0] === statement) statement = statement.parent;
    const previous = sibling(statement, -1);
    if (endsInJob(previous)) return false;
    return !(
      nameRunBy(statement) === "wait" &&
      previous &&
      descendants(previous, "substitution").some(({ style }) => style === "<(")
    );
  }),
);
