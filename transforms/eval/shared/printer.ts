/** Writes the words of `eval`'s code as they would be typed with no `eval`: each hole gets its expansion back. */
import type { Chunk, FixBuilder, Segment } from "#fix";
import { assignedValue, interpolate, joinedForm, listForm, movedText, printChunks, quoteSegments } from "#fix";
import type { Code, Node, Parameter, Part, Span, Text, Word } from "#syntax";
import { childrenOf, HOLE, primaryOf, splitAtHoles, textOf, UNDECODED } from "#syntax";
import type { Expansion, Piece } from "#words";
import {
  bareText,
  BLANK_OR_PATTERN,
  givesListInQuotes,
  hasTilde,
  isQuoted,
  isSplitting,
  listSign,
  NAMES_A_LIST,
  piecesOf,
  unquotedShape,
} from "#words";
import { holeInOperator, holeReadAsSyntax } from "./hole-positions.ts";
import { checkHole, checkOrigin, listsNames } from "./holes.ts";
import type { HoleContext } from "./quoted-holes.ts";
import {
  isQuotedByPrintf,
  mayBeEmptyList,
  quotedList,
  unquotedOnTheSpot,
  withDoubleQuotesEscaped,
} from "./quoted-holes.ts";
import type { HoleReason } from "./reasons.ts";

export interface PrinterOptions {
  /** False where the `eval` may exist only to read outside text again. */
  outsideIsData: boolean;
  /** Text for holes that stand alone as words and that the caller answers for. */
  standIns?: ReadonlyMap<Expansion, string>;
  /** Writes the start of an expansion whose name has holes, up to its operator, such as `${!name`. */
  indirect?: (parameter: Parameter, subscript: string) => string;
}

/** Unquoted text that is, or may be part of, a pattern, a brace expansion or a tilde. */
const MUST_STAY_BARE = /[*?[\]{}~()|!^$]/;
const HOLE_AFTER_ESCAPE = new RegExp(`\\\\${HOLE.source}|\\$'[^']*${HOLE.source}`);
/** Quoting in an operand, and lists, mean something else outside double quotes. */
const DEPENDS_ON_QUOTES = /['\\~]|\$\{?[@*]|\$\{!?\w+\[[@*]\]|\$\{!\w+[@*]/;

/** The right side of an assignment, which is neither split nor globbed. */
export function bareIfPossible(segments: readonly Segment[]): string {
  const isBare = (segment: Segment): boolean =>
    "code" in segment ? !DEPENDS_ON_QUOTES.test(segment.code) : /^[\w/.:-]*$/.test(segment.value);
  return segments.every(isBare) ? interpolate(segments) : assignedValue(segments);
}

/** Whether a word is matched against, so that quoting any of it would change what it matches. */
function isPatternWord(word: Word): boolean {
  const test = word.parent?.type === "test" ? primaryOf(word) : undefined;
  if (test?.type === "binary") return test.right === word && /^(==?|!=|=~)$/.test(test.operator);
  return word.parent?.type === "arm" || test?.type === "unparsed";
}

export class Printer {
  constructor(
    private readonly fix: FixBuilder<HoleReason>,
    readonly code: Code,
    /** The command or assignment in the script that holds the code. */
    private readonly site: Node,
    private readonly options: PrinterOptions,
  ) {}

  /** Any node of the code, with its words printed and all else as it is. */
  node(node: Node, special?: (inner: Node) => string | undefined): string {
    const text = special?.(node);
    if (text !== undefined) return text;
    if (!HOLE.test(textOf(node))) return textOf(node);
    if (node.type === "word") return this.word(node);
    const children = childrenOf(node);
    let printed = "";
    let position = node.start;
    for (const child of children.toSorted((a, b) => a.start - b.start)) {
      printed += this.between({ start: position, end: child.start }) + this.node(child, special);
      position = child.end;
    }
    return printed + this.between({ start: position, end: node.end });
  }

  word(word: Word): string {
    const owner = word.parent;
    if (!HOLE.test(textOf(word))) return textOf(word);
    if (owner?.type === "assignment" && owner.value === word) return this.assigned(word);
    if (owner?.type === "assignment" || owner?.type === "calculation") return this.inside(word, "subscript");
    const hole = this.code.holeAt(bareText(word));
    const standIn = hole && isSplitting(word) ? this.options.standIns?.get(hole) : undefined;
    if (standIn !== undefined) return standIn;
    this.fix.hazard("value-is-code", holeReadAsSyntax(this.fix.model, this.code, word));
    if (hole && isSplitting(word)) return this.loneHole(hole);
    return printChunks(piecesOf(word).flatMap((piece) => this.chunks(piece, word)));
  }

  /** The right side of an assignment. */
  assigned(word: Word): string {
    if (!HOLE.test(textOf(word))) return textOf(word);
    const only = word.parts.length === 1 ? word.parts[0] : undefined;
    if (only?.type === "array") return this.node(only);
    if (only?.type === "parameter" && !listSign(only)) return this.expansion(only, false);
    // Without namerefs a list is read as `${!name}`, which an old Bash splits even in an assignment.
    const needsQuotes = !this.fix.model.supports("namerefs") && piecesOf(word).some(listSign);
    return (needsQuotes ? quoteSegments : bareIfPossible)(this.segments(word));
  }

  /** A word taken as one string, as an assignment takes it. */
  segments(word: Word): Segment[] {
    const startsAtHome = /^~(\/[^~]*)?$/.test(unquotedShape(word));
    this.fix.hazard("unreadable-code", hasTilde(word) && !startsAtHome && this.site);
    return piecesOf(word).flatMap((piece, index): Segment[] => {
      if (piece.type === "text" && startsAtHome && index === 0)
        return [{ code: "$HOME" }, ...this.filled(piece.value.slice(1), "value")];
      if (piece.type === "text") return this.textSegments(piece, "value");
      this.fix.hazard("unreadable-code", this.hidesList(piece) && this.site);
      if (listSign(piece) === "@") this.fix.hazard("ifs-changed", this.fix.model.changedIfs(this.site));
      return [{ code: joinedForm(this.expansion(piece, true, true)) }];
    });
  }

  /** A hole's own text, for use between double quotes. */
  holeText(hole: Expansion): string {
    return joinedForm(movedText(hole, true) ?? this.fix.decline("unreadable-code", hole));
  }

  /** A subscript, an operand or an arithmetic expression, which keeps its own quoting. */
  inside(word: Word, context: HoleContext): string {
    const owner = word.parent;
    const takesSingleQuotes =
      owner?.type === "assignment" || (owner?.type === "parameter" && (owner.subscript === word || !isQuoted(owner)));
    const printPiece = (piece: Piece): Segment[] => {
      if (piece.type !== "text") return [{ code: this.expansion(piece, isQuoted(piece)) }];
      const isSingleQuoted = takesSingleQuotes && piece.parent === word && textOf(piece).startsWith("'");
      if (isSingleQuoted && HOLE.test(piece.value)) return [{ code: quoteSegments(this.textSegments(piece, context)) }];
      return splitAtHoles(textOf(piece)).flatMap((text) => {
        const hole = this.code.holeAt(text);
        if (hole) this.fix.hazard("unreadable-code", /['\\]/.test(textOf(piece)) && this.site);
        return hole ? this.fill(hole, context) : [{ code: text }];
      });
    };
    const printPart = (part: Part): Segment[] =>
      part.type === "double" ? [{ code: `"${interpolate(part.parts.flatMap(printPart))}"` }] : printPiece(part);
    return interpolate(word.parts.flatMap(printPart));
  }

  /** Whether an expansion may give a list that has no joined form: `${x:-$@}`, or `${$name}` where that is `a[@]`. */
  private hidesList(piece: Expansion): boolean {
    if (piece.type !== "parameter" || listSign(piece)) return false;
    const name = HOLE.test(piece.name) && this.fix.model.valueOfTemplate(this.code, piece.name, this.site);
    return givesListInQuotes(piece) || (name !== false && name.hasTextMatching(NAMES_A_LIST));
  }

  /** `$debug$verbose` gives no argument if both are empty, and with quotes it would give one. */
  private mayVanish(word: Word): boolean {
    const holes = Array.from(bareText(word) ?? " ", (char) => this.code.holeAt(char));
    return isSplitting(word) && holes.every((hole) => hole && this.fix.model.valueOf(hole).mayBeEmpty());
  }

  private between(span: Span): string {
    const text = this.code.script.text.slice(span.start, span.end);
    if (HOLE.test(text)) this.fix.decline("unreadable-code");
    // A line that was continued inside the `eval`'s quotes leaves its indentation behind.
    return text.includes("\n") ? text : text.replace(/[ \t]{2,}/g, " ");
  }

  /** A hole that is a whole argument, and may be several or none. */
  private loneHole(hole: Expansion): string {
    const unquoted = unquotedOnTheSpot(hole, "argument");
    if (unquoted)
      return quoteSegments(unquoted.map((segment) => ("code" in segment ? { code: listForm(segment.code) } : segment)));
    const list = quotedList(hole);
    if (list) {
      this.fix.hazard("empty-list", mayBeEmptyList(this.fix.model, list) && hole);
      return `"${textOf(list)}"`;
    }
    const count = listsNames(hole) ? "list" : this.fix.model.arity(hole);
    checkHole(this.fix, hole, "argument", this.options.outsideIsData && count !== "list");
    if (count === "one") return `"${this.holeText(hole)}"`;
    return movedText(hole, false) ?? this.fix.decline("unreadable-code", hole);
  }

  private chunks(piece: Piece, word: Word): Chunk[] {
    if (piece.type !== "text")
      return [isQuoted(piece) ? { code: this.expansion(piece, true) } : { bare: this.expansion(piece, false) }];
    // Next to an expansion that stays bare, `\"` reads better than a pair of quotes of its own.
    const isLoneEscape = /^\\[^\w\s]$/.test(textOf(piece)) && piece.parent === word && !HOLE.test(piece.value);
    if (isLoneEscape && word.parts.some(({ type }) => type === "parameter")) return [{ bare: textOf(piece) }];
    if (piece.quoted) return this.textSegments(piece, "argument");
    return splitAtHoles(piece.value).flatMap((text): Chunk[] => {
      const hole = this.code.holeAt(text);
      if (!hole) return [isPatternWord(word) || MUST_STAY_BARE.test(text) ? { bare: text } : { value: text }];
      const segments = this.fill(hole, isSplitting(word) ? "argument" : "value");
      const value = this.fix.model.valueOf(hole);
      // What the script writes out with blanks or a pattern goes on being split and matched.
      const isLive =
        isPatternWord(word) ||
        this.mayVanish(word) ||
        (value.constantMatching(BLANK_OR_PATTERN) ?? value.mayJoinList());
      const staysBare = isLive && !unquotedOnTheSpot(hole, "argument");
      return staysBare ? [{ bare: movedText(hole, false) ?? this.fix.decline("unreadable-code", hole) }] : segments;
    });
  }

  private textSegments(text: Text, unquotedContext: HoleContext): Segment[] {
    const isMisread = text.value.includes(UNDECODED) || HOLE_AFTER_ESCAPE.test(textOf(text));
    this.fix.hazard("unreadable-code", isMisread && this.site);
    const context = text.parent?.type === "double" ? "double" : text.quoted ? "single" : unquotedContext;
    return this.filled(text.value, context);
  }

  private filled(template: string, context: HoleContext): Segment[] {
    return splitAtHoles(template).flatMap((value) => {
      const hole = this.code.holeAt(value);
      return hole ? this.fill(hole, context) : [{ value }];
    });
  }

  private fill(hole: Expansion, context: HoleContext): Segment[] {
    this.fix.hazard("unreadable-code", this.options.standIns?.has(hole) && hole);
    const unquoted = listSign(hole) ? undefined : unquotedOnTheSpot(hole, context);
    if (unquoted) return unquoted;
    if (context === "single" && isQuotedByPrintf(hole)) return [{ code: this.holeText(hole) }];
    const escaped = context === "double" ? withDoubleQuotesEscaped(hole) : undefined;
    if (escaped && hole.type === "parameter") {
      checkOrigin(this.fix, this.fix.model.variableValue(hole.name, hole), /[$`\\]/);
      return escaped;
    }
    checkHole(this.fix, hole, context, this.options.outsideIsData);
    return [{ code: this.holeText(hole) }];
  }

  /** An expansion that the code itself makes. */
  private expansion(piece: Expansion, toQuoted: boolean, joined = false): string {
    const text = movedText(piece, toQuoted) ?? this.fix.decline("unreadable-code");
    if (!HOLE.test(text)) return text;
    if (piece.type === "arithmetic") return `$((${this.inside(piece.word, "double")}))`;
    if (piece.type === "substitution" && piece.unescaped === undefined)
      return `$(${this.node(piece.body).replace(/^\(/, " (")})`;
    if (piece.type !== "parameter") return this.fix.decline("unreadable-code");
    const subscript = piece.subscript ? `[${this.inside(piece.subscript, "subscript")}]` : "";
    const head = HOLE.test(piece.name)
      ? this.options.indirect?.(piece, joined && subscript === "[@]" && piece.prefix === "" ? "[*]" : subscript)
      : `\${${piece.prefix}${piece.name}${subscript}`;
    this.fix.hazard("value-is-code", holeInOperator(this.fix.model, this.code, piece));
    const operand = piece.operand ? this.inside(piece.operand, "subscript") : "";
    return `${head ?? this.fix.decline("unreadable-code")}${piece.operator}${operand}}`;
  }
}
