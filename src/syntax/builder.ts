/** Joins the grammar's shape of a statement with the scanner's tokens, to make our tree. */
import type { Cursor } from "./cursor.ts";
import { shapeOf, type Shape } from "./outline.ts";
import type { Prefix, Token } from "./token.ts";
import type { Arm, Chain, List, Statement } from "./tree.ts";

/** Commands joined by pipes, `&&` and `||`, with what stands before each. */
export const buildJoined = (tokens: Token[], cursor: Cursor): Statement => new Builder(tokens, cursor).joined();

/** A compound command, from its opening keyword to its closing one. */
export const buildCompound = (tokens: Token[], cursor: Cursor): Statement => new Builder(tokens, cursor).compound();

const wrapsPipeline = (prefix: Prefix): boolean => prefix.kind === "!" || prefix.kind === "time";

function wrap(statement: Statement, prefixes: Prefix[]): Statement {
  return prefixes.reduceRight<Statement>((body, { kind, start, name }) => {
    const span = { start, end: body.end, parent: undefined };
    return kind === "function"
      ? { type: kind, ...span, name, body }
      : { type: "modified", ...span, modifier: kind, body };
  }, statement);
}

/** The commands that pipes, `&&` and `||` join, in order. */
function operands(shape: Shape, found: Shape[] = []): Shape[] {
  if (shape.kind !== "list" && shape.kind !== "pipeline") found.push(shape);
  else for (const child of shape.children) operands(child, found);
  return found;
}

function spanOf(items: Statement[]): { start: number; end: number; parent: undefined } {
  return { start: items[0]?.start ?? 0, end: items.at(-1)?.end ?? 0, parent: undefined };
}

class Builder {
  private readonly shape: Shape;

  constructor(
    private readonly tokens: Token[],
    private readonly cursor: Cursor,
  ) {
    const shape = shapeOf(tokens, cursor.deadline);
    if (!shape) cursor.checkTime();
    this.shape = shape ?? this.incomplete(0);
  }

  joined(): Statement {
    const { shape } = this;
    const items: Statement[] = [];
    const operators: Chain["operators"] = [];
    let stages: Shape[] = [];
    for (const operand of operands(shape)) {
      stages.push(operand);
      const joiner = this.tokens[operand.last + 1]?.outline;
      if (joiner === "|") continue;
      items.push(this.pipeline(stages));
      stages = [];
      if (joiner === "&&" || joiner === "||") operators.push(joiner);
    }
    if (operators.length !== items.length - 1) this.incomplete(shape.first);
    return items.length > 1 ? { type: "chain", ...spanOf(items), items, operators } : (items[0] as Statement);
  }

  private pipeline(stages: Shape[]): Statement {
    const items = stages.map((stage) => {
      const { prefixes } = this.token(stage.first);
      const command = this.statement(stage);
      return prefixes
        ? wrap(
            command,
            prefixes.filter((prefix) => !wrapsPipeline(prefix)),
          )
        : command;
    });
    const body: Statement = items.length > 1 ? { type: "pipeline", ...spanOf(items), items } : (items[0] as Statement);
    const { prefixes } = this.token(stages[0]?.first ?? 0);
    return prefixes ? wrap(body, prefixes.filter(wrapsPipeline)) : body;
  }

  private statement({ first }: Shape): Statement {
    return this.token(first).statement ?? this.incomplete(first);
  }

  compound(): Statement {
    const { shape } = this;
    const opener = this.token(shape.first);
    const closer = this.token(shape.last);
    const base = { start: opener.start, end: closer.end, parent: undefined, redirects: closer.redirects ?? [] };
    const head = opener.head;
    if (shape.kind === "case_statement" && head) {
      return { type: "case", ...base, subject: head, arms: shape.children.map((child) => this.arm(child)) };
    }
    const lists = this.sections(shape);
    const body = lists.at(-1) ?? this.incomplete(shape.first);
    switch (shape.kind) {
      case "compound_statement":
        return { type: "group", ...base, body };
      case "subshell":
        return { type: "subshell", ...base, body };
      case "if_statement": {
        const isCondition = (list: List, index: number): boolean => index % 2 === 0 && list !== body;
        const bodies = lists.filter((list, index) => !isCondition(list, index));
        return { type: "if", ...base, conditions: lists.filter(isCondition), bodies };
      }
      case "while_statement":
        return { type: "while", ...base, until: opener.outline === "until", condition: lists[0] ?? body, body };
    }
    if (!head) return this.incomplete(shape.first);
    if (shape.kind === "c_style_for_statement") return { type: "counting-for", ...base, expression: head, body };
    return {
      type: "for",
      ...base,
      select: opener.outline.startsWith("select"),
      variable: head,
      items: opener.words,
      body,
    };
  }

  /** The lists between a compound command's keywords. The grammar lets them be empty; Bash does not. */
  private sections(shape: Shape): List[] {
    const lists: List[] = [];
    let keyword = this.token(shape.first).head ? shape.first + 1 : shape.first;
    let items: Statement[] = [];
    shape.children.forEach((child, index) => {
      if (items.length === 0 && child.first !== keyword + 1) this.incomplete(keyword);
      items.push(this.statement(child));
      const afterTerminator = child.last + 2;
      if (shape.children[index + 1]?.first === afterTerminator) return;
      lists.push(this.list(keyword, afterTerminator, items));
      keyword = afterTerminator;
      items = [];
    });
    if (keyword !== shape.last) this.incomplete(keyword);
    return lists;
  }

  private arm(shape: Shape): Arm {
    const { start, words = [] } = this.token(shape.first);
    const terminator = this.token(shape.last);
    const body = this.list(
      shape.first,
      shape.last,
      shape.children.map((child) => this.statement(child)),
    );
    const fallsThrough = this.cursor.text.slice(terminator.start, terminator.end).endsWith("&");
    return { type: "arm", start, end: terminator.end, parent: undefined, patterns: words, body, fallsThrough };
  }

  private list(opener: number, closer: number, items: Statement[]): List {
    return { type: "list", start: this.token(opener).end, end: this.token(closer).start, parent: undefined, items };
  }

  private token(index: number): Token {
    return this.tokens[index] ?? this.cursor.fail("a statement is incomplete");
  }

  private incomplete(index: number): never {
    return this.cursor.fail("a command is missing", this.token(index).start);
  }
}
