/** The variables that assignments, loops and builtins name. */
import type { Assignment, Script, Simple, Word } from "#syntax";
import { commandsNamed, DECLARATIONS, invocationOf, primariesOf, scopeOf } from "#syntax";
import { bareText, leadingText, literal } from "#words";
import { changesArguments, declarationOf, fillingCommandsIn, inputTargets, makesLocal } from "../commands/builtins.ts";
import { argumentsOf } from "../commands/table.ts";
import { type Access, accessAt } from "./access.ts";

/** The flags before a name that is run into them, as in `read -raname` and `printf -vname`. */
const JOINED_FLAGS = /^-(v|\w*?a)(?=\w)/;
const NAME_AND_REST = /^([A-Za-z_]\w*)([[+=].*)?$/s;
const DEFAULT_TARGETS: Record<string, string> = { read: "REPLY", mapfile: "MAPFILE", readarray: "MAPFILE" };

/** The variable that a word such as `name`, `name[1]` or `"name=$value"` names, and what follows the name. */
function named(word: Word): { name: string; rest: string } | undefined {
  const [, name, rest = ""] = NAME_AND_REST.exec(leadingText(word).replace(JOINED_FLAGS, "")) ?? [];
  return name && (rest !== "" || literal(word) !== undefined) ? { name, rest } : undefined;
}

function assigned(assignment: Assignment): Access {
  const command = assignment.parent as Simple;
  const [first] = command.words;
  const { name, append, subscript } = assignment;
  if (first && assignment.start < first.start) return accessAt(assignment, name, "prefix", { reads: append });
  return accessAt(assignment, name, "assign", {
    reads: append,
    writes: append || subscript ? "partly" : "wholly",
    declaration: first && declarationOf(command),
  });
}

function declared(command: Simple): Access[] {
  const declaration = declarationOf(command);
  if (!declaration || /[fF]/.test(declaration.flags)) return [];
  const creates = makesLocal(declaration) && scopeOf(command).type === "function";
  const reads = /[px]/.test(declaration.flags);
  return declaration.operands.flatMap((word) => {
    const target = named(word);
    if (!target) return [];
    return target.rest
      ? accessAt(word, target.name, "input", {
          reads: target.rest.startsWith("+"),
          writes: target.rest.startsWith("=") ? "wholly" : "partly",
          declaration,
        })
      : accessAt(word, target.name, "declare", { reads, writes: creates ? "wholly" : "no", declaration });
  });
}

function overwritten(words: readonly Word[], kind: "input" | "unset", keepsSome: boolean): Access[] {
  return words.flatMap((word) => {
    const target = named(word);
    return target ? accessAt(word, target.name, kind, { writes: keepsSome || target.rest ? "partly" : "wholly" }) : [];
  });
}

function filled(command: Simple): Access[] {
  const targets = inputTargets(command);
  const byDefault = targets.length === 0 && DEFAULT_TARGETS[command.runs];
  if (byDefault) return [accessAt(command, byDefault, "implicit", { writes: "wholly" })];
  return overwritten(targets, "input", argumentsOf(command).any("O"));
}

function unset(command: Simple): Access[] {
  const { flags, operands } = argumentsOf(command);
  return flags.has("f") ? [] : overwritten(operands, "unset", false);
}

/** `declare -g` writes past a local of the same name, which keeps its value. */
function allowForLocals(access: Access, all: readonly Access[]): Access {
  const isSameLocal = ({ name, scope, declaration }: Access): boolean =>
    name === access.name && scope === access.scope && declaration !== undefined && makesLocal(declaration);
  const isHidden = access.writes === "wholly" && access.declaration?.flags.includes("g") && all.some(isSameLocal);
  return isHidden ? { ...access, writes: "partly" } : access;
}

export function commandAccesses(script: Script): Access[] {
  const matches = script
    .all("test")
    .filter(({ condition }) => primariesOf(condition).some((test) => test.type === "binary" && test.operator === "=~"));
  const argumentChanges = commandsNamed(script, "set", "shift").map(invocationOf).filter(changesArguments);
  const definitions = [
    ...script.all("assignment").map(assigned),
    ...commandsNamed(script, ...DECLARATIONS).flatMap(declared),
  ];
  const hasGlobals = definitions.some(({ declaration }) => declaration?.flags.includes("g"));
  return (hasGlobals ? definitions.map((access) => allowForLocals(access, definitions)) : definitions).concat(
    fillingCommandsIn(script).flatMap(filled),
    commandsNamed(script, "unset").flatMap(unset),
    script.all("for").map(({ variable }) => accessAt(variable, bareText(variable) ?? "", "loop", { writes: "wholly" })),
    matches.map((test) => accessAt(test, "BASH_REMATCH", "implicit", { writes: "wholly" })),
    argumentChanges.map(({ command, name }) =>
      accessAt(command, "@", "arguments", { writes: name === "set" ? "wholly" : "partly" }),
    ),
  );
}
