/** The errors that end a subshell, and so would end more of the script if the subshell went. */
import { descendants, isName, type Node, type Parameter, runsInShellOf, textOf } from "#syntax";
import { hasPattern, listSign } from "#words";
import type { Answer } from "../answer.ts";
import { inCallees } from "../calls/reachability.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { valueOf } from "../values/trace.ts";
import { mayBeOn } from "./options.ts";

const ALWAYS_SET =
  /^(HOME|PATH|PWD|IFS|E?UID|PPID|RANDOM|SECONDS|LINENO|HOSTNAME|OSTYPE|BASH|BASH_SOURCE|BASH_VERSION)$/;

function mayBeUnset(db: Database, parameter: Parameter): boolean {
  const { name, operator, prefix, subscript } = parameter;
  if (/^:?[-+=]$/.test(operator) || ALWAYS_SET.test(name)) return false;
  if (prefix === "!" || (subscript && !listSign(parameter))) return true;
  if (!isName(name))
    return /^[1-9!]/.test(name) && valueOf(db, parameter).comesFrom("unset", "argument", "untraced") !== undefined;
  const { writes, liveOnEntry, overflowed } = definitionsAt(db, name, parameter);
  return overflowed || liveOnEntry.length > 0 || writes.some(({ kind }) => kind === "unset" || kind === "declare");
}

const fatalIn = (db: Database, code: Node): Node | undefined =>
  [
    ...descendants(code, "parameter").filter((each) => mayBeOn(db, "nounset", each) && mayBeUnset(db, each)),
    ...descendants(code, "parameter").filter((each) => each.operator.endsWith("?") && mayBeUnset(db, each)),
    ...descendants(code, "arithmetic").filter((each) => /[/%](?!\s*[1-9])/.test(textOf(each))),
    ...descendants(code, "word").filter((each) => hasPattern(each) && mayBeOn(db, "failglob", each)),
  ].find((each) => runsInShellOf(each, code));

const fatalInCallees = inCallees(fatalIn);

/** An expansion in `node`, or in what it calls, whose failure makes Bash give up more than the one command. */
export const fatalExpansion = (db: Database, node: Node): Answer => fatalIn(db, node) ?? fatalInCallees(db, node);
