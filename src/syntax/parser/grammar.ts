/** Loads tree-sitter: the native binding where it works, and WebAssembly elsewhere. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { parseDeadline } from "../lexer/limits.ts";

/** The part of a tree cursor that both bindings share. */
export interface TreeCursor {
  readonly nodeType: string;
  readonly startIndex: number;
  readonly endIndex: number;
  gotoFirstChild(): boolean;
  gotoNextSibling(): boolean;
  gotoParent(): boolean;
  delete?(): void;
}

/** The same for a node. */
export interface GrammarNode {
  readonly type: string;
  readonly startIndex: number;
  readonly endIndex: number;
  readonly hasError: boolean;
  readonly parent: GrammarNode | null;
  readonly namedChildren: readonly GrammarNode[];
}

export interface GrammarQuery {
  matches(node: GrammarNode): { captures: { name: string; node: GrammarNode }[] }[];
}

interface Tree {
  readonly rootNode: GrammarNode;
  walk(): TreeCursor;
  delete?(): void;
}

interface Parser {
  parse(text: string, old?: null, options?: { progressCallback: () => boolean }): Tree | null;
  reset(): void;
}

type Binding = "native" | "wasm";

export interface Grammar {
  binding: Binding;
  parser: Parser;
  compile(query: string): GrammarQuery;
}

const require = createRequire(import.meta.filename);
let loaded: Grammar | undefined;

function loadNative(): Grammar {
  const NativeParser = require("tree-sitter") as (new () => Parser & { setLanguage(language: unknown): void }) & {
    Query: new (language: unknown, source: string) => GrammarQuery;
  };
  const parser = new NativeParser();
  // The list of node types only makes classes, which neither a cursor nor a query needs.
  const language = { ...(require("tree-sitter-bash") as object), nodeTypeInfo: [] };
  parser.setLanguage(language);
  return { binding: "native", parser, compile: (query) => new NativeParser.Query(language, query) };
}

async function loadWasm(): Promise<Grammar> {
  const { Language, Parser: WasmParser, Query } = await import("web-tree-sitter");
  await WasmParser.init();
  // The build puts a copy beside the bundle, as the grammar's package is optional.
  const copy = join(dirname(import.meta.filename), "tree-sitter-bash.wasm");
  const language = await Language.load(
    existsSync(copy) ? copy : require.resolve("tree-sitter-bash/tree-sitter-bash.wasm"),
  );
  return {
    binding: "wasm",
    parser: new WasmParser().setLanguage(language),
    compile: (query) => new Query(language, query),
  };
}

/** Must finish before anything is parsed. Gives the binding that is now in use. */
export async function loadGrammar(
  preferred: Binding = loaded?.binding ?? (process.env.SHELLSHIFT_PARSER === "wasm" ? "wasm" : "native"),
): Promise<Binding> {
  if (loaded?.binding === preferred) return preferred;
  try {
    if (preferred === "native") return (loaded = loadNative()).binding;
  } catch {
    // It was installed without a compiler, or without running install scripts.
  }
  return (loaded = await loadWasm()).binding;
}

export function grammar(): Grammar {
  if (!loaded) throw new Error("loadGrammar() has not finished");
  return loaded;
}

/** Gives what `read` makes of the tree, or nothing if the deadline passes. */
export function withAnyTree<T>(text: string, deadline: number, read: (tree: Tree) => T): T | undefined {
  const { parser } = grammar();
  const tree = parser.parse(
    text,
    null,
    text.length > 10_000 ? { progressCallback: () => Date.now() > deadline } : undefined,
  );
  if (!tree) {
    parser.reset();
    return undefined;
  }
  const result = read(tree);
  tree.delete?.();
  return result;
}

/** The same, and nothing if the text has an error. */
export const withTree = <T>(text: string, deadline: number, read: (cursor: TreeCursor) => T): T | undefined =>
  withAnyTree(text, deadline, (tree) => {
    const cursor = tree.walk();
    const result = tree.rootNode.hasError ? undefined : read(cursor);
    cursor.delete?.();
    return result;
  });

/** Whether tree-sitter reads a text, as it is written, with no error. It rejects some that Bash accepts. */
export const grammarAccepts = (text: string): boolean => withTree(`${text}\n`, parseDeadline(), () => true) ?? false;
