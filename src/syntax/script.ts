import { compareText, groupBy } from "#util";
import type { Span } from "../text/span.ts";
import { Cursor } from "./lexer/cursor.ts";
import { ReadError } from "./lexer/limits.ts";
import { type Indexed, linkAndIndex } from "./node-index.ts";
import { Scanner } from "./parser/scanner.ts";
import type { List, Node, NodeOf, Parameter, Simple, Statement } from "./tree.ts";
import { isPlain } from "./words.ts";

type Root = List & { script: Script };

/** A parsed file, or a piece of code such as the text given to `eval`. Reading one never throws. */
export class Script {
  readonly root: Root;
  /** In order of position. */
  readonly comments: Span[];
  /** Text that could not be read. Nothing in it may be edited. */
  readonly opaque: Span[] = [];
  /** Why parsing stopped early. Not set if a top-level `exit` comes first: what follows is data, not code. */
  readonly problem: ReadError | undefined;
  /** Simple commands by the name that they run. */
  readonly commands: ReadonlyMap<string, readonly Simple[]>;
  /** Parameter expansions by name. */
  readonly expansions: ReadonlyMap<string, readonly Parameter[]>;
  /** The few parameter expansions that have a prefix, a subscript or an operator. */
  readonly operations: readonly Parameter[];
  private readonly byType: ReadonlyMap<Node["type"], readonly Node[]>;

  constructor(
    readonly path: string,
    readonly text: string,
    unparsable = false,
  ) {
    const cursor = new Cursor(text, readStatements);
    const items: Statement[] = [];
    let readTo = text.length;
    try {
      if (unparsable) throw new ReadError("limit", "too large to parse", 0);
      readInto(items, cursor, "");
    } catch (error) {
      if (!(error instanceof ReadError)) throw error;
      const finalExit = items.findIndex(endsScript);
      if (finalExit >= 0) items.length = finalExit + 1;
      else this.problem = error;
      if (error.kind === "limit" && finalExit < 0) items.length = 0;
      readTo = items.at(-1)?.end ?? 0;
      this.opaque.push({ start: readTo, end: text.length });
    }
    this.dropPayload(items);
    this.root = { type: "list", start: 0, end: text.length, parent: undefined, items, script: this };
    this.comments = cursor.comments.filter(({ start }) => start < readTo).sort((a, b) => a.start - b.start);
    this.byType = linkAndIndex(this.root);
    this.commands = groupBy(this.all("simple"), ({ runs }) => runs);
    this.expansions = groupBy(this.all("parameter"), ({ name }) => name);
    this.operations = this.all("parameter").filter((parameter) => !isPlain(parameter));
    this.opaque.unshift(...this.all("opaque"));
  }

  /** The end of the first top-level `exit` or `exec cmd`, or else of the text. Bash never reads what follows. */
  get codeEnd(): number {
    return this.root.items.find(endsScript)?.end ?? this.text.length;
  }

  /** Every node of a type, outermost first. */
  all<T extends Indexed>(type: T): readonly NodeOf<T>[] {
    return (this.byType.get(type) ?? []) as NodeOf<T>[];
  }

  /** Binary data after a top-level `exit`, as in a self-extracting archive, is opaque even if it parses. */
  private dropPayload(items: Statement[]): void {
    const finalExit = items.findIndex(endsScript);
    const start = items[finalExit]?.end;
    if (start === undefined || this.opaque.length > 0 || !this.text.includes("\0", start)) return;
    items.length = finalExit + 1;
    this.opaque.push({ start, end: this.text.length });
  }
}

function endsScript(statement: Statement): boolean {
  if (statement.type !== "simple") return false;
  const name = statement.written;
  return name === "exit" || (name === "exec" && statement.words.length > 1);
}

/** If it throws, `items` holds the statements that came before the error. */
function readInto(items: Statement[], cursor: Cursor, closer: ")" | ""): void {
  const scanner = new Scanner(cursor);
  for (let statement = scanner.next(); statement; statement = scanner.next()) items.push(statement);
  if (closer === "" && cursor.at(")")) cursor.fail("unexpected )");
}

function readStatements(cursor: Cursor, closer: ")" | ""): List {
  const start = cursor.pos;
  const items: Statement[] = [];
  readInto(items, cursor, closer);
  return { type: "list", start, end: cursor.pos, parent: undefined, items: items.slice() };
}

export function scriptOf(node: Node): Script {
  let root = node;
  for (let above = node.parent; above; above = root.parent) root = (above.type === "simple" && above.scope) || above;
  return (root as Root).script;
}

/** A node as it is written. */
export function textOf(node: Node): string {
  return scriptOf(node).text.slice(node.start, node.end);
}

/** A node's text without quotes or braces, so that `"${dir}"/x` and `$dir/x` compare equal. */
export const withoutQuotes = (node: Node): string => textOf(node).replace(/["'{}]/g, "");

/** Orders nodes by file and position, and the outermost first. */
export const compareNodes = (a: Node, b: Node): number =>
  compareText(scriptOf(a).path, scriptOf(b).path) || a.start - b.start || Number(!b.parent) - Number(!a.parent);
