/** `# shellcheck disable=…`: which warnings it names, and how to take some out. */
import { memo } from "../analysis/memo.ts";
import type { Script } from "../syntax/script.ts";
import type { Span } from "../syntax/tree.ts";
import { type DirectiveComment, directiveComments } from "./comment-reach.ts";
import { ReachIndex } from "./reach-index.ts";
import type { Splice } from "./splices.ts";

const DISABLE = /^(#\s*shellcheck\s+(?:[\w-]+=\S+\s+)*?)disable=(["']?)([\w,-]+)\2(.*)$/;

export interface Directive extends DirectiveComment {
  /** As written: `SC2086`, `2086`, `SC2000-SC2100` or `all`. */
  entries: string[];
}

const directivesOf = memo(
  (script: Script) =>
    new ReachIndex<Directive>(
      directiveComments(script, "shellcheck", DISABLE).map((comment) => ({
        ...comment,
        entries: (comment.match[3] ?? "").split(",").filter(Boolean),
        reach: comment.leading ? { start: 0, end: script.text.length } : comment.reach,
      })),
    ),
);

const numberOf = (code: string): number => Number(code.replace(/^SC/i, ""));

function includes(entry: string, code: string): boolean {
  const [low = NaN, high = low] = entry.split("-").map(numberOf);
  return entry === "all" || (low <= numberOf(code) && numberOf(code) <= high);
}

/** The directives that turn off any of the warnings for any of the span. */
export function directivesOver(script: Script, span: Span, codes: readonly string[]): Directive[] {
  if (codes.length === 0) return [];
  return directivesOf(script)
    .over(span)
    .filter(({ entries }) => entries.some((entry) => codes.some((code) => includes(entry, code))));
}

/** Takes codes out of a directive that now stands at `start` in `text`. A range speaks for other warnings, and stays. */
export function removeCodes(
  directive: Directive,
  codes: readonly string[],
  text: string,
  start: number,
): Splice | undefined {
  const [written, head = "", quote = "", , tail = ""] = directive.match;
  const kept = directive.entries.filter((entry) => !codes.some((code) => numberOf(code) === numberOf(entry)));
  if (kept.length === directive.entries.length || !text.startsWith(written, start)) return undefined;
  const end = start + written.length;
  if (kept.length > 0) return { start, end, text: `${head}disable=${quote}${kept.join(",")}${quote}${tail}` };
  if (head.includes("=") || /^\s+[\w-]+=/.test(tail)) return { start, end, text: head.trimEnd() + tail };
  // A remark after the directive explained it, and goes with it.
  const lineStart = text.lastIndexOf("\n", start) + 1;
  const code = text.slice(lineStart, start).trimEnd();
  return { start: lineStart + code.length, end: code ? end : Math.min(end + 1, text.length), text: "" };
}
