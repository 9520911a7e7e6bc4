/** The one reader of words: for a script's own text, and for the code inside an `eval` string. */
import { arithmeticOf } from "../arithmetic.ts";
import { NAME } from "../names.ts";
import type { ArrayLiteral, Node, Parameter, Part, Substitution, Text, Word, Writable } from "../tree.ts";
import { childrenOf } from "../walk.ts";
import { decodeAnsiC } from "./ansi-c.ts";
import type { Cursor } from "./cursor.ts";
import { ReadError } from "./limits.ts";

/** Where text is being read. This decides what ends it and which quotes work. */
interface Mode {
  /** Matches a run of plain text. */
  plain: RegExp;
  /** What a backslash escapes, where the text is quoted and so it does not escape everything. */
  escapable: string | undefined;
}

const modeOf = (special: string, escapable?: string): Mode => ({
  plain: new RegExp(`[^\\\\$\`${special}]+`, "y"),
  escapable,
});

const WORD = modeOf(`'" \t\n|&;()<>`);
export const REGEX = modeOf(`'" \t\n&;()<>`);
const DOUBLE = modeOf('"', '$`"\\');
export const DOCUMENT = modeOf("", "$`\\");
const OPERAND = modeOf(`'"}`);
const QUOTED_OPERAND = modeOf(`'"}`, '$`"\\}');
const ARITHMETIC = modeOf(`'"()`);
const SUBSCRIPT = modeOf(`'"[\\]`);

const NAME_CONTINUED = /(?:\\\n)+\w+/y;
const SPECIAL = /[\d@*#?$!-]/y;
const BRACED_SPECIAL = /\d+|[@*#?$!-]/y;
const PREFIX = /[#!](?=[\w\ufdd0-\ufdef]|[@*#?$!-]\})/y;
const OPERATOR = /:[-=?+]|##|%%|\/[/#%]|\^\^|,,|[-=?+#%/^,@:*]/y;
const BEFORE_ARRAY = /[\w\]}\ufdd0-\ufdef]\+?=$/;
const BEFORE_GROUP = /[?*+@!]$/;
const ANSI_C = /\$'(?:[^'\\]|\\[^])*'/y;

export function readWord(cursor: Cursor, mode = WORD): Word {
  const start = cursor.pos;
  const parts = readParts(cursor, mode);
  return { type: "word", start, end: cursor.pos, parent: undefined, parts };
}

export function textPart(start: number, end: number, value: string, quoted: boolean): Text {
  return { type: "text", start, end, parent: undefined, value, quoted };
}

function addText(parts: Writable<Part>[], start: number, end: number, value: string, quoted: boolean): void {
  const last = parts.at(-1);
  if (last?.type !== "text" || last.quoted !== quoted) parts.push(textPart(start, end, value, quoted));
  else {
    last.value += value;
    last.end = end;
  }
}

function readParts(cursor: Cursor, mode: Mode): Part[] {
  const { text } = cursor;
  const parts: Writable<Part>[] = [];
  const { escapable } = mode;
  const quoted = escapable !== undefined;
  let brackets = 0;
  // In "${x:-'}'}" single quotes hide the brace, yet stay in the value and do not stop expansion.
  let inLiteralQuotes = false;
  for (;;) {
    const run = cursor.take(mode.plain);
    const start = cursor.pos;
    const char = cursor.peek();
    if (run) addText(parts, start - run.length, start, run, quoted);
    if (char === "" || (mode === DOUBLE ? char === '"' : brackets === 0 && (char === " " || char === "\n"))) break;

    const next = cursor.peek(1);
    const isOutermost = mode === WORD && brackets === 0;
    if (char === "\\") {
      const escapes = next !== "" && (escapable?.includes(next) ?? true);
      cursor.pos += escapes || next === "\n" ? 2 : 1;
      if (next !== "\n") addText(parts, start, cursor.pos, escapes ? next : char, true);
    } else if (char === "'" && !quoted) {
      const closer = text.indexOf("'", start + 1);
      if (closer < 0) cursor.fail("no closing '");
      cursor.pos = closer + 1;
      addText(parts, start, cursor.pos, text.slice(start + 1, closer), true);
    } else if (char === "$" && next === "'" && (!quoted || (mode === QUOTED_OPERAND && !inLiteralQuotes))) {
      const literal = cursor.take(ANSI_C) ?? cursor.fail("no closing '");
      addText(parts, start, cursor.pos, decodeAnsiC(literal.slice(2, -1)), true);
    } else if ((char === '"' && !inLiteralQuotes) || (char === "$" && next === '"' && !quoted)) {
      cursor.pos += char === "$" ? 2 : 1;
      const inner = readParts(cursor, DOUBLE);
      cursor.expect('"', start);
      parts.push({ type: "double", start, end: cursor.pos, parent: undefined, parts: inner });
    } else if (char === "`") {
      parts.push(readBackticks(cursor, mode === DOUBLE));
    } else if (char === "$") {
      const expansion = readExpansion(cursor, quoted);
      if (expansion) parts.push(expansion);
      else addText(parts, start, ++cursor.pos, char, quoted);
    } else if (isOutermost && (char === "<" || char === ">") && next === "(") {
      parts.push(readSubstitution(cursor, char === "<" ? "<(" : ">("));
    } else if (isOutermost && char === "(" && endsUnquoted(parts.at(-1), BEFORE_ARRAY)) {
      parts.push(readArray(cursor));
    } else {
      if (char === "'") inLiteralQuotes = !inLiteralQuotes;
      else if (char === "[" || (char === "(" && (!isOutermost || endsUnquoted(parts.at(-1), BEFORE_GROUP)))) {
        brackets++;
      } else if (brackets > 0) brackets -= char === ")" || char === "]" ? 1 : 0;
      else if (!inLiteralQuotes) break;
      addText(parts, start, ++cursor.pos, char, quoted);
    }
  }
  if (brackets > 0) cursor.fail("no closing bracket");
  // A copy has no spare room, which would be much of the memory of a tree.
  return parts.slice();
}

function endsUnquoted(last: Part | undefined, ending: RegExp): boolean {
  return last?.type === "text" && !last.quoted && ending.test(last.value);
}

export function readArray(cursor: Cursor): ArrayLiteral {
  const start = cursor.pos++;
  const elements: Word[] = [];
  cursor.enter();
  for (cursor.skipBlanks(); !cursor.at(")"); cursor.skipBlanks()) {
    if (cursor.at("\n")) cursor.pos++;
    else {
      const element = readWord(cursor);
      if (element.end === element.start) cursor.fail("no closing ) for an array", start);
      elements.push(element);
    }
  }
  cursor.leave();
  return { type: "array", start, end: ++cursor.pos, parent: undefined, elements };
}

/** Reads `[…]` or `((…))`, from the opening bracket, and gives what is inside. */
export function readBracketed(cursor: Cursor, closer: "]" | "))"): Word {
  const start = cursor.pos;
  cursor.pos += closer.length;
  cursor.enter();
  const inside = readWord(cursor, closer === "]" ? SUBSCRIPT : ARITHMETIC);
  cursor.leave();
  cursor.expect(closer, start);
  return inside;
}

function readExpansion(cursor: Cursor, quoted: boolean): Part | undefined {
  const start = cursor.pos;
  const next = cursor.peek(1);
  if (next === "{") return readBraced(cursor, quoted);
  if (next === "[" || (next === "(" && cursor.opensArithmetic(start + 1))) {
    cursor.pos++;
    const word = readBracketed(cursor, next === "[" ? "]" : "))");
    return { type: "arithmetic", start, end: cursor.pos, parent: undefined, ...arithmeticOf(word) };
  }
  if (next === "(") return readSubstitution(cursor, "$(");
  cursor.pos++;
  let name = cursor.take(NAME);
  while (name && cursor.at("\\") && cursor.look(NAME_CONTINUED))
    name += cursor.take(NAME_CONTINUED)?.replaceAll("\\\n", "");
  name ??= cursor.take(SPECIAL);
  if (name) return parameter(start, cursor.pos, name, start + 1);
  cursor.pos = start;
  return undefined;
}

function parameter(start: number, end: number, name: string, nameStart: number): Writable<Parameter> {
  return {
    type: "parameter",
    start,
    end,
    parent: undefined,
    name,
    nameStart,
    braced: false,
    prefix: "",
    subscript: undefined,
    operator: "",
    operand: undefined,
  };
}

function readBraced(cursor: Cursor, quoted: boolean): Part {
  const start = cursor.pos;
  cursor.pos += 2;
  cursor.enter();
  const prefix = ((cursor.at("#") || cursor.at("!") ? cursor.take(PREFIX) : "") ?? "") as Parameter["prefix"];
  const nameStart = cursor.pos;
  const node = parameter(start, start, cursor.take(NAME) ?? cursor.take(BRACED_SPECIAL) ?? "", nameStart);
  node.braced = true;
  node.prefix = prefix;
  if (cursor.at("[")) node.subscript = readBracketed(cursor, "]");
  if (!cursor.at("}")) node.operator = cursor.take(OPERATOR) ?? "";
  // Quotes keep their meaning in a pattern, even when the whole expansion is quoted.
  if (!cursor.at("}"))
    node.operand = readWord(cursor, quoted && /[-=?+]/.test(node.operator) ? QUOTED_OPERAND : OPERAND);
  cursor.expect("}", start);
  cursor.leave();
  node.end = cursor.pos;
  const isBadSubstitution = node.name === "" || (node.operator === "" && node.operand !== undefined);
  return isBadSubstitution ? { type: "opaque", start, end: cursor.pos, parent: undefined } : node;
}

function readSubstitution(cursor: Cursor, style: Substitution["style"]): Substitution {
  const start = cursor.pos;
  const outerDocuments = cursor.pendingDocuments;
  cursor.pendingDocuments = [];
  cursor.pos += 2;
  cursor.enter();
  const body = cursor.readStatements(cursor, ")");
  cursor.leave();
  cursor.expect(")", start);
  cursor.pendingDocuments = outerDocuments.concat(cursor.pendingDocuments);
  return { type: "substitution", start, end: cursor.pos, parent: undefined, style, body, unescaped: undefined };
}

function readBackticks(cursor: Cursor, inDoubleQuotes: boolean): Part {
  const { text } = cursor;
  const start = cursor.pos++;
  const escapable = inDoubleQuotes ? '$`\\"' : "$`\\";
  const offsets: number[] = [];
  let code = "";
  for (; cursor.pos < text.length && text[cursor.pos] !== "`"; cursor.pos++) {
    offsets.push(cursor.pos);
    if (text[cursor.pos] === "\\" && escapable.includes(text[cursor.pos + 1] ?? " ")) cursor.pos++;
    code += text[cursor.pos];
  }
  offsets.push(cursor.pos);
  cursor.expect("`", start);
  const end = cursor.pos;
  const inFile = (offset: number): number => offsets[offset] ?? end;
  const body = readInner(cursor, code, inFile, (inner) => inner.readStatements(inner, ""));
  if (!body) return { type: "opaque", start, end, parent: undefined };
  const unescaped = code.length === end - start - 2 ? undefined : code;
  return { type: "substitution", start, end, parent: undefined, style: "`", body, unescaped };
}

/** Reads text that Bash parses only when it gets there, so that an error in it is not the script's. */
export function readInner<T extends Node>(
  outer: Cursor,
  text: string,
  toOuterOffset: (offset: number) => number,
  read: (inner: Cursor) => T,
): T | undefined {
  const inner = outer.over(text);
  const relocate = (node: Writable<Node>): void => {
    node.start = toOuterOffset(node.start);
    node.end = toOuterOffset(node.end);
    if (node.type === "parameter") node.nameStart = toOuterOffset(node.nameStart);
    childrenOf(node).forEach(relocate);
  };
  try {
    const node = read(inner);
    relocate(node);
    for (const { start, end } of inner.comments) {
      outer.comments.push({ start: toOuterOffset(start), end: toOuterOffset(end) });
    }
    return node;
  } catch (error) {
    if (error instanceof ReadError && error.kind === "syntax") return undefined;
    throw error;
  }
}
