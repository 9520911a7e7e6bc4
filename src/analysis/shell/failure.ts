/** Whether code can fail. */
import {
  descendants,
  enclosing,
  type FunctionDefinition,
  isWithin,
  nameRunBy,
  type Node,
  runsCommand,
  silencesErrors,
  type Simple,
  type Statement,
} from "#syntax";
import { firstOf } from "#util";
import { type Answer, unknownAt } from "../answer.ts";
import { returnsIn } from "../calls/exits.ts";
import { functionsRunBy } from "../calls/functions.ts";
import { inCallees, isRecursive } from "../calls/reachability.ts";
import { argumentsOf, factsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { mayBeOn } from "./options.ts";
import { isTested } from "./status.ts";

/** Whether the command table says that it never fails. False for a call of a function. */
const succeeds = (command: Simple): boolean =>
  command.words.length === 0
    ? !runsCommand(command) && command.redirects.length === 0
    : (factsOf(command).neverFails?.(argumentsOf(command)) ?? false);

const mayExit = ({ runs, words }: Simple): boolean =>
  words.length > 0 && /^(exit|exec|eval|set|source|\.|)$/.test(runs);

const exitIn = (code: Node): Node | undefined =>
  descendants(code, "simple").find(mayExit) ??
  descendants(code, "parameter").find(({ operator }) => operator.endsWith("?"));

const exitInCallees = inCallees((_db, body) => exitIn(body));

/** A way out of a function, other than its end, that may give a failure. */
const earlyFailure = (db: Database, definition: FunctionDefinition): Answer =>
  returnsIn(definition).find((command) => !succeeds(command)) ??
  exitIn(definition.body) ??
  exitInCallees(db, definition.body);

function callMayFail(db: Database, command: Simple): Answer {
  const definitions = functionsRunBy(db, command);
  const opensFile = command.redirects.some((redirect) => !silencesErrors(redirect) && !/<<|&/.test(redirect.operator));
  if (opensFile || definitions.length === 0) return opensFile || !succeeds(command) ? command : undefined;
  return firstOf(definitions, (definition) =>
    isRecursive(db, definition) ? unknownAt(command) : (earlyFailure(db, definition) ?? mayFail(db, definition.body)),
  );
}

/** A command that may make a node end with a status other than zero. Leaves out `set -e` and `set -u`. */
export const mayFail: (db: Database, node: Node) => Answer = query((db: Database, node: Node): Answer => {
  const anyOf = (nodes: readonly Node[]): Answer => firstOf(nodes, (each) => mayFail(db, each));
  if (node.type !== "simple" && "redirects" in node && node.redirects.length > 0) return node;
  switch (node.type) {
    case "simple":
      return callMayFail(db, node);
    case "list":
      return anyOf(node.items.slice(-1));
    case "pipeline":
      // Under `pipefail`, a stage also fails if the next one stops reading.
      return mayBeOn(db, "pipefail", node)
        ? (anyOf(node.items) ?? node.items.find((stage) => /^(head|sed|awk)$/.test(nameRunBy(stage))))
        : anyOf(node.items.slice(-1));
    case "chain":
      return anyOf(node.items.slice(node.operators.lastIndexOf("||") + 1));
    case "if":
      return anyOf(node.bodies);
    case "case":
      return anyOf(node.arms);
    case "group":
    case "subshell":
    case "arm":
    case "for":
    case "while":
    case "counting-for":
      return mayFail(db, node.body);
    default:
      return node;
  }
});

/** A command in a stretch of code that `set -e` could stop at, leaving out those in `ignored`. */
function ownFailure(db: Database, code: Node, ignored: readonly Node[] = []): Node | undefined {
  const isFallible = (command: Statement): boolean => {
    if (command.type === "pipeline" || command.type === "subshell") return mayFail(db, command) !== undefined;
    if (command.type !== "simple") return true;
    return functionsRunBy(db, command).length > 0
      ? mayFail(db, command) !== undefined
      : command.runs !== "return" && !succeeds(command);
  };
  const isInInnerSubstitution = (command: Node): boolean => {
    const substitution = enclosing(command, "substitution");
    return substitution !== undefined && isWithin(substitution, code);
  };
  const isUnguarded = (command: Node): boolean =>
    !isTested(command) && !isInInnerSubstitution(command) && !ignored.some((node) => isWithin(command, node));
  return firstOf(["simple", "test", "calculation", "pipeline", "subshell"] as const, (type) =>
    descendants(code, type).find((command) => isFallible(command) && isUnguarded(command)),
  );
}

const failureInCallees = inCallees((db, body) => body.parent && ownFailure(db, body));

/** A command that `set -e` could stop at, in a function's body or in the functions that it calls. */
export const unguardedFailure = (db: Database, body: Node, ignored: readonly Node[]): Answer =>
  ownFailure(db, body, ignored) ?? failureInCallees(db, body);
