/** Every place where one script reads or writes a variable by name. */
import { HOLE, isName } from "../syntax/names.ts";
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple, Word } from "../syntax/tree.ts";
import { enclosing } from "../syntax/walk.ts";
import { bareText, leadingText, listSign, literal, piecesOf, wordOf } from "../syntax/words.ts";
import {
  changesArguments,
  declarationOf,
  INPUT_BUILTINS,
  inputTargets,
  makesLocal,
  optionChanges,
  type Declaration,
} from "./builtins.ts";
import { evalCode } from "./eval-code.ts";
import { commandsNamed, invocationOf, nameRunBy, readArguments } from "./invocation.ts";
import { addTo, memo, memoIn } from "./memo.ts";
import { dominates, scopeOf, type Scope } from "./scopes.ts";

export type AccessKind =
  /** `$name`, at a parameter. */
  | "expand"
  /** `name=value`, at an assignment. */
  | "assign"
  /** `name=value command`, at an assignment. */
  | "prefix"
  /** `${name:=value}`, at a parameter. */
  | "default"
  /** The next five are at a word, and the rest at a command. */
  | "declare"
  | "loop"
  | "input"
  | "unset"
  | "arithmetic"
  | "evaluated"
  | "option-on"
  | "option-off"
  | "option-restored"
  | "arguments";

/** Shell options are tracked as variables named `-option`, and the positional parameters as `@`. */
export interface Access {
  name: string;
  kind: AccessKind;
  node: Node;
  scope: Scope;
  /** It looks at the value that the variable had. */
  reads: boolean;
  /** `partly` leaves some of the old value, or may not write at all. */
  writes: "wholly" | "partly" | "no";
  declaration: Declaration | undefined;
  /** For an option that is restored, where its setting was saved. */
  savedAt?: Node;
}

type Add = (
  name: string,
  kind: AccessKind,
  node: Node,
  reads: boolean,
  writes: Access["writes"],
  declaration?: Declaration,
) => void;

/** Accesses other than plain expansions, which are most of them and are only made when asked for. */
const indexOf = memo((script: Script): Map<string, Access[]> => {
  const index = new Map<string, Access[]>();
  const add: Add = (name, kind, node, reads, writes, declaration) =>
    addTo(index, name, { name, kind, node, scope: scopeOf(node), reads, writes, declaration });
  addAssignments(script, add);
  addBuiltins(script, add);
  addArithmetic(script, add);
  for (const access of optionRestores(script)) addTo(index, access.name, access);
  for (const loop of script.all("for")) add(bareText(loop.variable) ?? "", "loop", loop.variable, false, "wholly");
  for (const command of commandsNamed(script, "eval")) {
    const code = evalCode(command)?.script;
    if (!code) continue;
    for (const name of new Set([...indexOf(code).keys(), ...expansionsIn(code).keys()])) {
      const inner = accessesOf(code, name);
      const writes = inner.some((access) => access.writes !== "no") ? "partly" : "no";
      if (!HOLE.test(name))
        add(
          name,
          "evaluated",
          command,
          inner.some(({ reads }) => reads),
          writes,
          inner.find(({ declaration }) => declaration)?.declaration,
        );
    }
  }
  return index;
});

/** A script's parameter expansions by name. */
export const expansionsIn = memo((script: Script) => {
  const groups = new Map<string, (Node & { type: "parameter" })[]>();
  for (const parameter of script.all("parameter")) addTo(groups, parameter.name, parameter);
  return groups;
});

/** In order of position. */
export const accessesOf = memoIn((script: Script, name: string): Access[] => {
  const expansions = (expansionsIn(script).get(name) ?? []).map((node): Access => {
    const assigns = node.prefix === "" && /^:?=$/.test(node.operator);
    const kind = assigns ? "default" : "expand";
    return {
      name,
      kind,
      node,
      scope: scopeOf(node),
      reads: true,
      writes: assigns ? "partly" : "no",
      declaration: undefined,
    };
  });
  return [...(indexOf(script).get(name) ?? []), ...expansions].sort((a, b) => a.node.start - b.node.start);
});

/** The accesses that may write, by name. Leaves out `${name:=value}`. */
export function writesIn(script: Script): Access[] {
  return [...indexOf(script).values()].flat().filter(({ writes }) => writes !== "no");
}

const localsIn = memoIn((script: Script, name: string): Map<Scope, Access[]> => {
  const groups = new Map<Scope, Access[]>();
  for (const access of indexOf(script).get(name) ?? [])
    if (access.declaration && makesLocal(access.declaration)) addTo(groups, access.scope, access);
  return groups;
});

/** The declarations that make `name` local to a function. */
export function localDeclarations(scope: Scope, name: string): readonly Access[] {
  return scope.type === "function" ? (localsIn(scriptOf(scope), name).get(scope) ?? []) : [];
}

/** The command that an access is an argument or an assignment of. */
export function commandOf({ node }: Access): Simple | undefined {
  return node.type === "simple" ? node : node.parent?.type === "simple" ? node.parent : undefined;
}

/** Whether `name`, at this node, is certainly a local of the function that holds the node. */
export function isLocalAt(name: string, node: Node): boolean {
  if (name === "@") return scopeOf(node).type === "function";
  return localDeclarations(scopeOf(node), name).some(
    (local) => local.node === node || dominates(commandOf(local) ?? local.node, node),
  );
}

export const isLocal = ({ name, node, scope }: Access): boolean => scope.type === "function" && isLocalAt(name, node);

function addAssignments(script: Script, add: Add): void {
  for (const assignment of script.all("assignment")) {
    const command = assignment.parent as Simple;
    const { name, append, subscript } = assignment;
    const isPartial = append || subscript !== undefined;
    if (command.words[0] && assignment.start < command.words[0].start) add(name, "prefix", assignment, append, "no");
    else
      add(
        name,
        "assign",
        assignment,
        append,
        isPartial ? "partly" : "wholly",
        command.words[0] && declarationOf(command),
      );
  }
}

/** The variable that a word such as `name`, `name[1]` or `"name=$value"` names, and what follows the name. */
function named(word: Word): { name: string; rest: string } | undefined {
  const text = leadingText(word).replace(/^-\w*?a(?=\w)/, "");
  const [, name, rest = ""] = /^([A-Za-z_]\w*)([[+=].*)?$/s.exec(text) ?? [];
  return name && (rest !== "" || literal(word) !== undefined) ? { name, rest } : undefined;
}

function addBuiltins(script: Script, add: Add): void {
  for (const command of commandsNamed(script, "local", "declare", "typeset", "export", "readonly")) {
    const declaration = declarationOf(command);
    if (!declaration || /[fF]/.test(declaration.flags)) continue;
    const creates = makesLocal(declaration) && scopeOf(command).type === "function";
    for (const word of declaration.operands) {
      const target = named(word);
      if (target?.rest) add(target.name, "input", word, false, "wholly", declaration);
      else if (target)
        add(target.name, "declare", word, /[px]/.test(declaration.flags), creates ? "wholly" : "no", declaration);
    }
  }
  for (const command of commandsNamed(script, ...INPUT_BUILTINS, "unset")) {
    const invocation = invocationOf(command);
    const unsets = invocation.name === "unset";
    const { flags, operands } = readArguments(invocation.args, "O");
    if (unsets && flags.has("f")) continue;
    for (const word of unsets ? operands : inputTargets(invocation)) {
      const target = named(word);
      const isPartial = target?.rest !== "" || flags.has("O");
      if (target) add(target.name, unsets ? "unset" : "input", word, false, isPartial ? "partly" : "wholly");
    }
  }
  for (const command of commandsNamed(script, "set", "shopt", "trap", "shift")) {
    const invocation = invocationOf(command);
    if (changesArguments(invocation))
      add("@", "arguments", command, false, invocation.name === "set" ? "wholly" : "partly");
    if (invocation.name === "shift") continue;
    for (const [option, on] of optionChanges(invocation))
      add(`-${option}`, on ? "option-on" : "option-off", command, false, "wholly");
  }
}

/** `$reset` or `eval "$reset"`, after `reset=$(shopt -p name)`. */
function optionRestores(script: Script): Access[] {
  return commandsNamed(script, "shopt").flatMap((shopt) => {
    const savedAt = enclosing(shopt, "assignment");
    const { flags, operands } = readArguments(invocationOf(shopt).args);
    if (!savedAt || !flags.has("p")) return [];
    const saves = script.all("assignment").filter(({ name }) => name === savedAt.name);
    const restores = (expansionsIn(script).get(savedAt.name) ?? []).flatMap((use) => {
      const command = wordOf(use).parent;
      const isRun = command?.type === "simple" && command.words.length === (nameRunBy(command) === "eval" ? 2 : 1);
      return isRun && saves.findLast(({ end }) => end <= use.start) === savedAt && scopeOf(use) === scopeOf(savedAt)
        ? [command]
        : [];
    });
    return restores.flatMap((node) =>
      operands.map((option): Access => ({
        name: `-${literal(option)}`,
        kind: "option-restored",
        node,
        scope: scopeOf(node),
        reads: false,
        writes: "wholly",
        declaration: undefined,
        savedAt,
      })),
    );
  });
}

const ARITHMETIC_NAME =
  /(\+\+|--)?\s*(?<![\w#$])([A-Za-z_]\w*)(\[[^\]]*\]?)?\s*(\+\+|--|(?:[-+*/%&|^]|<<|>>)?=(?!=))?/g;

function addArithmetic(script: Script, add: Add): void {
  const scan = (word: Word, text: string): void => {
    for (const [, before, name = "", subscript, after] of text.matchAll(ARITHMETIC_NAME)) {
      const replaces = after === "=" && !subscript;
      add(
        name,
        "arithmetic",
        word,
        !replaces,
        replaces && !/[?&|]/.test(text) ? "wholly" : before || after ? "partly" : "no",
      );
      if (subscript) scan(word, subscript.slice(1));
    }
  };
  const scanWord = (word: Word | undefined): void => {
    if (word)
      scan(
        word,
        piecesOf(word)
          .map((piece) => (piece.type === "text" ? piece.value : "$"))
          .join(""),
      );
  };
  for (const type of ["arithmetic", "calculation", "counting-for"] as const)
    for (const node of script.all(type)) scanWord(node.expression);
  for (const assignment of script.all("assignment")) scanWord(assignment.subscript);
  for (const parameter of script.all("parameter")) {
    if (parameter.subscript && !listSign(parameter)) scanWord(parameter.subscript);
    if (parameter.operator === ":") scanWord(parameter.operand);
  }
  for (const command of commandsNamed(script, "let")) invocationOf(command).args.forEach(scanWord);
  for (const { words } of script.all("test")) {
    words.forEach((word, index) => {
      const operator = bareText(word) ?? "";
      const operands = /^-(eq|ne|[lg][te])$/.test(operator)
        ? [words[index - 1], words[index + 1]]
        : operator === "-v"
          ? [words[index + 1]]
          : [];
      for (const operand of operands) if (isName(literal(operand) ?? "")) scanWord(operand);
    });
  }
}
