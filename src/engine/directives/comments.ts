/** Which code a directive in a comment applies to. */
import { type Arm, endWithDocuments, type Node, type Script, type Statement } from "#syntax";
import { countBelow, memo } from "#util";
import { lineStartAt } from "../../text/lines.ts";
import type { Span } from "../../text/span.ts";

export interface DirectiveComment extends Span {
  match: RegExpExecArray;
  /** Whether code stands before it on its line. */
  trailing: boolean;
  /** Whether no command comes before it. */
  leading: boolean;
  /** The next command, or the comment's own line when it trails one. */
  reach: Span;
}

/** `tool` is a word that every match of the pattern holds. */
export function directiveComments(script: Script, tool: string, pattern: RegExp): DirectiveComment[] {
  const { text } = script;
  if (!text.includes(tool)) return [];
  return script.comments.flatMap(({ start, end }) => {
    const match = pattern.exec(text.slice(start, end));
    if (!match) return [];
    const commands = commandsInOrder(script);
    const lineStart = lineStartAt(text, start);
    const trailing = text.slice(lineStart, start).trim() !== "";
    const passed = countBelow(commands, start, (command) => command.start);
    const reach = trailing ? lineReach({ start: lineStart, end }, commands[passed - 1]) : extent(commands[passed]);
    return [{ start, end, match, trailing, leading: passed === 0, reach }];
  });
}

/** Of those that start at one offset, the outermost is first. */
const commandsInOrder = memo((script: Script): (Statement | Arm)[] => {
  const holders = [...script.all("list"), ...script.all("chain"), ...script.all("pipeline")];
  const commands = [...holders.flatMap((holder) => holder.items), ...script.all("arm")];
  return commands.sort((a, b) => a.start - b.start || b.end - a.end);
});

export function commandAfter(script: Script, offset: number): Statement | Arm | undefined {
  const commands = commandsInOrder(script);
  return commands[countBelow(commands, offset, (command) => command.start)];
}

/** A command that is continued over several lines can only have a comment on its last. */
function lineReach(line: Span, previous: Node | undefined): Span {
  let start = line.start;
  for (let node = previous; node; node = node.parent) {
    if (node.type === "simple" && node.end > line.start) start = Math.min(start, node.start);
  }
  return { start, end: line.end };
}

function extent(command: Node | undefined): Span {
  return command ? { start: command.start, end: endWithDocuments(command) } : { start: -1, end: -1 };
}
