/** Loads tree-sitter: the native binding where it works, and WebAssembly elsewhere. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { LIMITS } from "../lexer/limits.ts";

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

interface Tree {
  readonly rootNode: { readonly hasError: boolean };
  walk(): TreeCursor;
  delete?(): void;
}

interface Parser {
  parse(text: string, old?: null, options?: { progressCallback: () => boolean }): Tree | null;
  reset(): void;
}

type Binding = "native" | "wasm";

const require = createRequire(import.meta.filename);
let parser: Parser | undefined;

function loadNative(): Parser {
  const NativeParser = require("tree-sitter") as new () => Parser & { setLanguage(language: unknown): void };
  const native = new NativeParser();
  // The list of node types only makes classes that a cursor has no use for.
  native.setLanguage({ ...(require("tree-sitter-bash") as object), nodeTypeInfo: [] });
  return native;
}

async function loadWasm(): Promise<Parser> {
  const { Language, Parser: WasmParser } = await import("web-tree-sitter");
  await WasmParser.init();
  // The build puts a copy beside the bundle, as the grammar's package is optional.
  const copy = join(dirname(import.meta.filename), "tree-sitter-bash.wasm");
  const language = await Language.load(
    existsSync(copy) ? copy : require.resolve("tree-sitter-bash/tree-sitter-bash.wasm"),
  );
  return new WasmParser().setLanguage(language);
}

/** Must finish before anything is parsed. Gives the binding that is now in use. */
export async function loadGrammar(
  preferred: Binding = process.env.SHELLSHIFT_PARSER === "wasm" ? "wasm" : "native",
): Promise<Binding> {
  try {
    if (preferred === "native") {
      parser = loadNative();
      return "native";
    }
  } catch {
    // It was installed without a compiler, or without running install scripts.
  }
  parser = await loadWasm();
  return "wasm";
}

/** Loads the grammar unless it is loaded already. */
export const grammarLoaded = async (): Promise<unknown> => parser ?? loadGrammar();

/** Gives what `read` makes of the tree, or nothing if the text has an error or the deadline passes. */
export function withTree<T>(text: string, deadline: number, read: (cursor: TreeCursor) => T): T | undefined {
  if (!parser) throw new Error("loadGrammar() has not finished");
  const tree = parser.parse(
    text,
    null,
    text.length > 10_000 ? { progressCallback: () => Date.now() > deadline } : undefined,
  );
  if (!tree) {
    parser.reset();
    return undefined;
  }
  const cursor = tree.walk();
  const result = tree.rootNode.hasError ? undefined : read(cursor);
  cursor.delete?.();
  tree.delete?.();
  return result;
}

/** Whether tree-sitter reads a text, as it is written, with no error. It rejects some that Bash accepts. */
export const grammarAccepts = (text: string): boolean =>
  withTree(`${text}\n`, Date.now() + LIMITS.parseSeconds * 1000, () => true) ?? false;
