/** Maps a node of tree-sitter's tree onto ours, by its span and its kind. */
import { addTo, memo } from "#util";
import type { Span } from "../../text/span.ts";
import type { GrammarNode } from "../parser/grammar.ts";
import type { Script } from "../script.ts";
import type { Node, Text } from "../tree.ts";
import { childrenOf, descendants } from "../walk.ts";

type Kinds = Readonly<Record<string, readonly Node["type"][]>>;

/** Ours take in the redirections that follow them, and tree-sitter's do not. */
const STATEMENTS: Kinds = {
  command: ["simple"],
  declaration_command: ["simple"],
  unset_command: ["simple"],
  test_command: ["simple", "test"],
  pipeline: ["pipeline"],
  list: ["chain"],
  negated_command: ["modified"],
  if_statement: ["if"],
  for_statement: ["for"],
  c_style_for_statement: ["counting-for"],
  while_statement: ["while"],
  case_statement: ["case"],
  compound_statement: ["group", "calculation"],
  subshell: ["subshell"],
  function_definition: ["function"],
};

const PARTS: Kinds = {
  command_name: ["word"],
  simple_expansion: ["parameter"],
  expansion: ["parameter"],
  command_substitution: ["substitution"],
  process_substitution: ["substitution"],
  arithmetic_expansion: ["arithmetic"],
  array: ["array"],
  variable_assignment: ["assignment"],
  file_redirect: ["redirect"],
  herestring_redirect: ["redirect"],
};

/** Each is a whole word or a part of one, or else something that is no word to us, such as a function's name. */
const WORD_LIKE = /^(word|number|concatenation|brace_expression|(raw_|ansi_c_)?string)$/;

/** Outermost first. */
const nodesByStart = memo((script: Script): Map<number, Node[]> => {
  const byStart = new Map<number, Node[]>();
  const visit = (node: Node): void => {
    addTo(byStart, node.start, node);
    childrenOf(node).forEach(visit);
  };
  visit(script.root);
  return byStart;
});

export const spanOf = ({ startIndex, endIndex }: GrammarNode): Span => ({ start: startIndex, end: endIndex });

/** A node for a stretch of text that our tree has none for, such as a keyword, a variable's name or a comment. */
export const fragment = ({ text }: Script, { start, end }: Span, parent: Node): Text => ({
  type: "text",
  value: text.slice(start, end),
  quoted: false,
  start,
  end,
  parent,
});

/** Whether nothing but redirections lies between an offset and the end of a node. */
function endsWithRedirectsFrom({ text }: Script, node: Node, offset: number): boolean {
  const isBlank = (start: number, end: number): boolean => /^(\s|\\\n)*$/.test(text.slice(start, end));
  let reached = offset;
  const redirects = offset < node.end ? descendants(node, "redirect") : [];
  for (const { start, end } of redirects) if (start >= reached && isBlank(reached, start)) reached = end;
  return reached === node.end;
}

function hasSameWords(theirs: GrammarNode, ours: Node): boolean {
  if (ours.type !== "simple") return true;
  const words = theirs.namedChildren.filter(({ type }) => !type.endsWith("_redirect"));
  return (
    !theirs.hasError && (theirs.type !== "command" || words.length === ours.words.length + ours.assignments.length)
  );
}

/** Our node of the same kind and extent. */
export function sameNode(script: Script, theirs: GrammarNode): Node | undefined {
  const { type, startIndex, endIndex } = theirs;
  const starting = nodesByStart(script).get(startIndex) ?? [];
  const statementKinds = STATEMENTS[type];
  if (statementKinds) {
    const isSame = (ours: Node): boolean => endsWithRedirectsFrom(script, ours, endIndex) && hasSameWords(theirs, ours);
    return starting.find((ours) => statementKinds.includes(ours.type) && isSame(ours));
  }
  if (type === "redirected_statement") return starting.findLast((ours) => ours.end === endIndex && "redirects" in ours);
  const kinds = WORD_LIKE.test(type) ? ["word", "double", "text"] : (PARTS[type] ?? []);
  return starting.find((ours) => kinds.includes(ours.type) && ours.end === endIndex);
}

/** Nothing if the two parsers disagree about the node, or about anything round it up to its statement. */
export function counterpartOf(script: Script, theirs: GrammarNode): Node | undefined {
  const { type, parent } = theirs;
  const span = spanOf(theirs);
  if (type === "ERROR") return undefined;
  if (!parent) return script.root;
  if (type === "comment") {
    const isComment = script.comments.some(({ start }) => start === span.start);
    return isComment ? fragment(script, span, script.root) : undefined;
  }
  const ours = sameNode(script, theirs);
  if (type in STATEMENTS || (ours && type === "redirected_statement")) return ours;
  const isRequired = type in PARTS || (WORD_LIKE.test(type) && parent.type === "command");
  const around = ours || !isRequired ? counterpartOf(script, parent) : undefined;
  return around && (ours ?? fragment(script, span, around));
}
