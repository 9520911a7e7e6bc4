/** Whether later code looks at the jobs that a process substitution would add to. */
import type { Node, Scope, Statement } from "#syntax";
import { descendants, isWithin, loopsAround, nameRunBy, scopeOf, sibling, statementOf } from "#syntax";
import { type Answer } from "../answer.ts";
import { reachableFrom } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { inClosure } from "../sources/source-closure.ts";

/** A `$!` that could see a process started at `at`, because it does not directly follow the job that it is about. */
export function lateJobRead(db: Database, at: Node): Answer {
  const mayRun = (caller: Scope, callee: Scope): boolean => reachableFrom(db, [caller]).has(callee);
  return lateJobReads(db, at).find((read) => {
    const [own, other] = [scopeOf(at), scopeOf(read)];
    if (own !== other) return other.type !== "function" || mayRun(other, own) || mayRun(own, other);
    return read.start > at.start || loopsAround(read).some((loop) => isWithin(at, loop));
  });
}

const lateJobReads = inClosure((script): Node[] =>
  (script.expansions.get("!") ?? []).filter((read) => {
    let statement: Statement = statementOf(read);
    while (statement.parent?.type === "chain" && statement.parent.items[0] === statement) statement = statement.parent;
    const previous = sibling(statement, -1);
    if (previous?.type === "modified") return previous.modifier !== "&";
    return !(
      nameRunBy(statement) === "wait" &&
      previous &&
      descendants(previous, "substitution").some(({ style }) => style === "<(")
    );
  }),
);
