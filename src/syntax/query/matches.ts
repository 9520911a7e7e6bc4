/**
 * Runs a query over a script's real text, and gives its matches as our nodes.
 *
 * tree-sitter-bash misreads some scripts. That can give a match that is not there, or hide one that is. The first shows
 * as a capture with no counterpart in our tree. The second can only lie in a node of ours that tree-sitter lacks, so each
 * of those is shown to it alone.
 */
import { LIMITS, parseDeadline } from "../lexer/limits.ts";
import { type GrammarNode, withAnyTree } from "../parser/grammar.ts";
import { type Script, textOf } from "../script.ts";
import type { Node } from "../tree.ts";
import { counterpartOf, fragment, sameNode, spanOf } from "./counterparts.ts";
import { Query } from "./query.ts";

export interface Match {
  /** The `@site` capture, or else the longest. */
  site: Node;
  /** Where tree-sitter ends the site. Redirections may follow. */
  end: number;
  /** Absent if the parsers disagree, so that the match cannot be trusted. */
  captures?: Record<string, Node[]>;
}

type Captures = { name: string; node: GrammarNode }[];

const UNITS = new Query(
  "[(command) (declaration_command) (unset_command) (test_command) (simple_expansion) (expansion)] @unit",
);

function withRoot<T>(text: string, read: (root: GrammarNode) => T): T {
  const found = withAnyTree(text, parseDeadline(), ({ rootNode }) => ({
    value: read(rootNode),
  }));
  if (!found) throw new Error(`tree-sitter did not finish reading it in ${LIMITS.parseSeconds} seconds`);
  return found.value;
}

function siteAmong(captures: Captures): GrammarNode | undefined {
  const length = ({ node }: Captures[number]): number => node.endIndex - node.startIndex;
  return (captures.find(({ name }) => name === "site") ?? captures.toSorted((a, b) => length(b) - length(a))[0])?.node;
}

function mapped(script: Script, captures: Captures): Match | [] {
  const theirs = siteAmong(captures);
  if (!theirs) return [];
  const site = counterpartOf(script, theirs);
  const disputed = { site: site ?? fragment(script, spanOf(theirs), script.root), end: theirs.endIndex };
  const lists: Record<string, Node[]> = {};
  for (const { name, node } of captures) {
    const ours = node === theirs ? site : counterpartOf(script, node);
    if (!ours) return disputed;
    (lists[name] ??= []).push(ours);
  }
  return { ...disputed, captures: lists };
}

/** Where tree-sitter cannot read the node even alone, it may match if it has one of the texts that the query asks for. */
function mayMatchAlone(query: Query, node: Node): boolean {
  const text = textOf(node);
  // Alone, `$x` is also a command.
  const isArtefact = (site: GrammarNode | undefined): boolean =>
    node.type === "parameter" && /^command/.test(site?.type ?? "");
  return withRoot(`${text}\n`, (root) =>
    root.hasError
      ? query.literals.length === 0 || query.literals.some((literal) => text.includes(literal))
      : query
          .compiled()
          .matches(root)
          .some(({ captures }) => !isArtefact(siteAmong(captures))),
  );
}

export function matchesIn(script: Script, query: Query): Match[] {
  const { matches, agreed } = withRoot(script.text, (root) => ({
    matches: query
      .compiled()
      .matches(root)
      .flatMap(({ captures }) => mapped(script, captures)),
    agreed: new Set(
      UNITS.compiled()
        .matches(root)
        .flatMap(({ captures }) => captures.map(({ node }) => sameNode(script, node))),
    ),
  }));
  const units = [...script.all("simple").filter(({ words }) => words.length > 0), ...script.all("parameter")];
  for (const unit of units) {
    const hasMatch = (): boolean => matches.some(({ site }) => unit.start <= site.start && site.start < unit.end);
    if (!agreed.has(unit) && !hasMatch() && mayMatchAlone(query, unit)) matches.push({ site: unit, end: unit.end });
  }
  // What follows a final `exit` is data, whatever it looks like.
  const isCode = ({ site }: Match): boolean =>
    script.problem !== undefined || !script.opaque.some(({ start }) => start >= script.codeEnd && site.start >= start);
  return matches.filter(isCode).sort((a, b) => a.site.start - b.site.start);
}
