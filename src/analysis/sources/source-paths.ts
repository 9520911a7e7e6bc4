/** The paths that a `source` command may name. */
import { commandsNamed, isBats, type Node, type Script, scriptOf, type Simple } from "#syntax";
import { countBelow } from "#util";
import { lineStartAt } from "../../text/lines.ts";
import { argumentsOf } from "../commands/table.ts";
import { constantsOf } from "../values/constants.ts";

export function sourcePaths(command: Simple): string[] {
  const [operand] = argumentsOf(command).operands;
  const paths = operand ? constantsOf(operand) : [];
  return command.runs === "load" ? paths.map((path) => (/\.(ba)?sh$/.test(path) ? path : `${path}.bash`)) : paths;
}

/** `source` and `.`, and in a Bats test or its helpers, `load`. */
export function sourcingCommandsIn(script: Script): readonly Simple[] {
  const definesLoad = script.all("function").some(({ name }) => name === "load");
  const isTest = isBats(script.path) || /(^|\/)tests?\/.*\.bash$/.test(script.path);
  return commandsNamed(script, ".", "source", ...(isTest && !definesLoad ? ["load"] : []));
}

/** The path in a `# shellcheck source=` comment just above a command, or above the statement that holds it. */
export function directedPath(command: Simple): string | undefined {
  const { comments, text } = scriptOf(command);
  for (let node: Node | undefined = command; node?.parent; node = node.parent) {
    const lineStart = lineStartAt(text, node.start);
    let below = lineStart;
    for (let index = countBelow(comments, lineStart, ({ start }) => start) - 1; index >= 0; index--) {
      const comment = comments[index];
      if (!comment || text.slice(comment.end, below).trim() !== "") break;
      const path = /^#\s*shellcheck\b.*\ssource=(\S+)/.exec(text.slice(comment.start, comment.end))?.[1];
      if (path) return path === "/dev/null" ? undefined : path;
      below = comment.start;
    }
  }
  return undefined;
}
