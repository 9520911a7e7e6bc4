/** A tree-sitter query, which compiles and fails alike under both bindings. */
import { causeOf, memo } from "#util";
import { Lines } from "../../text/lines.ts";
import { grammar, type Grammar, type GrammarQuery } from "../parser/grammar.ts";

/** The native binding refuses any other, and WebAssembly ignores it. */
const PREDICATES = /^(not-)?(eq|match|any-of)\?$/;
/** In the order of tree-sitter's `TSQueryError`. */
const FAULTS = {
  Syntax: "bad syntax",
  NodeType: "an unknown node type",
  Field: "an unknown field",
  Capture: "an unknown capture",
  Structure: "a pattern that cannot occur",
};

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const TOKENS = new RegExp(String.raw`${STRING}|;.*|#([\w-]+[?!]?)((?:${STRING}|[^")])*)`, "g");

export class Query {
  /** The texts that its `#eq?` and `#any-of?` ask for. */
  readonly literals: string[];
  private readonly predicates: { name: string; operands: string; offset: number }[];

  constructor(private readonly source: string) {
    this.predicates = [...source.matchAll(TOKENS)].flatMap(({ 1: name, 2: operands = "", index: offset }) =>
      name ? { name, operands, offset } : [],
    );
    this.literals = this.predicates
      .flatMap(({ name, operands }) => (/^(eq|any-of)/.test(name) && operands.match(new RegExp(STRING, "g"))) || [])
      .map((quoted) => quoted.slice(1, -1).replace(/\\(.)/g, "$1"));
  }

  /** Throws an error that gives the position of any fault. */
  compiled(): GrammarQuery {
    return this.compiledFor(grammar());
  }

  private readonly compiledFor = memo((loaded: Grammar): GrammarQuery => {
    const unknown = this.predicates.find(({ name }) => !PREDICATES.test(name));
    if (unknown) throw this.fault(`the unknown predicate #${unknown.name}`, unknown.offset);
    try {
      return loaded.compile(this.source);
    } catch (error) {
      const { kind = 0, index } = error as { kind?: number; index?: number };
      const [, name, bytes] = /TSQueryError(\w+) at position (\d+)/.exec(causeOf(error)) ?? [];
      const fault = name ? FAULTS[name as keyof typeof FAULTS] : Object.values(FAULTS)[kind - 1];
      const offset = bytes ? Buffer.from(this.source).toString("utf8", 0, Number(bytes)).length : index;
      throw fault && offset !== undefined
        ? this.fault(fault, offset)
        : new Error(`its query is wrong: ${causeOf(error)}`);
    }
  });

  private fault(what: string, offset: number): Error {
    const { line, column } = new Lines(this.source).position(offset);
    const near = this.source.slice(offset).split("\n")[0]?.slice(0, 30);
    return new Error(`its query has ${what} at line ${line}, column ${column}${near ? `: ${near}` : ""}`);
  }
}
