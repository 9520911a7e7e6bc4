/** What a stretch of code does to the shell that runs it, and to its standard input. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple, Statement } from "../syntax/tree.ts";
import { descendants, isWithin, sibling, statementOf } from "../syntax/walk.ts";
import { literal } from "../syntax/words.ts";
import { expansionsIn, isLocal, writesIn, type Access } from "./accesses.ts";
import { changesArguments } from "./builtins.ts";
import { callsFrom, reachOf } from "./calls.ts";
import { readAfter } from "./flow.ts";
import { invocationOf, nameRunBy, readArguments, redirectsDescriptor } from "./invocation.ts";
import { addTo, firstOf, memo } from "./memo.ts";
import type { Project } from "./project.ts";
import { familyOf } from "./relatives.ts";
import { bodyOf, loopsAround, runsInShellOf, scopeOf, type Scope } from "./scopes.ts";

/** The functions and files that `node` may run, however deep. */
export function scopesRunBy(project: Project, node: Node): Scope[] {
  const calls = callsFrom(project, scopeOf(node)).filter(({ command }) => isWithin(command, node));
  return [
    ...new Set(calls.flatMap(({ targets }) => targets.flatMap((target) => [...reachOf(project, target).scopes]))),
  ];
}

/** A node, and the bodies of all that it may run. */
export function codeRunBy(project: Project, node: Node): Node[] {
  return [node, ...scopesRunBy(project, node).map(bodyOf)];
}

/** The commands that run in the same shell as `node`, in it or in what it calls. */
export function commandsInShellOf(project: Project, node: Node): Simple[] {
  return codeRunBy(project, node).flatMap((code) =>
    descendants(code, "simple").filter((command) => runsInShellOf(command, code)),
  );
}

export const CHANGES_DIRECTORY = ["cd", "pushd", "popd"];
const CHANGES_SHELL = new Set([
  ...CHANGES_DIRECTORY,
  ..."exit exec set shopt trap umask ulimit alias source . eval wait hash getopts".split(" "),
]);

/** Something other than a variable that `node` would change, or leave, if it no longer ran in a subshell. */
export function shellEffect(project: Project, node: Node): Node | undefined {
  const escapes = (command: Simple): boolean => {
    const invocation = invocationOf(command);
    const { name, args } = invocation;
    const isOwn = isWithin(command, node) && node.parent?.type !== "function";
    if (name === "" && command.words.length > 0) return true;
    if (name === "return" || changesArguments(invocation)) return isOwn;
    if (name !== "break" && name !== "continue") return CHANGES_SHELL.has(name) || writesComputedName(command);
    return (
      isOwn &&
      loopsAround(command).filter((loop) => isWithin(loop, node)).length <
        Number(args[0] ? (literal(args[0]) ?? Infinity) : 1)
    );
  };
  const inCode = (code: Node): Node | undefined =>
    descendants(code, "function")[0] ??
    descendants(code, "modified").find(({ modifier }) => modifier === "&" || modifier === "coproc") ??
    descendants(code, "parameter").find(
      ({ operator, name }) => operator.endsWith("?") || name === "BASH_SUBSHELL" || name === "BASHPID",
    );
  return commandsInShellOf(project, node).find(escapes) ?? firstOf(codeRunBy(project, node), inCode);
}

function writesComputedName(command: Simple): boolean {
  const { name, args } = invocationOf(command);
  if (name === "printf") return literal(args[0]) === "-v" && literal(args[1]) === undefined;
  if (name === "local" || name === "declare" || name === "typeset")
    return args.some((word) => /^-\w*n/.test(literal(word) ?? ""));
  return (
    ["read", "mapfile", "export", "unset"].includes(name) &&
    readArguments(args, "dinNptu").operands.some((word) => literal(word) === undefined)
  );
}

const writesByScope = memo((script: Script): Map<Scope, Access[]> => {
  const groups = new Map<Scope, Access[]>();
  const defaults = script.all("parameter").filter(({ operator }) => operator.endsWith("="));
  for (const write of writesIn(script)) if (/^\w/.test(write.name)) addTo(groups, write.scope, write);
  for (const node of defaults)
    addTo(groups, scopeOf(node), {
      name: node.name,
      kind: "default",
      node,
      scope: scopeOf(node),
      reads: true,
      writes: "partly",
      declaration: undefined,
    });
  return groups;
});

/** The writes in `node`, and in what it calls, that would outlive it if it no longer ran in a subshell. */
export function leakedWrites(project: Project, node: Node): Access[] {
  return codeRunBy(project, node).flatMap((code) => {
    const scope = scopeOf(code);
    const keepsLocals = code === bodyOf(scope);
    return (writesByScope(scriptOf(code)).get(scope) ?? []).filter(
      (write) => runsInShellOf(write.node, code) && !(keepsLocals && isLocal(write)),
    );
  });
}

/** A read that would see a variable written by `loop`, if the loop left the subshell of `pipeline`. */
export function readOfLeakedWrite(project: Project, loop: Node, pipeline: Node): Node | undefined {
  return firstOf(new Set(leakedWrites(project, loop).map(({ name }) => name)), (name) =>
    readAfter(project, name, pipeline),
  );
}

/** Commands that never read standard input. */
const IGNORES_INPUT = new Set(
  `: [ test true false echo printf local declare typeset export readonly unset shift return exit break continue cd pushd popd
  pwd let set shopt basename dirname readlink realpath mkdir rmdir touch chmod chown chgrp ln ls stat du df date sleep kill
  mktemp seq expr file install type wait`.split(/\s+/),
);
/** Filters, with how many operands come before the first file. */
const FILTERS: Record<string, number> = {
  cat: 0,
  sort: 0,
  uniq: 0,
  wc: 0,
  head: 0,
  tail: 0,
  cut: 0,
  md5sum: 0,
  sha256sum: 0,
  grep: 1,
  sed: 1,
  awk: 1,
};
const READS_INPUT = new Set("read mapfile readarray ssh xargs tr tee ffmpeg".split(" "));

function hasOwnInput(command: Node, outer: Node): boolean {
  for (let node: Node | undefined = command; node && node !== outer; node = node.parent) {
    if (node.parent?.type === "pipeline" && node.parent.items[0] !== node) return true;
    // A command's redirections are made after its words are expanded.
    const applies = node === command || node.type !== "simple";
    if (applies && "redirects" in node && node.redirects.some((redirect) => redirectsDescriptor(redirect, "0")))
      return true;
  }
  return false;
}

/** A command in `node` that certainly reads the standard input of `node`, and one that might. */
export function inputReaders(project: Project, node: Node): { certain?: Simple; possible?: Simple } {
  const commands = codeRunBy(project, node).flatMap((code) =>
    descendants(code, "simple").filter((command) => command.words.length > 0 && !hasOwnInput(command, code)),
  );
  const verdictOf = (command: Simple): boolean | undefined => {
    const { name, args } = invocationOf(command);
    const { flags, operands } = readArguments(
      args,
      name === "head" || name === "tail" ? "nc" : name === "cut" ? "dfcb" : "Fvktm",
      { permute: true },
    );
    if (Object.hasOwn(FILTERS, name))
      return operands.length <= (FILTERS[name] ?? 0) || operands.some((word) => literal(word) === "-");
    if (READS_INPUT.has(name)) return !flags.has(name === "ssh" ? "n" : "u");
    if (/^(rm|cp|mv)$/.test(name)) return flags.has("i");
    return IGNORES_INPUT.has(name) ||
      callsFrom(project, scopeOf(command)).some((call) => call.command === command && call.how === "direct")
      ? false
      : undefined;
  };
  return {
    certain: commands.find((command) => verdictOf(command) === true),
    possible: commands.find((command) => verdictOf(command) !== false),
  };
}

/** A `$!` that could see a process started at `at`, because it does not directly follow the job that it is about. */
export function lateJobRead(project: Project, at: Node): Node | undefined {
  const scripts = [...familyOf(project, scriptOf(at).path)].map((path) => project.script(path));
  return scripts.flatMap(lateJobReads).find((read) => {
    if (scopeOf(read) !== scopeOf(at))
      return (
        scopesRunBy(project, bodyOf(scopeOf(read))).includes(scopeOf(at)) ||
        scopesRunBy(project, bodyOf(scopeOf(at))).includes(scopeOf(read)) ||
        scopeOf(read).type !== "function"
      );
    return read.start > at.start || loopsAround(read).some((loop) => isWithin(at, loop));
  });
}

const lateJobReads = memo((script: Script): Node[] =>
  (expansionsIn(script).get("!") ?? []).filter((read) => {
    let statement: Statement = statementOf(read);
    while (statement.parent?.type === "chain" && statement.parent.items[0] === statement) statement = statement.parent;
    const previous = sibling(statement, -1);
    if (previous?.type === "modified") return previous.modifier !== "&";
    return !(
      nameRunBy(statement) === "wait" &&
      previous &&
      descendants(previous, "substitution").some(({ style }) => style === "<(")
    );
  }),
);
