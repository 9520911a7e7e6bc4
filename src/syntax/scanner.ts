/**
 * Cuts shell text into tokens: whole simple commands, and the keywords and operators between them. As soon as a
 * construct ends, it is built and becomes one token.
 */
import {
  passNewline,
  readCalculation,
  readRedirects,
  readRequiredWord,
  readSimple,
  readTest,
  skipLines,
} from "./command-reader.ts";
import { buildCompound, buildJoined } from "./builder.ts";
import type { Cursor } from "./cursor.ts";
import { LIMITS, ReadError } from "./limits.ts";
import type { Prefix, Token } from "./token.ts";
import type { Statement, Word } from "./tree.ts";
import { readBracketed, readWord } from "./word-reader.ts";

const KEYWORD =
  /(?:if|then|elif|else|fi|while|until|do|done|for|select|case|esac|function|time|coproc|\{|\}|!|\[\[)(?=[ \t\n;&|()<>]|\\\n|$)/y;
const OPERATOR = /;;&|;;|;&|;|&&|&(?!>)|\|\||\|&|\|/y;
const FUNCTION_HEAD = /(?=([^\s;&|()<>"'`$\\=]+))\1[ \t]*(?<![?*+@!])\([ \t]*\)/y;
const FUNCTION_NAME = /[^\s;&|()<>]+/y;
const EMPTY_PARENTHESES = /[ \t]*\([ \t]*\)/y;
const IN = /in(?=[\s;\\]|$)/y;
const TIME_FLAG = /[ \t]+-p\b/y;
const COPROCESS_NAME = /[ \t]+\w+(?=[ \t]+[{(])/y;

const TERMINATOR: Token = { outline: ";", start: 0, end: 0 };

export class Scanner {
  private readonly tokens: Token[] = [];
  private prefixes: Prefix[] = [];
  /** For each open compound command: the keyword that will close it, its first token, and the statement round it. */
  private readonly opened: { closer: string; first: number; statementStart: number }[] = [];
  /** The first token of the statement that is being read. */
  private statementStart = 0;
  private afterCommand = false;
  private expectsPattern = false;

  constructor(private readonly cursor: Cursor) {}

  /** The next outermost statement, or nothing at the end of the text or at an unmatched `)`. */
  next(): Statement | undefined {
    const { cursor, tokens, opened } = this;
    while (opened.length > 0 || tokens[1]?.outline !== ";") {
      cursor.skipBlanks();
      const char = cursor.peek();
      if (char === "\n") {
        this.terminate();
        passNewline(cursor);
      } else if (char === "" || (char === ")" && opened.length === 0)) {
        this.terminate();
        if (this.closer) cursor.fail(`no closing ${this.closer}`, tokens[0]?.start);
        if (this.prefixes.length > 0 || tokens.length > this.statementStart) cursor.fail("a command is missing");
        break;
      } else this.scanToken();
    }
    const statement = tokens[0]?.statement;
    tokens.length = this.statementStart = 0;
    return statement;
  }

  private get closer(): string | undefined {
    return this.opened.at(-1)?.closer;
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
    const endsArm = operator.length > 1 && operator.startsWith(";");
    if (endsArm ? this.closer !== "esac" : !this.afterCommand) this.cursor.fail(`unexpected ${operator}`, start);
    if (endsArm) {
      this.separate({ outline: ";;", start, end });
      this.expectsPattern = true;
    } else if (operator === ";" || operator === "&") this.terminate(operator === "&");
    else {
      this.tokens.push({ outline: operator === "|&" ? "|" : operator, start, end });
      this.afterCommand = false;
      if (this.tokens.length - this.statementStart > 2 * LIMITS.joinedCommands) {
        throw new ReadError(
          "limit",
          `joins more than ${LIMITS.joinedCommands} commands in one pipeline or list`,
          start,
        );
      }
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
        if (this.closer !== (keyword === "do" ? "done" : "fi")) cursor.fail(`unexpected ${keyword}`, start);
        this.separate({ outline: keyword, start, end: cursor.pos });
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
    this.separate({ outline: "do", start: cursor.pos, end: (cursor.pos += opener.length) });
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
    this.separate({ outline: "x)", start, end: ++cursor.pos, words });
    this.expectsPattern = false;
  }

  private addCommand(statement: Statement): void {
    this.begin({ outline: "x", start: statement.start, end: statement.end, statement });
    this.afterCommand = true;
  }

  private open(outline: string, closer: string, start: number, details?: Pick<Token, "head" | "words">): void {
    this.cursor.enter();
    this.opened.push({ closer, first: this.tokens.length, statementStart: this.statementStart });
    this.begin({ outline, start, end: this.cursor.pos, ...details });
    this.statementStart = this.tokens.length;
  }

  private begin(token: Token): void {
    if (this.afterCommand) this.cursor.fail(`unexpected ${this.cursor.text.charAt(token.start)}`, token.start);
    if (this.prefixes.length > 0) token.prefixes = this.prefixes.splice(0);
    this.tokens.push(token);
  }

  private close(keyword: string, start: number): void {
    const { cursor, tokens } = this;
    const { closer, first, statementStart } = this.opened.pop() ?? cursor.fail(`unexpected ${keyword}`, start);
    // `for x in a; { …; }` is a loop whose braces stand for `do` and `done`.
    const closesBracedLoop = closer === "done}" && keyword === "}";
    if (closer !== keyword && !closesBracedLoop) cursor.fail(`unexpected ${keyword}`, start);
    cursor.leave();
    if (keyword === "esac" && !this.expectsPattern) this.separate({ outline: ";;", start, end: start });
    this.expectsPattern = false;
    const end = cursor.pos;
    const redirects = readRedirects(cursor);
    this.separate({
      outline: closesBracedLoop ? "done" : keyword,
      start,
      end: redirects.at(-1)?.end ?? end,
      redirects,
    });

    const prefixes = tokens[first]?.prefixes;
    const statement = buildCompound(tokens.splice(first), cursor);
    tokens.push({ outline: "x", start: statement.start, end: statement.end, statement, prefixes });
    this.statementStart = statementStart;
    this.afterCommand = true;
  }

  /** Adds a keyword or a pattern, which ends any statement before it. */
  private separate(token: Token): void {
    this.terminate();
    if (this.tokens.length > this.statementStart) this.cursor.fail("a command is missing", token.start);
    this.statementStart = this.tokens.push(token);
  }

  private terminate(inBackground = false): void {
    if (!this.afterCommand) return;
    const { tokens, cursor } = this;
    if (inBackground || tokens.length - this.statementStart > 1 || tokens.at(-1)?.prefixes) {
      const body = buildJoined(tokens.splice(this.statementStart), cursor);
      const statement: Statement = inBackground
        ? { type: "modified", start: body.start, end: cursor.pos, parent: undefined, modifier: "&", body }
        : body;
      tokens.push({ outline: "x", start: statement.start, end: statement.end, statement });
    }
    this.statementStart = tokens.push(TERMINATOR);
    this.afterCommand = false;
  }
}
