/** Writes the `# shellshift disable` comment that turns a transform off at one place. */
import { indentOf } from "#fix";
import { type Node, Script } from "#syntax";
import { lineStartAt } from "../../text/lines.ts";
import { type Splice, SpliceSet } from "../../text/splices.ts";
import { commandAfter } from "./comments.ts";
import { suppressionsIn } from "./suppressions.ts";

/** Above each command round the place that starts its line, and at the end of the place's own line. */
function candidates(script: Script, offset: number, comment: string): Splice[] {
  const { text } = script;
  const insertion = (at: number, inserted: string): Splice => ({ start: at, end: at, text: inserted });
  const found: Splice[] = [];
  const lineStart = lineStartAt(text, offset);
  const around = [
    commandAfter(script, lineStart),
    ...script.all("simple").filter(({ start, end }) => start <= offset && offset < end),
  ];
  for (const innermost of around) {
    for (let node: Node | undefined = innermost; node?.parent; node = node.parent) {
      const indent = indentOf(node);
      if (indent !== undefined) found.push(insertion(node.start, `${comment}\n${indent}`));
    }
  }
  return [...found, insertion(`${text}\n`.indexOf("\n", offset), ` ${comment}`)];
}

/**
 * The comment that covers the fewest lines. Each candidate is tried, because one may land in a string or after a
 * backslash, where it would change the script.
 */
export function newSuppression(script: Script, offset: number, transformId: string): Splice | undefined {
  const comment = `# shellshift disable=${transformId}`;
  const working = candidates(script, offset, comment).flatMap((splice) => {
    const change = new SpliceSet([splice]);
    const edited = new Script(script.path, change.applyTo(script.text));
    const { start } = change.forward({ start: offset, end: offset + 1 });
    const own = suppressionsIn(edited).find(
      ({ comment }) => comment.end >= splice.start && comment.start <= splice.start + 1,
    );
    const works = own?.ids.includes(transformId) && own.reach.start <= start && start < own.reach.end;
    if (!own || !works || edited.problem || script.text[splice.start - 1] === "\\") return [];
    return { splice, lines: edited.text.slice(own.reach.start, own.reach.end).split("\n").length };
  });
  return working.sort((a, b) => a.lines - b.lines)[0]?.splice;
}
