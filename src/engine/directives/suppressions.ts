/** `# shellshift disable=ID,…` and `# shellshift disable-file=ID,…`. */
import type { Script } from "#syntax";
import { memo } from "#util";
import { SpanIndex } from "../../text/span-index.ts";
import type { Span } from "../../text/span.ts";
import { directiveComments } from "./comments.ts";

const SUPPRESSION = /#\s*shellshift:?\s+disable(-file)?(?:\s*=\s*([\w-]+(?:\s*,\s*[\w-]+)*))?(?![\w-])/;

const idsIn = (match: RegExpMatchArray): string[] => match[2]?.split(/\s*,\s*/) ?? ["all"];

export interface Suppression {
  comment: Span;
  /** `all` stands for every transform. */
  ids: string[];
  reach: Span;
}

export const suppressionsIn = (script: Script): Suppression[] =>
  directiveComments(script, "shellshift", SUPPRESSION).map(({ start, end, match, reach }) => ({
    comment: { start, end },
    ids: idsIn(match),
    reach: match[1] ? { start: 0, end: script.text.length } : reach,
  }));

const indexOf = memo((script: Script) => new SpanIndex(suppressionsIn(script)));

export const disables = ({ ids }: Suppression, transformId: string): boolean =>
  ids.includes(transformId) || ids.includes("all");

/** The comment that turns a transform off for any of the span. */
export function suppressionOver(script: Script, span: Span, transformId: string): Span | undefined {
  return indexOf(script)
    .over(span)
    .find((suppression) => disables(suppression, transformId))?.comment;
}
