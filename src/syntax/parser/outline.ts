/**
 * Asks tree-sitter how compound commands nest. Its grammar misreads many words, here-documents and line ends, so it is
 * shown one construct at a time, as an outline with `x` in place of the commands: `if x ; then x ; fi`.
 */
import { type TreeCursor, withTree } from "./grammar.ts";
import type { Token } from "./token.ts";

/** A node of the grammar, with the indexes of its first and last token. */
export interface Nesting {
  kind: string;
  first: number;
  last: number;
  children: Nesting[];
}

const STRUCTURE = new Set([
  "command",
  "compound_statement",
  "subshell",
  "if_statement",
  "while_statement",
  "for_statement",
  "c_style_for_statement",
  "case_statement",
  "case_item",
]);
const TRANSPARENT = new Set(["elif_clause", "else_clause", "do_group"]);

/** The nesting of one compound command, or nothing if its tokens do not make one. */
export function nestingOf(tokens: readonly Token[], deadline: number): Nesting | undefined {
  const outline = tokens.map((token) => token.outline).join(" ");
  const tokenAt = new Uint32Array(outline.length + 1);
  let offset = 0;
  tokens.forEach((token, index) => tokenAt.fill(index, offset, (offset += token.outline.length + 1)));
  const found = withTree(outline, deadline, (cursor) => nestingsUnder(cursor, tokenAt, []));
  return found?.length === 1 ? found[0] : undefined;
}

function nestingsUnder(cursor: TreeCursor, tokenAt: Uint32Array, found: Nesting[]): Nesting[] {
  if (!cursor.gotoFirstChild()) return found;
  do {
    const kind = cursor.nodeType;
    if (TRANSPARENT.has(kind)) nestingsUnder(cursor, tokenAt, found);
    else if (STRUCTURE.has(kind)) {
      const first = tokenAt[cursor.startIndex] ?? 0;
      const last = tokenAt[cursor.endIndex - 1] ?? 0;
      found.push({ kind, first, last, children: kind === "command" ? [] : nestingsUnder(cursor, tokenAt, []) });
    }
  } while (cursor.gotoNextSibling());
  cursor.gotoParent();
  return found;
}
