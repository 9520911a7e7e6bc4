/** Builds a compound command from the scanner's tokens, nested as tree-sitter says that they are. */
import { arithmeticOf } from "../arithmetic.ts";
import type { Cursor } from "../lexer/cursor.ts";
import type { Arm, List, Statement } from "../tree.ts";
import { type Nesting, nestingOf } from "./outline.ts";
import type { Token } from "./token.ts";

/** A compound command, from its opening keyword to its closing one. */
export const buildCompound = (tokens: Token[], cursor: Cursor): Statement => new Builder(tokens, cursor).compound();

class Builder {
  private readonly nesting: Nesting;

  constructor(
    private readonly tokens: Token[],
    private readonly cursor: Cursor,
  ) {
    const nesting = nestingOf(tokens, cursor.deadline);
    if (!nesting) cursor.checkTime();
    this.nesting = nesting ?? this.incomplete(0);
  }

  compound(): Statement {
    const { nesting } = this;
    const { start, head, words, outline } = this.token(nesting.first);
    const { end, redirects = [] } = this.token(nesting.last);
    const parent = undefined;
    if (nesting.kind === "case_statement" && head) {
      const arms = nesting.children.map((child) => this.arm(child));
      return { type: "case", start, end, parent, redirects, subject: head, arms };
    }
    const lists = this.sections(nesting);
    const body = lists[lists.length - 1] ?? this.incomplete(nesting.first);
    switch (nesting.kind) {
      case "compound_statement":
        return { type: "group", start, end, parent, redirects, body };
      case "subshell":
        return { type: "subshell", start, end, parent, redirects, body };
      case "if_statement": {
        const isCondition = (list: List, index: number): boolean => index % 2 === 0 && list !== body;
        const conditions = lists.filter(isCondition);
        const bodies = lists.filter((list, index) => !isCondition(list, index));
        return { type: "if", start, end, parent, redirects, conditions, bodies };
      }
      case "while_statement": {
        const condition = lists[0] ?? body;
        return { type: "while", start, end, parent, redirects, until: outline === "until", condition, body };
      }
    }
    if (!head) return this.incomplete(nesting.first);
    if (nesting.kind === "c_style_for_statement")
      return { type: "counting-for", start, end, parent, redirects, ...arithmeticOf(head), body };
    const select = outline.startsWith("select");
    return { type: "for", start, end, parent, redirects, select, variable: head, items: words, body };
  }

  /** The lists between a compound command's keywords. The grammar lets them be empty; Bash does not. */
  private sections(nesting: Nesting): List[] {
    let keyword = this.token(nesting.first).head ? nesting.first + 1 : nesting.first;
    const lists = nesting.children.map(({ first }) => {
      if (first !== keyword + 1) this.incomplete(keyword);
      if (!this.token(first).items) this.incomplete(first);
      return this.list(keyword, (keyword = first + 1));
    });
    if (keyword !== nesting.last) this.incomplete(keyword);
    return lists;
  }

  private arm(nesting: Nesting): Arm {
    const { start, words = [] } = this.token(nesting.first);
    const terminator = this.token(nesting.last);
    const body = this.list(nesting.first, nesting.last);
    const fallsThrough = this.cursor.text.slice(terminator.start, terminator.end).endsWith("&");
    return { type: "arm", start, end: terminator.end, parent: undefined, patterns: words, body, fallsThrough };
  }

  private list(opener: number, closer: number): List {
    const items = this.token(opener + 1).items?.slice() ?? [];
    return { type: "list", start: this.token(opener).end, end: this.token(closer).start, parent: undefined, items };
  }

  private token(index: number): Token {
    return this.tokens[index] ?? this.cursor.fail("a statement is incomplete");
  }

  private incomplete(index: number): never {
    return this.cursor.fail("a command is missing", this.token(index).start);
  }
}
