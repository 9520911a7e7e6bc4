/** Where shell options are turned on, turned off and put back. */
import { commandsNamed, enclosing, invocationOf, nameRunBy, scopeOf, type Script, type Simple } from "#syntax";
import { literal, wordOf } from "#words";
import { optionChanges, optionsMaybeSetBy } from "../commands/shell-options.ts";
import { argumentsOf } from "../commands/table.ts";
import { type Access, accessAt } from "./access.ts";

function changes(script: Script): Access[] {
  // After `local -`, what `set` does is undone when the function returns.
  const restoring = commandsNamed(script, "local")
    .filter(({ words }) => words.some((word) => literal(word) === "-"))
    .map(scopeOf);
  return commandsNamed(script, "set", "shopt", "trap").flatMap((command) => {
    const invocation = invocationOf(command);
    const writes = invocation.name === "set" && restoring.includes(scopeOf(command)) ? "partly" : "wholly";
    return [
      ...[...optionChanges(invocation)].map(([option, on]) =>
        accessAt(command, `-${option}`, on ? "option-on" : "option-off", { writes }),
      ),
      ...optionsMaybeSetBy(invocation).map((option) =>
        accessAt(command, `-${option}`, "option-computed", { writes: "partly" }),
      ),
    ];
  });
}

/** The options whose settings `shopt -p` or `set +o` prints as code. `changed` stands for all of them. */
function printedBy(command: Simple, changed: readonly Access[]): string[] {
  const { name, args } = invocationOf(command);
  const changedBy = (builtin: string): string[] => [
    ...new Set(changed.filter(({ node }) => nameRunBy(node) === builtin).map((access) => access.name)),
  ];
  if (name === "set") return args.map(literal).join() === "+o" ? changedBy("set") : [];
  const { flags, operands } = argumentsOf(command);
  if (!flags.has("p")) return [];
  return operands.length > 0
    ? operands.map((word) => `-${literal(word)}`)
    : changedBy(flags.has("o") ? "set" : "shopt");
}

/** `$reset` or `eval "$reset"`, after `reset=$(shopt -p name)`. */
function restores(script: Script, printer: Simple, changed: readonly Access[]): Access[] {
  const savedAt = enclosing(printer, "assignment");
  if (!savedAt) return [];
  const saves = script.all("assignment").filter(({ name }) => name === savedAt.name);
  return (script.expansions.get(savedAt.name) ?? []).flatMap((use) => {
    if (scopeOf(use) !== scopeOf(savedAt)) return [];
    const command = wordOf(use).parent;
    const isRun = command?.type === "simple" && command.words.length === (nameRunBy(command) === "eval" ? 2 : 1);
    if (!isRun || saves.findLast(({ end }) => end <= use.start) !== savedAt) return [];
    return printedBy(printer, changed).map((option) => ({
      ...accessAt(command, option, "option-restored", { writes: "wholly" }),
      savedAt,
    }));
  });
}

export function optionAccesses(script: Script): Access[] {
  const changed = changes(script);
  return [
    ...changed,
    ...commandsNamed(script, "shopt", "set").flatMap((command) => restores(script, command, changed)),
  ];
}
