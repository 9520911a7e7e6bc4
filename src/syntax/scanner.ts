/** Cuts shell text into tokens: whole simple commands, and the keywords and operators between them. */
import {
  passNewline,
  readCalculation,
  readRedirects,
  readRequiredWord,
  readSimple,
  readTest,
  skipLines,
} from "./command-reader.ts";
import type { Cursor } from "./cursor.ts";
import { LIMITS, ReadError } from "./limits.ts";
import type { Command, Redirect, Span, Word } from "./tree.ts";
import { readBracketed, readWord } from "./word-reader.ts";

/** What stands before a command and wraps it. The grammar misreads most of these, so it never sees them. */
export interface Prefix {
  kind: "!" | "time" | "coproc" | "function";
  start: number;
  name: string;
}

export interface Token extends Span {
  /** The token as the grammar is shown it: every word is `x`. */
  outline: string;
  prefixes?: Prefix[];
  command?: Command;
  /** A loop's variable, a `case` subject, or the expression of `for ((…))`. */
  head?: Word;
  /** A loop's items, or an arm's patterns. */
  words?: Word[];
  /** On a closing keyword. */
  redirects?: Redirect[];
}

const KEYWORD =
  /(?:if|then|elif|else|fi|while|until|do|done|for|select|case|esac|function|time|coproc|\{|\}|!|\[\[)(?=[ \t\n;&|()<>]|\\\n|$)/y;
const OPERATOR = /;;&|;;|;&|;|&&|&(?!>)|\|\||\|&|\|/y;
const FUNCTION_HEAD = /[^\s;&|()<>"'`$\\=]+(?<![?*+@!])[ \t]*\([ \t]*\)|[^\s;&|()<>"'`$\\=]+[ \t]+\([ \t]*\)/y;
const FUNCTION_NAME = /[^\s;&|()<>]+/y;
const EMPTY_PARENTHESES = /[ \t]*\([ \t]*\)/y;
const IN = /in(?=[\s;\\]|$)/y;
const TIME_FLAG = /[ \t]+-p\b/y;
const COPROCESS_NAME = /[ \t]+\w+(?=[ \t]+[{(])/y;

export class Scanner {
  private tokens: Token[] = [];
  private prefixes: Prefix[] = [];
  /** For each open compound command, the keyword that will close it. */
  private readonly closers: string[] = [];
  private afterCommand = false;
  private expectsPattern = false;
  private joined = 0;

  constructor(private readonly cursor: Cursor) {}

  /** The tokens of the next outermost statement, or none at the end of the text or at an unmatched `)`. */
  next(): Token[] {
    const { cursor } = this;
    this.tokens = [];
    for (;;) {
      cursor.skipBlanks();
      const char = cursor.peek();
      if (char === "\n") {
        this.terminate();
        passNewline(cursor);
      } else if (char === "" || (char === ")" && this.closers.length === 0)) {
        this.terminate();
        const closer = this.closers.at(-1);
        if (closer) cursor.fail(`no closing ${closer}`, this.tokens[0]?.start);
        if (this.prefixes.length > 0) cursor.fail("a command is missing");
        return this.tokens;
      } else this.scanToken();
      const last = this.tokens[this.tokens.length - 1]?.outline;
      if (this.closers.length === 0 && (last === ";" || last === "&")) return this.tokens;
    }
  }

  private scanToken(): void {
    const { cursor } = this;
    const start = cursor.pos;
    const keyword = cursor.look(KEYWORD);
    if (this.expectsPattern && keyword !== "esac") return this.scanPatterns();
    const operator = cursor.take(OPERATOR);
    if (operator) return this.scanOperator(operator, start);
    if (keyword) return this.scanKeyword(keyword, start);
    if (cursor.at(")")) return this.close(")", cursor.pos++);
    if (cursor.opensArithmetic(start)) return this.addCommand(readCalculation(cursor));
    if (cursor.at("(")) return this.open("(", ")", cursor.pos++);
    const head = cursor.take(FUNCTION_HEAD);
    if (head) this.prefixes.push({ kind: "function", start, name: head.slice(0, head.indexOf("(")).trim() });
    else this.addCommand(readSimple(cursor));
  }

  private scanOperator(operator: string, start: number): void {
    const end = this.cursor.pos;
    if (operator.length > 1 && operator.startsWith(";")) {
      if (this.closers.at(-1) !== "esac") this.cursor.fail(`unexpected ${operator}`, start);
      this.expectsPattern = true;
      this.tokens.push({ outline: ";;", start, end });
    } else {
      if (!this.afterCommand) this.cursor.fail(`unexpected ${operator}`, start);
      this.tokens.push({ outline: operator === "|&" ? "|" : operator, start, end });
    }
    this.afterCommand = false;
    this.joined = operator === "&" || operator.startsWith(";") ? 0 : this.joined + 1;
    if (this.joined > LIMITS.joinedCommands) {
      throw new ReadError("limit", `joins more than ${LIMITS.joinedCommands} commands in one pipeline or list`, start);
    }
  }

  private scanKeyword(keyword: string, start: number): void {
    const { cursor } = this;
    if (keyword === "[[") return this.addCommand(readTest(cursor));
    cursor.pos += keyword.length;
    switch (keyword) {
      case "if":
        return this.open(keyword, "fi", start);
      case "while":
      case "until":
        return this.open(keyword, "done", start);
      case "{":
        return this.open(keyword, "}", start);
      case "for":
      case "select":
        return this.scanLoopHead(keyword, start);
      case "case": {
        const head = readRequiredWord(cursor);
        skipLines(cursor);
        if (!cursor.take(IN)) cursor.fail("no `in` after `case`");
        this.expectsPattern = true;
        return this.open("case x in", "esac", start, { head });
      }
      case "fi":
      case "done":
      case "esac":
      case "}":
        return this.close(keyword, start);
      case "function": {
        cursor.skipBlanks();
        const name = cursor.take(FUNCTION_NAME) ?? cursor.fail("a function has no name");
        cursor.take(EMPTY_PARENTHESES);
        return void this.prefixes.push({ kind: keyword, start, name });
      }
      case "time":
      case "coproc":
      case "!":
        if (keyword !== "!") cursor.take(keyword === "time" ? TIME_FLAG : COPROCESS_NAME);
        return void this.prefixes.push({ kind: keyword, start, name: "" });
      default:
        if (this.closers.at(-1) !== (keyword === "do" ? "done" : "fi")) cursor.fail(`unexpected ${keyword}`, start);
        this.terminate();
        this.tokens.push({ outline: keyword, start, end: cursor.pos });
    }
  }

  private scanLoopHead(keyword: string, start: number): void {
    const { cursor } = this;
    cursor.skipBlanks();
    const counts = cursor.at("((");
    const head = counts ? readBracketed(cursor, "))") : readRequiredWord(cursor);
    let words: Word[] | undefined;
    skipLines(cursor);
    if (!counts && cursor.take(IN)) {
      words = [];
      for (cursor.skipBlanks(); ; cursor.skipBlanks()) {
        const word = readWord(cursor);
        if (word.end === word.start) break;
        words.push(word);
      }
    }
    if (cursor.at(";")) cursor.pos++;
    skipLines(cursor);
    const opener = cursor.look(KEYWORD) ?? "";
    if (opener !== "do" && opener !== "{") cursor.fail(`no \`do\` after \`${keyword}\``);
    this.open(counts ? "for ((;;));" : `${keyword} x;`, opener === "do" ? "done" : "done}", start, { head, words });
    this.tokens.push({ outline: "do", start: cursor.pos, end: (cursor.pos += opener.length) });
  }

  private scanPatterns(): void {
    const { cursor } = this;
    const start = cursor.pos;
    if (cursor.at("(")) cursor.pos++;
    const words = [readRequiredWord(cursor)];
    for (cursor.skipBlanks(); cursor.at("|"); cursor.skipBlanks()) {
      cursor.pos++;
      words.push(readRequiredWord(cursor));
    }
    if (!cursor.at(")")) cursor.fail("no ) after a case pattern");
    this.tokens.push({ outline: "x)", start, end: ++cursor.pos, words });
    this.expectsPattern = false;
  }

  private addCommand(command: Command): void {
    this.begin({ outline: "x", start: command.start, end: command.end, command });
    this.afterCommand = true;
  }

  private open(outline: string, closer: string, start: number, details?: Pick<Token, "head" | "words">): void {
    this.cursor.enter();
    this.closers.push(closer);
    this.begin({ outline, start, end: this.cursor.pos, ...details });
  }

  private begin(token: Token): void {
    if (this.afterCommand)
      this.cursor.fail(`unexpected ${this.cursor.text.slice(token.start, token.start + 1)}`, token.start);
    if (this.prefixes.length > 0) token.prefixes = this.prefixes.splice(0);
    this.tokens.push(token);
  }

  private close(keyword: string, start: number): void {
    const { cursor } = this;
    const expected = this.closers.pop();
    // `for x in a; { …; }` is a loop whose braces stand for `do` and `done`.
    const closesBracedLoop = expected === "done}" && keyword === "}";
    if (expected !== keyword && !closesBracedLoop) cursor.fail(`unexpected ${keyword}`, start);
    cursor.leave();
    if (keyword === "esac" && this.tokens.at(-1)?.outline !== ";;" && !this.expectsPattern) {
      this.afterCommand = false;
      this.tokens.push({ outline: ";;", start, end: start });
    }
    this.terminate();
    this.expectsPattern = false;
    const end = cursor.pos;
    const redirects = readRedirects(cursor);
    this.tokens.push({
      outline: closesBracedLoop ? "done" : keyword,
      start,
      end: redirects.at(-1)?.end ?? end,
      redirects,
    });
    this.afterCommand = true;
  }

  private terminate(): void {
    if (!this.afterCommand) return;
    this.tokens.push({ outline: ";", start: this.cursor.pos, end: this.cursor.pos });
    this.afterCommand = false;
    this.joined = 0;
  }
}
