/** Puts new statements into a script so that they run when the old one did, and look as if they belong. */
import type { Script } from "#syntax";
import { type List, type Node, scriptOf, sibling, type Simple, type Span, type Statement, textOf } from "#syntax";
import { groupBy } from "#util";

/** The part of a fix that these need. */
interface Editor<Edit = unknown> {
  replace(node: Node, text: string, span?: Span): Edit;
  insert(node: Node, offset: number, text: string): Edit;
}

/** The blanks before a node, if nothing else precedes it on its line. */
export function indentOf(node: Node): string | undefined {
  const { text } = scriptOf(node);
  let start = node.start;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  const isFirst = start === 0 || (text[start - 1] === "\n" && text[start - 2] !== "\\");
  return isFirst ? text.slice(start, node.start) : undefined;
}

/** One level of indentation, as a script writes it. */
export const indentStepOf = ({ text }: Script): string => /^(\t| {2,4})(?=[^\s#])/m.exec(text)?.[0] ?? "  ";

/** The text to put between a new statement and this one: a newline and the indentation, or `; `. */
export function separatorBefore(statement: Statement): string {
  // In `{ first`, with more lines below, those give the indentation.
  const next =
    statement.parent?.parent?.type === "group" && !sibling(statement, -1) ? sibling(statement, 1) : undefined;
  const indent = indentOf(statement) ?? (next && statement.parent?.type === "list" ? indentOf(next) : undefined);
  return indent === undefined ? "; " : `\n${indent}`;
}

/** Replaces a statement by several, in braces wherever only one may stand. */
export function replaceStatement(fix: Editor, statement: Statement, statements: readonly string[]): void {
  if (statements.length === 1 || statement.parent?.type === "list")
    fix.replace(statement, statements.join(separatorBefore(statement)));
  else fix.replace(statement, `{ ${statements.join("; ")}; }`);
}

/** The largest statement that begins by running `statement`, exactly once. */
export function outermostStarting(statement: Statement): Statement {
  const parent = statement.parent;
  if ((parent?.type === "chain" || parent?.type === "pipeline") && parent.items[0] === statement)
    return outermostStarting(parent);
  if (parent?.type === "modified" && parent.modifier !== "coproc") return outermostStarting(parent);
  const owner = parent?.type === "list" && parent.items[0] === statement ? parent.parent : undefined;
  return owner?.type === "if" && owner.conditions[0] === parent && owner.parent?.type === "list" ? owner : statement;
}

/** Makes `text` run just before a statement. Gives the edits, which other findings in the statement may share. */
export function insertBefore<Edit>(fix: Editor<Edit>, statement: Statement, text: string): Edit[] {
  const anchor = outermostStarting(statement);
  if (anchor.parent?.type === "list") return [fix.insert(anchor, anchor.start, text + separatorBefore(anchor))];
  return [fix.insert(anchor, anchor.start, `{ ${text}; `), fix.insert(anchor, anchor.end, "; }")];
}

/** Makes statements the first in a body, above any comment that belongs to its old first statement. */
export function prepend(fix: Editor, body: List, statements: readonly string[]): void {
  const [first] = body.items;
  if (!first || statements.length === 0) return;
  const indent = indentOf(first);
  if (indent === undefined) fix.insert(body, first.start, `${statements.join("; ")}; `);
  else
    fix.insert(
      body,
      scriptOf(body).text.indexOf("\n", body.start) + 1,
      statements.map((text) => `${indent}${text}\n`).join(""),
    );
}

/** Deletes a statement of a list, with its line if it has the line to itself. */
export function removeStatement(fix: Editor, statement: Statement): void {
  const { text } = scriptOf(statement);
  const indent = indentOf(statement);
  const [trailer = ""] = /^[ \t]*;?[ \t]*\n?/.exec(text.slice(statement.end, statement.end + 200)) ?? [];
  const takesLine = indent !== undefined && trailer.endsWith("\n");
  const end = statement.end + (takesLine ? trailer : trailer.replace("\n", "")).length;
  fix.replace(statement, "", { start: statement.start - (takesLine ? indent.length : 0), end });
}

/** Takes names or assignments out of their commands. A command that has none left goes, unless its list would be empty. */
export function removeDeclared(fix: Editor, nodes: readonly Node[]): void {
  const gone = new Set<Statement>();
  for (const [command, removed] of groupBy(nodes, ({ parent }) => parent as Simple)) {
    const [keyword, ...words] = command.words;
    const operands = [...command.assignments, ...words.filter((word) => !textOf(word).startsWith("-"))];
    if (!keyword || operands.every((operand) => removed.includes(operand))) {
      const others = command.parent?.type === "list" ? command.parent.items.filter((item) => item !== command) : [];
      if (others.every((item) => gone.has(item))) continue;
      gone.add(command);
      removeStatement(fix, command);
      continue;
    }
    // This edit changes nothing. It makes two findings on one command overlap: together they could leave a bare `local`.
    fix.replace(keyword, textOf(keyword));
    for (const node of removed) fix.replace(node, "", { start: node.start - 1, end: node.end });
  }
}
