/** Who calls whom. Sourcing a file counts as calling its top level. */
import {
  commandsNamed,
  compareNodes,
  type Scope,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  type Word,
} from "#syntax";
import { addTo, distinct, groupBy, memo, memoBy } from "#util";
import { elementsOf, literal, templateOf } from "#words";
import { factsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import { type NameKey, nameKey } from "../db/name-key.ts";
import { lazy, query } from "../db/store.ts";
import { filesWithWord } from "../index/text-index.ts";
import { settingsReadersIn } from "../sources/settings-readers.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import { inClosure } from "../sources/source-closure.ts";
import { linksIn, sourcersOf } from "../sources/source-graph.ts";
import { computedCalls } from "./computed-calls.ts";
import { exportersOf, functionsNamed } from "./functions.ts";

type Call = {
  command: Simple;
  /**
   * `direct` names the function as the command. `computed` builds a name that could be the function's. `passed`
   * hands the name to something else, which may call it then or, like `trap`, at any later time. `chosen` runs
   * whatever the user names.
   */
  how: "direct" | "computed" | "chosen" | "passed" | "source";
};

const COMMAND_NAME = /^[A-Za-z_][\w:.-]*$/;

/** Commands by the names that they pass: `retry build`, `cb=build`, or any word of the code for `eval` or `sh`. */
export const passedNames = memo((script: Script): Map<string, Simple[]> => {
  const groups = new Map<string, Simple[]>();
  const add = (command: Simple, word: Word): void => {
    if (/^(eval|trap|alias)$/.test(command.runs) || factsOf(command).runsArguments === "code") {
      const text = templateOf(word);
      for (const token of text.match(/[\w:.-]+/g) ?? []) addTo(groups, token, command);
    } else {
      const text = literal(word)?.replace(/^\[.*?\]=/, "");
      if (text && COMMAND_NAME.test(text)) addTo(groups, text, command);
    }
  };
  for (const command of script.all("simple")) {
    const { assignments, words, runs } = command;
    for (const assignment of assignments)
      for (const word of elementsOf(assignment) ?? [assignment.value]) add(command, word);
    if (words.length > 1 && factsOf(runs).runsArguments !== "nothing")
      for (let index = 1; index < words.length; index++) add(command, words[index] as Word);
  }
  return groups;
});

const computedCallsAround = inClosure((script, db) => computedCalls(db, script));

/** The calls of one name in some scripts, by the definitions that each may run. */
const callsAmong = memoBy((scripts: readonly Script[], { db, name }: NameKey) =>
  lazy(scripts, () => {
    const calls = new Map<Scope, Call[]>();
    for (const script of scripts) {
      const direct = commandsNamed(script, name).filter(({ written }) => written === name);
      const own = [
        ...direct.map((command): Call => ({ command, how: "direct" })),
        ...(passedNames(script).get(name) ?? []).map((command): Call => ({ command, how: "passed" })),
      ];
      for (const definition of own.length > 0 ? functionsNamed(db, name, script.root) : [])
        for (const call of own) addTo(calls, definition, call);
    }
    return calls;
  }),
);

/** The commands that may run a scope. */
export const callersOf = query((db: Database, scope: Scope): Call[] => {
  const script = scriptOf(scope);
  if (scope.type !== "function") return sourcersOf(db, script.path).map((command) => ({ command, how: "source" }));
  const scripts = exportersOf(db, scope.name).includes(script.path)
    ? filesWithWord(db, scope.name).map((path) => db.script(path))
    : scriptsMentioning(db, scope.name, scope);
  const calls = [...(callsAmong(scripts, nameKey(db, scope.name))().get(scope) ?? [])];
  for (const { command, howItRuns } of computedCallsAround(db, scope)) {
    const how = howItRuns(scope);
    if (how) calls.push({ command, how });
  }
  return calls;
});

/** The commands that run a function by its name. */
export const directCallsOf = (db: Database, scope: Scope): Simple[] =>
  callersOf(db, scope).flatMap(({ how, command }) => (how === "direct" ? command : []));

export interface OutgoingCall extends Call {
  targets: readonly Scope[];
  /** It sources a file that could not be found in the repository. */
  unresolved: boolean;
}

const functionsAround = inClosure((script) => script.all("function"));

/** The commands of a script that may run other scopes, by the scope that holds them. */
const outgoingIn = query((db: Database, script: Script): Map<Scope, OutgoingCall[]> => {
  const groups = new Map<Scope, OutgoingCall[]>();
  const add = (command: Simple, how: Call["how"], targets: readonly Scope[], unresolved = false): void => {
    if (targets.length > 0 || unresolved) addTo(groups, scopeOf(command), { command, how, targets, unresolved });
  };
  for (const [name, commands] of script.commands) {
    const targets = functionsNamed(db, name, script.root);
    for (const command of commands) if (command.written === name) add(command, "direct", targets);
  }
  for (const [name, commands] of passedNames(script)) {
    const targets = functionsNamed(db, name, script.root);
    for (const command of commands) add(command, "passed", targets);
  }
  for (const { command, howItRuns } of computedCalls(db, script))
    for (const [how, targets] of groupBy(functionsAround(db, command), howItRuns)) if (how) add(command, how, targets);
  for (const { command, targets, unresolved } of linksIn(db, script)) {
    const roots = targets.map((path) => db.script(path).root);
    add(command, "source", roots, unresolved);
  }
  for (const command of settingsReadersIn(script)) add(command, "source", [], true);
  return groups;
});

export function callsFrom(db: Database, scope: Scope): readonly OutgoingCall[] {
  return outgoingIn(db, scriptOf(scope)).get(scope) ?? [];
}

export const calleesOf = (db: Database, scope: Scope): Scope[] =>
  distinct(callsFrom(db, scope).flatMap(({ targets }) => targets));

/** Each function or file leads to those that it may run. */
export const CALL_GRAPH = new Graph(calleesOf, compareNodes);
