/** Cuts the statements that a rewrite changes out of their file, so that they can be read alone. */
import type { Edit } from "#fix";
import { childrenOf, type Node, type Script, type Span } from "#syntax";
import { countBelow } from "#util";
import type { Database } from "../../analysis/db/database.ts";
import { type Splice, SpliceSet } from "../../text/splices.ts";
import { byFile } from "../file-edits.ts";

/** An edit's span, widened to the statements that it touches in the innermost list round it that is not in a word. */
function statementsAround({ root }: Script, { start, end }: Span): Span {
  let span = { start, end };
  for (let node: Node | undefined = root; node;) {
    let near: readonly Node[] = childrenOf(node);
    if (node.type === "list") {
      near = near.slice(
        countBelow(near, start, (item) => item.end),
        countBelow(near, end + 1, (item) => item.start),
      );
      span = { start: Math.min(start, near[0]?.start ?? start), end: Math.max(end, near.at(-1)?.end ?? end) };
    }
    node = near.find((child) => child.start <= start && end <= child.end && child.type !== "word");
  }
  return span;
}

export interface RewrittenStatement {
  script: Script;
  span: Span;
  before: string;
  after: string;
}

/** The text of the statements that some splices change, before and after. */
export function rewrittenStatements(script: Script, splices: readonly Splice[]): RewrittenStatement[] {
  const groups: (Span & { splices: Splice[] })[] = [];
  for (const splice of splices) {
    const group = { ...statementsAround(script, splice), splices: [splice] };
    for (let last = groups.at(-1); last && group.start <= last.end; last = groups.at(-1)) {
      group.start = Math.min(group.start, last.start);
      group.end = Math.max(group.end, last.end);
      group.splices = last.splices.concat(group.splices);
      groups.pop();
    }
    groups.push(group);
  }
  return groups.map(({ start, end, splices: inside }) => {
    const before = script.text.slice(start, end);
    const moved = inside.map((splice) => ({ ...splice, start: splice.start - start, end: splice.end - start }));
    return { script, span: { start, end }, before, after: new SpliceSet(moved).applyTo(before) };
  });
}

/** The same for edits in any files. */
export const statementsEditedBy = (db: Database, edits: readonly Edit[]): RewrittenStatement[] =>
  [...byFile(edits)].flatMap(([path, { splices }]) => rewrittenStatements(db.script(path), splices));
