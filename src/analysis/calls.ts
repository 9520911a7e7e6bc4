/** Functions, and who calls whom. Sourcing a file counts as calling its top level. */
import { isName } from "../syntax/names.ts";
import { scriptOf, type Script } from "../syntax/script.ts";
import type { FunctionDefinition, Node, Simple } from "../syntax/tree.ts";
import { commandName, isPlain, leadingText, literal, piecesOf, solePiece } from "../syntax/words.ts";
import { textsAssignedTo } from "./assigned-words.ts";
import { commandsByName, commandsNamed, invocationOf, nameRunBy } from "./invocation.ts";
import { addTo, closure, memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { familyOf, mayShareShell, unindexedRelatives } from "./relatives.ts";
import { bodyOf, runsInShellOf, scopeOf, type Scope } from "./scopes.ts";
import { candidatesFor, filesDefining } from "./search.ts";
import { linksOf, sourcersOf } from "./sources.ts";

export interface Call {
  command: Simple;
  /**
   * `direct` names the function as the command. `computed` builds a name that could be the function's. `passed`
   * hands the name to something else, which may call it then or, like `trap`, at any later time.
   */
  how: "direct" | "computed" | "passed" | "source";
}

const functionsIn = memo((script: Script): Map<string, FunctionDefinition[]> => {
  const groups = new Map<string, FunctionDefinition[]>();
  for (const definition of script.all("function")) addTo(groups, definition.name, definition);
  return groups;
});

function definersVisibleFrom(project: Project, path: string, name: string): string[] {
  const definers = filesDefining(project, name);
  const inFamily = [
    ...definers.filter((definer) => familyOf(project, path).has(definer)),
    ...unindexedRelatives(project, path).filter((relative) => functionsIn(project.script(relative)).has(name)),
  ];
  return inFamily.length > 0
    ? [...new Set(inFamily)]
    : definers.filter((definer) => mayShareShell(project, path, definer));
}

const resolver = memoIn((project: Project, script: Script) => {
  const known = new Map<string, FunctionDefinition[]>();
  return (name: string): FunctionDefinition[] => {
    let found = known.get(name);
    if (!found) {
      const paths = definersVisibleFrom(project, script.path, name);
      known.set(name, (found = paths.flatMap((path) => functionsIn(project.script(path)).get(name) ?? [])));
    }
    return found;
  };
});

/** The definitions that a name may have when `at` runs. */
export function functionsNamed(project: Project, name: string, at: Node): FunctionDefinition[] {
  return name === "" ? [] : resolver(project, scriptOf(at))(name);
}

/** The definitions that a command may run. */
export function functionsRunBy(project: Project, node: Node | undefined): FunctionDefinition[] {
  return node?.type === "simple" ? functionsNamed(project, commandName(node) ?? "", node) : [];
}

/** A function or an alias that stands in for one of these commands at `at`. */
export function shadowOf(project: Project, at: Node, ...names: string[]): Node | undefined {
  for (const name of names) {
    const [definition] = functionsNamed(project, name, at);
    if (definition) return definition;
    for (const path of definersVisibleFrom(project, scriptOf(at).path, name)) {
      const defines = (alias: Simple): boolean => alias.words.some((word) => leadingText(word).startsWith(`${name}=`));
      const alias = commandsNamed(project.script(path), "alias").find(defines);
      if (alias) return alias;
    }
  }
  return undefined;
}

/** Commands that only look at their words, and never run one. */
const NEVER_CALLS = new Set([
  "echo",
  "printf",
  "[",
  "test",
  "unset",
  "type",
  "local",
  "declare",
  "read",
  "grep",
  "return",
  "exit",
]);

/** Commands by the names that they hand on: as a whole argument or value, or anywhere in code for `eval` or `trap`. */
export const passedNames = memo((script: Script): Map<string, Simple[]> => {
  const groups = new Map<string, Simple[]>();
  for (const command of script.all("simple")) {
    const name = nameRunBy(command);
    const values = command.assignments.map(({ value }) => value);
    for (const word of NEVER_CALLS.has(name) ? values : [...values, ...command.words.slice(1)]) {
      if (name === "eval" || name === "trap") {
        const text = piecesOf(word)
          .map((piece) => (piece.type === "text" ? piece.value : " "))
          .join("");
        for (const token of text.match(/[\w:.-]+/g) ?? []) addTo(groups, token, command);
      } else {
        const text = literal(word);
        if (text && /^[A-Za-z_][\w:.-]*$/.test(text)) addTo(groups, text, command);
      }
    }
  }
  return groups;
});

/** Commands such as `do_$action` or `$handler`, with the names that they could have. */
const computedCalls = memo((script: Script): { command: Simple; names: RegExp }[] =>
  commandsNamed(script, "", "eval").flatMap((command) => {
    const word = nameRunBy(command) === "eval" ? invocationOf(command).args[0] : command.words[0];
    const variable = solePiece(word);
    const held = isPlain(variable) ? textsAssignedTo(script, variable.name).filter(isName) : [];
    if (held.length > 0) return [{ command, names: new RegExp(`^(${held.join("|")})$`) }];
    const spelled = word
      ? piecesOf(word)
          .map((piece) => (piece.type === "text" ? piece.value : "*"))
          .join("")
      : "";
    const first = spelled.split(" ")[0] ?? "";
    if (!/^[\w:*-]*$/.test(first) || !first.includes("*") || !/[a-z]/i.test(first)) return [];
    return [{ command, names: new RegExp(`^${first.replace(/\*+/g, ".*")}$`) }];
  }),
);

/** The commands that may run a scope. */
export const callersOf = memoIn((project: Project, scope: Scope): Call[] => {
  const { path } = scriptOf(scope);
  if (scope.type !== "function") return sourcersOf(project, path).map((command) => ({ command, how: "source" }));
  const calls: Call[] = [];
  for (const other of new Set([path, ...candidatesFor(project, scope.name), ...unindexedRelatives(project, path)])) {
    if (!mayShareShell(project, path, other)) continue;
    const script = project.script(other);
    if (!resolver(project, script)(scope.name).includes(scope)) continue;
    for (const command of commandsByName(script).get(scope.name) ?? []) {
      if (commandName(command) === scope.name) calls.push({ command, how: "direct" });
    }
    for (const command of passedNames(script).get(scope.name) ?? []) calls.push({ command, how: "passed" });
  }
  for (const relative of familyOf(project, path)) {
    for (const { command, names } of computedCalls(project.script(relative))) {
      if (names.test(scope.name)) calls.push({ command, how: "computed" });
    }
  }
  return calls;
});

export interface OutgoingCall extends Call {
  targets: Scope[];
  /** It sources a file that is not in view. */
  unresolved: boolean;
}

/** The commands of a script that may run other scopes, by the scope that holds them. */
function findOutgoing(project: Project, script: Script): Map<Scope, OutgoingCall[]> {
  const groups = new Map<Scope, OutgoingCall[]>();
  const add = (command: Simple, how: Call["how"], targets: Scope[], unresolved = false): void => {
    if (targets.length > 0 || unresolved) addTo(groups, scopeOf(command), { command, how, targets, unresolved });
  };
  const resolve = resolver(project, script);
  for (const [how, index] of [
    ["direct", commandsByName(script)],
    ["passed", passedNames(script)],
  ] as const) {
    for (const [name, commands] of index) {
      const targets =
        filesDefining(project, name).length > 0 || unindexedRelatives(project, script.path).length > 0
          ? resolve(name)
          : [];
      for (const command of targets.length > 0 ? commands : []) {
        if (how === "passed" || commandName(command) === name) add(command, how, targets);
      }
    }
  }
  for (const { command, names } of computedCalls(script)) {
    const defined = [...familyOf(project, script.path)].flatMap((path) => project.script(path).all("function"));
    add(
      command,
      "computed",
      defined.filter(({ name }) => names.test(name)),
    );
  }
  for (const { command, targets, unresolved } of linksOf(project, script.path)) {
    add(
      command,
      "source",
      targets.map((path) => project.script(path).root),
      unresolved,
    );
  }
  return groups;
}

/** A script's calls outlive the project that they were found in, until a file that they lead to changes. */
const lastOutgoing = memo<Script, { calls?: Map<Scope, OutgoingCall[]>; callees?: Script[] }>(() => ({}));

const outgoingIn = memoIn((project: Project, script: Script): Map<Scope, OutgoingCall[]> => {
  const last = lastOutgoing(script);
  if (last.calls && last.callees?.every((callee) => project.script(callee.path) === callee)) return last.calls;
  last.calls = findOutgoing(project, script);
  last.callees = [...new Set([...last.calls.values()].flat().flatMap(({ targets }) => targets))].map(scriptOf);
  return last.calls;
});

export function callsFrom(project: Project, scope: Scope): readonly OutgoingCall[] {
  return outgoingIn(project, scriptOf(scope)).get(scope) ?? [];
}

export interface Reach {
  /** The scope itself, and all that it may run. */
  scopes: ReadonlySet<Scope>;
  scripts: readonly Script[];
  /** A command among them that sources a file which is not in view. */
  unresolvedSource: Simple | undefined;
}

const calleesOf = memoIn((project: Project, scope: Scope) => {
  const calls = callsFrom(project, scope);
  return {
    scopes: new Set(calls.flatMap(({ targets }) => targets)),
    script: scriptOf(scope),
    open: calls.find(({ unresolved, command }) => unresolved && runsInShellOf(command, bodyOf(scope))),
  };
});

export const reachOf = memoIn((project: Project, scope: Scope): Reach => {
  const scopes = closure([scope], (caller) => calleesOf(project, caller).scopes);
  const scripts = new Set<Script>();
  let unresolvedSource: Simple | undefined;
  for (const reached of scopes) {
    const { script, open } = calleesOf(project, reached);
    scripts.add(script);
    unresolvedSource ??= open?.command;
  }
  return { scopes, scripts: [...scripts], unresolvedSource };
});
