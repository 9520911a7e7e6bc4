/** Whether anything depends on a statement's exit status. */
import type { FunctionDefinition, Word } from "#syntax";
import {
  bodyOf,
  type Case,
  compareNodes,
  descendants,
  invocationOf,
  type List,
  nameRunBy,
  type Node,
  type Scope,
  scopeOf,
  scriptOf,
  sibling,
  type Simple,
  type Statement,
  textOf,
} from "#syntax";
import { closure, depthFirst, firstOf } from "#util";
import { type Answer, unknownAt } from "../answer.ts";
import { callersOf, callsFrom } from "../calls/call-graph.ts";
import { functionsRunBy } from "../calls/functions.ts";
import type { Database } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { query } from "../db/store.ts";
import { isCompletionFile } from "../heuristics/file-purpose.ts";
import { isLibrary, isPublicLibrary } from "../sources/orphan-libraries.ts";
import { mayBeOn } from "./options.ts";

const STATUS_IN_TEXT = /\$\{?\?|PIPESTATUS/;

/** The functions and files that a command runs at once. */
function scopesEnteredBy(db: Database, node: Node): readonly Scope[] {
  if (node.type !== "simple" || !/^(source|\.|)$/.test(node.runs)) return functionsRunBy(db, node);
  return callsFrom(db, scopeOf(node)).flatMap(({ command, how, targets }) =>
    command === node && how !== "passed" ? targets : [],
  );
}

const substitutedIn = (node: Node): List[] =>
  node.type === "function" ? [] : descendants(node, "substitution").map(({ body }) => body);

/** The parts of a node that may be the first to run, and so see the status from before it. */
function firstToRun(node: Node): readonly (Node | undefined)[] {
  switch (node.type) {
    case "list":
    case "chain":
      return [node.items[0]];
    case "pipeline":
      return node.items;
    case "group":
    case "subshell":
    case "modified":
    case "arm":
      return [node.body];
    case "if":
      return [node.conditions[0]];
    case "while":
      return [node.condition];
    case "for":
      return [...(node.items ?? []), node.body];
    case "counting-for":
      return [node.word];
    case "case":
      return [node.subject, ...node.arms];
    default:
      return substitutedIn(node);
  }
}

function expands(node: Node, pattern: RegExp): boolean {
  if (node.type !== "simple" && node.type !== "test" && node.type !== "calculation" && node.type !== "word")
    return false;
  const documents = node.type === "simple" ? node.redirects.flatMap(({ document }) => document ?? []) : [];
  return [node, ...documents].some((each) => pattern.test(textOf(each)));
}

const firstParts = (code: Node): Node[] => [
  ...closure([code], (node) => firstToRun(node).filter((next) => next !== undefined)),
];

/** Among the parts of some code that may run first: a read of the status, and the functions and files that they enter. */
const startOf = query((db: Database, code: Node): { read: Node | undefined; entered: Scope[] } => {
  const nodes = firstParts(code);
  return {
    read: nodes.find((node) => expands(node, STATUS_IN_TEXT)),
    entered: nodes.flatMap((node) => scopesEnteredBy(db, node)),
  };
});

const readOnEntry = new Graph((db: Database, scope: Scope) => startOf(db, bodyOf(scope)).entered, compareNodes).search(
  (db, scope) => startOf(db, bodyOf(scope)).read,
);

/** Where a statement reads `$?` or `PIPESTATUS` of the command before it. A bare `return` or `exit` does not count. */
export function readOfPreviousStatus(db: Database, start: Node): Answer {
  const { read, entered } = startOf(db, start);
  return read ?? firstOf(entered, (scope) => readOnEntry(db, scope));
}

/** Yields each statement that takes on this one's status, as `{ cmd; }` does. Returns any use that it finds. */
type StatusFlow = Generator<Statement, Answer>;

/** What tests, saves or finally reports a statement's status. Leaves out `set -e`. */
export const explicitStatusUse = query((db: Database, statement: Statement): Answer =>
  depthFirst(statement, (each) => statusFlow(db, each)),
);

function* statusFlow(db: Database, statement: Statement): StatusFlow {
  const parent = statement.parent as Node;
  const next = sibling(statement, 1);
  switch (parent.type) {
    case "chain":
      return next ?? (yield* becomes(parent));
    case "pipeline":
      return next && !mayBeOn(db, "pipefail", parent) ? undefined : yield* becomesCommand(db, parent);
    case "modified":
      return parent.modifier === "&" ? parent : yield* becomes(parent);
    case "function":
      return yield* resultFlow(db, parent);
    default:
      return yield* next ? flowToNext(db, next) : listFlow(db, parent as List);
  }
}

function* becomes(statement: Statement): StatusFlow {
  yield statement;
  return undefined;
}

/** A call, a pipeline or a subshell is a command of its own, at which `set -e` may stop. */
function* becomesCommand(db: Database, statement: Statement): StatusFlow {
  yield statement;
  return errexitFor(db, statement);
}

/** `die() { exit; }`, or `die() { exit $1; }` for a call with no arguments. */
function passesStatusOn({ body }: FunctionDefinition, call: Statement): boolean {
  const [first] = body.type === "group" || body.type === "subshell" ? body.body.items : [];
  if (first?.type !== "simple" || !/^(exit|return)$/.test(first.runs)) return false;
  const isLeftOut = (word: Word): boolean =>
    call.type === "simple" && call.words.length === 1 && /^\$\{?[1@*]/.test(textOf(word));
  return invocationOf(first).args.every(isLeftOut);
}

function* flowToNext(db: Database, next: Statement): StatusFlow {
  if (next.type === "group" && next.body.items[0]) return yield* flowToNext(db, next.body.items[0]);
  const name = nameRunBy(next);
  const isBare = next.type === "simple" && invocationOf(next).args.length === 0;
  if (isBare && name === "exit") return next;
  if (isBare && name === "return") return yield* resultFlow(db, scopeOf(next));
  return (
    readOfPreviousStatus(db, next) ?? functionsRunBy(db, next).find((definition) => passesStatusOn(definition, next))
  );
}

function* listFlow(db: Database, list: List): StatusFlow {
  const owner = list.parent;
  switch (owner?.type) {
    case undefined:
      return yield* resultFlow(db, list);
    case "if":
      return owner.conditions.includes(list) ? owner : yield* becomes(owner);
    case "while":
      return owner.condition === list ? owner : (readOfPreviousStatus(db, owner) ?? (yield* becomes(owner)));
    case "for":
    case "counting-for":
      return readOfPreviousStatus(db, list) ?? (yield* becomes(owner));
    case "arm": {
      const choice = owner.parent as Case;
      const later = owner.fallsThrough ? choice.arms.slice(choice.arms.indexOf(owner) + 1) : [];
      return firstOf(later, (arm) => readOfPreviousStatus(db, arm)) ?? (yield* becomes(choice));
    }
    case "subshell":
      return yield* becomesCommand(db, owner);
    case "substitution": {
      const command = assignmentOnlyCommand(owner);
      return command && (yield* becomesCommand(db, command));
    }
    default:
      return yield* becomes(owner as Statement);
  }
}

/** The command whose status is that of a substitution: one that only assigns. */
export function assignmentOnlyCommand(substitution: Node): Simple | undefined {
  let node = substitution.parent;
  while (node && node.type !== "simple" && node.type !== "list") node = node.parent;
  return node?.type === "simple" && node.words.length === 0 ? node : undefined;
}

/** Follows the exit status of a function or a file to its callers. */
function* resultFlow(db: Database, scope: Scope): StatusFlow {
  const callers = callersOf(db, scope);
  const script = scriptOf(scope);
  // Bash takes no notice of how a completion function ends.
  const isCompletion = isCompletionFile(script);
  const isOutermost = callers.length === 0 || (scope.type !== "function" && !isLibrary(db, script.path));
  if (isOutermost) return unknownAt(!isCompletion && scope);
  for (const { command, how } of callers) {
    const isCalled = how !== "passed" || nameRunBy(command) === "eval";
    const use = isCalled
      ? yield* becomesCommand(db, command)
      : unknownAt(!isCompletion && nameRunBy(command) !== "trap" && command);
    if (use) return use;
  }
  return unknownAt(!isCompletion && isPublicLibrary(db, script.path) && scope);
}

/** Whether a node is part of a condition, where `set -e` takes no notice of a failure. */
export function isTested(node: Node): boolean {
  const parent = node.parent;
  if (!parent || node.type === "function") return false;
  return (
    (parent.type === "chain" && parent.items.at(-1) !== node) ||
    (parent.type === "if" && parent.conditions.includes(node as List)) ||
    (parent.type === "while" && parent.condition === node) ||
    isTested(parent)
  );
}

/** Where `set -e` or an `ERR` trap is set up, if a failure of this statement may trigger it. */
export function errexitFor(db: Database, statement: Statement): Answer {
  if (isTested(statement)) return undefined;
  return mayBeOn(db, "errexit", statement) ?? mayBeOn(db, "errtrap", statement);
}

/** Anything that depends on a statement's status. */
export function statusUse(db: Database, statement: Statement): Answer {
  return explicitStatusUse(db, statement) ?? errexitFor(db, statement);
}

/** The statement that runs next, if it reads the status of each stage of this one. */
export function readOfPipeStatus(statement: Statement): Answer {
  for (let node: Node | undefined = statement; node?.parent && node.type !== "function"; node = node.parent) {
    const next =
      node.parent.type === "list" || node.parent.type === "chain" ? sibling(node as Statement, 1) : undefined;
    if (next) return firstParts(next).find((part) => expands(part, /PIPESTATUS/));
  }
  return undefined;
}
