import type { Answer } from "#model";
import { commandsNamed, descendants, isWithin, type Node, scriptOf, textOf } from "#syntax";
import { hasExtendedPattern } from "#words";

/** A `shopt` for extended patterns that would be parsed together with `code`, once that stands at `at` and not in backticks. */
export function lateExtglob(at: Node, code: Node): Answer {
  if (!descendants(code, "word").some(hasExtendedPattern)) return undefined;
  const script = scriptOf(at);
  const outermost = script.root.items.find((statement) => isWithin(at, statement));
  const first = commandsNamed(script, "shopt").find((command) => textOf(command).includes("extglob"));
  return first && outermost && first.start >= outermost.start ? first : undefined;
}
