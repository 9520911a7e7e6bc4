/**
 * Builds pipelines and `&&`/`||` chains from the scanner's tokens. The grammar is not asked: it reads
 * `a | b | c || d` as `a | (b | c || d)`, where Bash binds `|` tighter.
 */
import type { Statement } from "../tree.ts";
import type { Prefix, Token } from "./token.ts";

/** Takes commands with one operator between each two. */
export function buildJoined(tokens: readonly Token[]): Statement {
  const items: Statement[] = [];
  const operators: ("&&" | "||")[] = [];
  let first = 0;
  tokens.forEach(({ outline }, index) => {
    if (outline !== "&&" && outline !== "||") return;
    items.push(pipelineOf(tokens.slice(first, index)));
    operators.push(outline);
    first = index + 1;
  });
  const last = pipelineOf(tokens.slice(first));
  if (items.length === 0) return last;
  items.push(last);
  return { type: "chain", start: startOf(items), end: last.end, parent: undefined, items, operators };
}

function pipelineOf(tokens: Token[]): Statement {
  const items = tokens.flatMap(({ statement, prefixes }) => (statement ? [wrap(statement, prefixes, false)] : []));
  const last = items.at(-1) as Statement;
  const body: Statement =
    items.length > 1 ? { type: "pipeline", start: startOf(items), end: last.end, parent: undefined, items } : last;
  return wrap(body, tokens[0]?.prefixes, true);
}

const startOf = (items: Statement[]): number => items[0]?.start ?? 0;

const wrapsPipeline = (prefix: Prefix): boolean => prefix.kind === "!" || prefix.kind === "time";

/** Puts the prefixes that are for a whole pipeline, or else those for one command, round a statement. */
function wrap(statement: Statement, prefixes: Prefix[] | undefined, isPipeline: boolean): Statement {
  if (!prefixes) return statement;
  return prefixes.reduceRight<Statement>((body, prefix) => {
    const { kind, start, name } = prefix;
    if (wrapsPipeline(prefix) !== isPipeline) return body;
    return kind === "function"
      ? { type: kind, start, end: body.end, parent: undefined, name, body }
      : { type: "modified", start, end: body.end, parent: undefined, modifier: kind, body };
  }, statement);
}
