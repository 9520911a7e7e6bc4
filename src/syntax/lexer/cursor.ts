import type { Span } from "../../text/span.ts";
import type { List, Redirect, Writable } from "../tree.ts";
import { LIMITS, parseDeadline, ReadError } from "./limits.ts";

/** A position in shell text, shared by the word reader and the statement scanner. */
export class Cursor {
  pos = 0;
  readonly comments: Span[] = [];
  /** Here-documents whose bodies start after the next newline. */
  pendingDocuments: Writable<Redirect>[] = [];

  constructor(
    readonly text: string,
    /** Reads the statements of a substitution. Passed in, as words and statements contain each other. */
    readonly readStatements: (cursor: Cursor, closer: ")" | "") => List,
    private depth = 0,
    readonly deadline = parseDeadline(),
  ) {}

  /** A cursor over other text, such as the inside of backticks, that shares this one's limits. */
  over(text: string): Cursor {
    return new Cursor(text, this.readStatements, this.depth + 1, this.deadline);
  }

  peek(ahead = 0): string {
    return this.text.charAt(this.pos + ahead);
  }

  at(expected: string): boolean {
    return this.text.startsWith(expected, this.pos);
  }

  /** What a sticky pattern matches here, without moving. */
  look(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.pos;
    return pattern.test(this.text) ? this.text.slice(this.pos, pattern.lastIndex) : undefined;
  }

  take(pattern: RegExp): string | undefined {
    const match = this.look(pattern);
    if (match) this.pos += match.length;
    return match;
  }

  expect(closer: string, openedAt: number): void {
    if (!this.at(closer)) this.fail(`no closing ${closer}`, openedAt);
    this.pos += closer.length;
  }

  fail(message: string, offset = this.pos): never {
    throw new ReadError("syntax", message, offset);
  }

  enter(): void {
    if (++this.depth > LIMITS.depth) {
      throw new ReadError("limit", `nested more than ${LIMITS.depth} levels deep`, this.pos);
    }
    if (this.depth > 8) this.checkTime();
  }

  leave(): void {
    this.depth--;
  }

  checkTime(): void {
    if (Date.now() > this.deadline) {
      throw new ReadError("limit", `takes more than ${LIMITS.parseSeconds} s to parse`, this.pos);
    }
  }

  /** Skips blanks, continued lines and a comment, and stops at a newline. */
  skipBlanks(): void {
    const { text } = this;
    for (; this.pos < text.length; this.pos++) {
      const char = text.charAt(this.pos);
      if (char === "#") return this.skipComment();
      if (char === "\\" && this.peek(1) === "\n") this.pos++;
      else if (char !== " " && char !== "\t") return;
    }
  }

  private skipComment(): void {
    const start = this.pos;
    this.pos = this.lineEnd();
    this.comments.push({ start, end: this.pos });
  }

  lineEnd(from = this.pos): number {
    const newline = this.text.indexOf("\n", from);
    return newline < 0 ? this.text.length : newline;
  }

  /** The bracket that closes the one at `from`, or -1. A look ahead that spares the readers any backtracking. */
  findCloser(from: number, closer: ")" | "]"): number {
    const { text } = this;
    const opener = text[from];
    let depth = 0;
    for (let index = from; index < text.length; index++) {
      const char = text[index];
      if (char === "\\") index++;
      else if (char === "'" || char === '"') {
        index++;
        while (index < text.length && text[index] !== char) index += char === '"' && text[index] === "\\" ? 2 : 1;
      } else if (char === opener) depth++;
      else if (char === closer && --depth === 0) return index;
    }
    this.checkTime();
    return -1;
  }

  /** Whether the `((` at `from` opens arithmetic, and not two subshells. */
  opensArithmetic(from: number): boolean {
    if (!this.text.startsWith("((", from)) return false;
    const closer = this.findCloser(from + 1, ")");
    return closer >= 0 && this.text[closer + 1] === ")";
  }
}
