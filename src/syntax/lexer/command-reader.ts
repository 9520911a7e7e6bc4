/** Reads the commands that hold no statements of their own, with their redirections and here-documents. */
import { arithmeticOf } from "../arithmetic.ts";
import { nameRun } from "../command-name.ts";
import { operandsOf, parseCondition, primariesOf } from "../conditions.ts";
import { DECLARATIONS, NAME } from "../names.ts";
import type { Assignment, Calculation, Part, Redirect, Simple, Test, Word } from "../tree.ts";
import { bareText, literal } from "../words.ts";
import type { Cursor } from "./cursor.ts";
import { DOCUMENT, readArray, readBracketed, readInner, readWord, REGEX, textPart } from "./word-reader.ts";

const REDIRECTION = /(?:\d+|\{\w+\})?(?:<<<|<<-|<<|<&|<>|>>|>&|>\||[<>](?!\())|&>>?/y;
const TEST_OPERATOR = /&&|\|\||[()]|[<>](?!\()|!(?=[ \t\n])/y;
const TEST_END = /\]\](?=[ \t\n;&|)<>]|$)/y;

function bareWord(start: number, text: string): Word {
  const end = start + text.length;
  return { type: "word", start, end, parent: undefined, parts: [textPart(start, end, text, false)] };
}

export function readSimple(cursor: Cursor): Simple {
  const start = cursor.pos;
  const assignments: Assignment[] = [];
  const words: Word[] = [];
  const redirects: Redirect[] = [];
  let end = start;
  let takesAssignments = true;
  for (; !"\n;|)".includes(cursor.peek()); end = cursor.pos, cursor.skipBlanks()) {
    const redirect = readRedirect(cursor);
    const assignment = !redirect && takesAssignments ? readAssignment(cursor) : undefined;
    if (redirect) redirects.push(redirect);
    else if (assignment) assignments.push(assignment);
    else {
      const word = readWord(cursor);
      if (word.end === word.start) break;
      if (words.length === 0) takesAssignments = DECLARATIONS.has(bareText(word) ?? "");
      words.push(word);
    }
  }
  if (end === start) cursor.fail(`unexpected ${cursor.peek()}`);
  const written = literal(words[0]);
  return {
    type: "simple",
    start,
    end,
    parent: undefined,
    scope: undefined,
    written,
    runs: nameRun(words, written),
    assignments: assignments.slice(),
    words: words.slice(),
    redirects: redirects.slice(),
  };
}

function readAssignment(cursor: Cursor): Assignment | undefined {
  const start = cursor.pos;
  const length = cursor.look(NAME)?.length ?? 0;
  const next = length > 0 ? cursor.peek(length) : "";
  const hasSubscript = next === "[";
  if (hasSubscript) {
    const closer = cursor.findCloser(start + length, "]");
    if (closer < 0 || !/^\+?=/.test(cursor.text.slice(closer + 1, closer + 3))) return undefined;
  } else if (next !== "=" && (next !== "+" || cursor.peek(length + 1) !== "=")) return undefined;
  const name = cursor.text.slice(start, (cursor.pos += length));
  const subscript = hasSubscript ? readBracketed(cursor, "]") : undefined;
  const append = cursor.at("+");
  if (cursor.peek(Number(append)) !== "=") cursor.fail("no = after a subscript");
  cursor.pos += append ? 2 : 1;
  while (cursor.at("\\") && cursor.peek(1) === "\n") cursor.pos += 2;
  const array = cursor.at("(") ? readArray(cursor) : undefined;
  const rest = readWord(cursor);
  const value = array ? { ...rest, start: array.start, parts: [array, ...rest.parts] } : rest;
  return { type: "assignment", start, end: cursor.pos, parent: undefined, name, subscript, append, value };
}

function readRedirect(cursor: Cursor): Redirect | undefined {
  const start = cursor.pos;
  const written = cursor.take(REDIRECTION);
  if (!written) return undefined;
  const operator = written.replace(/^[^<>&]+/, "");
  const descriptor = written.slice(0, -operator.length);
  const target = readRequiredWord(cursor);
  const redirect: Redirect = {
    type: "redirect",
    start,
    end: cursor.pos,
    parent: undefined,
    descriptor,
    operator,
    target,
    document: undefined,
  };
  if (operator === "<<" || operator === "<<-") cursor.pendingDocuments.push(redirect);
  return redirect;
}

export function readRedirects(cursor: Cursor): Redirect[] {
  const redirects: Redirect[] = [];
  for (;;) {
    cursor.skipBlanks();
    const redirect = readRedirect(cursor);
    if (!redirect) return redirects;
    redirects.push(redirect);
  }
}

export function readRequiredWord(cursor: Cursor): Word {
  cursor.skipBlanks();
  const word = readWord(cursor);
  if (word.end === word.start) cursor.fail("a word is missing");
  return word;
}

export function readTest(cursor: Cursor): Test {
  const start = cursor.pos;
  const words: Word[] = [];
  cursor.pos += 2;
  for (skipLines(cursor); !(cursor.at("]") && cursor.take(TEST_END)); skipLines(cursor)) {
    const wordStart = cursor.pos;
    const previous = words.at(-1);
    const isRegex = previous !== undefined && bareText(previous) === "=~";
    const operator = !isRegex && cursor.take(TEST_OPERATOR);
    const word = operator ? bareWord(wordStart, operator) : readWord(cursor, isRegex ? REGEX : undefined);
    if (word.end === wordStart) cursor.fail("no closing ]]", start);
    words.push(word);
  }
  const condition = parseCondition(words, true);
  const operands = primariesOf(condition).flatMap(operandsOf);
  const end = cursor.pos;
  const redirects = readRedirects(cursor);
  return { type: "test", start, end: redirects.at(-1)?.end ?? end, parent: undefined, condition, operands, redirects };
}

export function readCalculation(cursor: Cursor): Calculation {
  const start = cursor.pos;
  const word = readBracketed(cursor, "))");
  const closedAt = cursor.pos;
  const redirects = readRedirects(cursor);
  const end = redirects.at(-1)?.end ?? closedAt;
  return { type: "calculation", start, end, parent: undefined, ...arithmeticOf(word), redirects };
}

/** Skips blanks, comments and newlines. */
export function skipLines(cursor: Cursor): void {
  for (cursor.skipBlanks(); cursor.at("\n"); cursor.skipBlanks()) passNewline(cursor);
}

/** Steps over a newline and the here-documents that begin after it. */
export function passNewline(cursor: Cursor): void {
  cursor.pos++;
  if (cursor.pendingDocuments.length === 0) return;
  for (const redirect of cursor.pendingDocuments.splice(0)) redirect.document = readDocument(cursor, redirect);
}

function readDocument(cursor: Cursor, { target, operator }: Redirect): Word {
  const { text } = cursor;
  const written = text.slice(target.start, target.end);
  const isLiteral = /['"\\]/.test(written);
  const delimiter = written.replace(/\\(.)|'([^']*)'|"([^"]*)"/g, "$1$2$3");
  const start = cursor.pos;
  let end = text.length;
  let isContinued = false;
  while (cursor.pos < text.length) {
    const lineStart = cursor.pos;
    const line = text.slice(lineStart, cursor.lineEnd());
    cursor.pos = Math.min(lineStart + line.length + 1, text.length);
    if (!isContinued && (operator === "<<-" ? line.replace(/^\t+/, "") : line) === delimiter) {
      end = lineStart;
      break;
    }
    isContinued = !isLiteral && line.endsWith("\\") && line.replaceAll("\\\\", "").endsWith("\\");
  }
  const body = text.slice(start, end);
  const wordOfOne = (part: Part): Word => ({ type: "word", start, end, parent: undefined, parts: [part] });
  if (isLiteral) return wordOfOne(textPart(start, end, body, true));
  const inFile = (offset: number): number => start + offset;
  const document = readInner(cursor, body, inFile, (inner) => readWord(inner, DOCUMENT));
  return document ?? wordOfOne({ type: "opaque", start, end, parent: undefined });
}
