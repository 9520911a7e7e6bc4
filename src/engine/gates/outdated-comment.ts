/** Finds a comment that a rewrite would make untrue, as `# eval expands this again` is once the `eval` has gone. */
import type { Script, Span } from "#syntax";
import { countBelow } from "#util";
import type { RewrittenStatement } from "./rewritten-statements.ts";

/** Other words of a command, such as `ls` or `files`, are also English. */
const CODE_WORD = /\beval\b(?!-)|\b[a-z\d]+_\w+/gi;

/** The comments on the lines just above a place, and at the end of its first line. */
function commentsOn({ text, comments }: Script, { start }: Span): string[] {
  let index = countBelow(comments, start, (comment) => comment.start);
  const next = comments[index];
  const found = next && !text.slice(start, next.start).includes("\n") ? [next] : [];
  for (let below = start, above = comments[--index]; above; below = above.start, above = comments[--index]) {
    if (!/^\n[ \t]*$/.test(text.slice(above.end, below))) break;
    found.push(above);
  }
  return found.map((comment) => text.slice(comment.start, comment.end));
}

/** A word that such a comment has, and that the edits take out of its statement. */
export function wordOfOutdatedComment(statements: readonly RewrittenStatement[]): string | undefined {
  const wordsIn = (text: string): string[] => text.match(CODE_WORD) ?? [];
  const outdated = statements.flatMap(({ script, span, before, after }) =>
    commentsOn(script, span)
      // Code that is commented out was already no longer true.
      .filter((comment) => !/^#+\s*(eval\b.*\$|\w+=)/.test(comment))
      .flatMap(wordsIn)
      .filter((word) => wordsIn(before).includes(word) && !wordsIn(after).includes(word)),
  );
  return outdated[0];
}
