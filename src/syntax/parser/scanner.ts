/**
 * Cuts shell text into tokens: whole simple commands, and the keywords and operators between them. As soon as a
 * construct ends, it is built and becomes one token.
 */
import { TEST_HEAD } from "../bats.ts";
import {
  passNewline,
  readCalculation,
  readRedirects,
  readRequiredWord,
  readSimple,
  readTest,
  skipLines,
} from "../lexer/command-reader.ts";
import type { Cursor } from "../lexer/cursor.ts";
import { LIMITS, ReadError } from "../lexer/limits.ts";
import { readBracketed, readWord } from "../lexer/word-reader.ts";
import type { Statement, Word } from "../tree.ts";
import { buildCompound } from "./compound.ts";
import { buildJoined } from "./joined.ts";
import type { Prefix, Token } from "./token.ts";

const KEYWORD =
  /(?:if|then|elif|else|fi|while|until|do|done|for|select|case|esac|function|time|coproc|\{|\}|!|\[\[)(?=[ \t\n;&|()<>]|\\\n|$)/y;
const OPERATOR = /;;&|;;|;&|;|&&|&(?!>)|\|\||\|&|\|/y;
const FUNCTION_HEAD = /(?=([^\s;&|()<>"'`$\\=]+))\1[ \t]*(?<![?*+@!])\([ \t]*\)/y;
const FUNCTION_NAME = /[^\s;&|()<>]+/y;
const EMPTY_PARENTHESES = /[ \t]*\([ \t]*\)/y;
const IN = /in(?=[\s;\\]|$)/y;
const TIME_FLAG = /[ \t]+-p\b/y;
const COPROCESS_NAME = /[ \t]+\w+(?=[ \t]+[{(])/y;

/** A compound command that is being read. */
interface Opened {
  /** The keyword that will close it. */
  closer: string;
  /** Indexes in `tokens`: its own first token, and the first of the enclosing statement. */
  first: number;
  statementStart: number;
  outer: Opened | undefined;
}

export class Scanner {
  private readonly tokens: Token[] = [];
  private prefixes: Prefix[] | undefined;
  private opened: Opened | undefined;
  /** The first token of the statement that is being read. */
  private statementStart = 0;
  private afterCommand = false;
  private expectsPattern = false;
  /** An outermost statement that has just ended. */
  private finished: Statement | undefined;

  constructor(private readonly cursor: Cursor) {}

  /** The next outermost statement, or nothing at the end of the text or at an unmatched `)`. */
  next(): Statement | undefined {
    const { cursor } = this;
    this.finished = undefined;
    while (!this.finished) {
      cursor.skipBlanks();
      const char = cursor.peek();
      if (char === "\n") {
        this.terminate();
        passNewline(cursor);
      } else if (char === "" || (char === ")" && !this.opened)) {
        this.terminate();
        if (this.opened) cursor.fail(`no closing ${this.opened.closer}`, this.tokens[0]?.start);
        if (this.prefixes || this.tokens.length > this.statementStart) cursor.fail("a command is missing");
        break;
      } else this.scanToken();
    }
    return this.finished;
  }

  private scanToken(): void {
    const { cursor } = this;
    const start = cursor.pos;
    const keyword = cursor.look(KEYWORD);
    if (this.expectsPattern && keyword !== "esac") return this.scanPatterns();
    if (keyword) return this.scanKeyword(keyword, start);
    const operator = cursor.take(OPERATOR);
    if (operator) return this.scanOperator(operator, start);
    if (cursor.at(")")) return this.close(")", cursor.pos++);
    if (cursor.at("(")) {
      if (cursor.opensArithmetic(start)) return this.addCommand(readCalculation(cursor));
      return this.open("(", ")", cursor.pos++);
    }
    if (cursor.at("@") && cursor.take(TEST_HEAD)) return this.addPrefix("function", start, "@test");
    const head = cursor.take(FUNCTION_HEAD);
    if (head) this.addPrefix("function", start, head.slice(0, head.indexOf("(")).trim());
    else this.addCommand(readSimple(cursor));
  }

  private scanOperator(operator: string, start: number): void {
    const end = this.cursor.pos;
    const endsArm = operator.length > 1 && operator.startsWith(";");
    if (endsArm ? this.opened?.closer !== "esac" : !this.afterCommand)
      this.cursor.fail(`unexpected ${operator}`, start);
    if (endsArm) {
      this.separate(";;", start, end);
      this.expectsPattern = true;
    } else if (operator === ";" || operator === "&") this.terminate(operator === "&");
    else {
      this.tokens.push({ outline: operator === "|&" ? "|" : operator, start, end });
      this.afterCommand = false;
      const most = LIMITS.joinedCommands;
      if (this.tokens.length - this.statementStart >= 2 * most)
        throw new ReadError("limit", `joins more than ${most} commands in one pipeline or list`, start);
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
        return this.open("case x in", "esac", start, head);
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
        return this.addPrefix(keyword, start, name);
      }
      case "time":
      case "coproc":
      case "!":
        if (keyword !== "!") cursor.take(keyword === "time" ? TIME_FLAG : COPROCESS_NAME);
        return this.addPrefix(keyword, start);
      default:
        if (this.opened?.closer !== (keyword === "do" ? "done" : "fi")) cursor.fail(`unexpected ${keyword}`, start);
        this.separate(keyword, start, cursor.pos);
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
    this.open(counts ? "for ((;;));" : `${keyword} x;`, opener === "do" ? "done" : "done}", start, head, words);
    this.separate("do", cursor.pos, (cursor.pos += opener.length));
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
    this.separate("x)", start, ++cursor.pos).words = words;
    this.expectsPattern = false;
  }

  private addPrefix(kind: Prefix["kind"], start: number, name = ""): void {
    (this.prefixes ??= []).push({ kind, start, name });
  }

  private addCommand(statement: Statement): void {
    this.begin({ outline: "x", start: statement.start, end: statement.end, statement });
    this.afterCommand = true;
  }

  private open(outline: string, closer: string, start: number, head?: Word, words?: Word[]): void {
    this.cursor.enter();
    this.opened = { closer, first: this.tokens.length, statementStart: this.statementStart, outer: this.opened };
    this.begin({ outline, start, end: this.cursor.pos, head, words });
    this.statementStart = this.tokens.length;
  }

  private begin(token: Token): void {
    if (this.afterCommand) this.cursor.fail(`unexpected ${this.cursor.text.charAt(token.start)}`, token.start);
    token.prefixes = this.prefixes;
    this.prefixes = undefined;
    this.tokens.push(token);
  }

  private close(keyword: string, start: number): void {
    const { cursor, tokens } = this;
    const { closer, first, statementStart, outer } = this.opened ?? cursor.fail(`unexpected ${keyword}`, start);
    // `for x in a; { …; }` is a loop whose braces stand for `do` and `done`.
    const closesBracedLoop = closer === "done}" && keyword === "}";
    if (closer !== keyword && !closesBracedLoop) cursor.fail(`unexpected ${keyword}`, start);
    cursor.leave();
    if (keyword === "esac" && !this.expectsPattern) this.separate(";;", start, start);
    this.expectsPattern = false;
    const end = cursor.pos;
    const redirects = readRedirects(cursor);
    this.separate(closesBracedLoop ? "done" : keyword, start, redirects.at(-1)?.end ?? end).redirects = redirects;

    const own = tokens.splice(first);
    const statement = buildCompound(own, cursor);
    tokens.push({ outline: "x", start: statement.start, end: statement.end, statement, prefixes: own[0]?.prefixes });
    this.opened = outer;
    this.statementStart = statementStart;
    this.afterCommand = true;
  }

  /** Adds a keyword or a pattern, which ends any statement before it. */
  private separate(outline: string, start: number, end: number): Token {
    this.terminate();
    if (this.tokens.length > this.statementStart) this.cursor.fail("a command is missing", start);
    return this.addBoundary({ outline, start, end });
  }

  private addBoundary(token: Token): Token {
    this.tokens.push(token);
    this.statementStart = this.tokens.length;
    return token;
  }

  /** Ends the current statement. Consecutive ones share one `x ;` token, so `a; b; c;` has the outline of `a;`. */
  private terminate(inBackground = false): void {
    if (!this.afterCommand) return;
    this.afterCommand = false;
    const { tokens, cursor } = this;
    const body = buildJoined(tokens.splice(this.statementStart));
    const statement: Statement = inBackground
      ? { type: "modified", start: body.start, end: cursor.pos, parent: undefined, modifier: "&", body }
      : body;
    const earlier = tokens.at(-1)?.items;
    if (!this.opened) this.finished = statement;
    else if (earlier) earlier.push(statement);
    else this.addBoundary({ outline: "x ;", start: statement.start, end: statement.end, items: [statement] });
  }
}
