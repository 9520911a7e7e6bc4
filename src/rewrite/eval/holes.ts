/** Whether the text that fills a hole in `eval`'s code can be used as plain data. */
import { invocationOf } from "../../analysis/invocation.ts";
import { changedIfs } from "../../analysis/options.ts";
import { comesFrom, mayJoinList, spelledWith } from "../../analysis/value.ts";
import { valueOf } from "../../analysis/values.ts";
import type { Segment } from "../../syntax/quote.ts";
import { textOf } from "../../syntax/script.ts";
import { isOneArgument, isQuoted, listSign, literal, soleCommand, type Expansion } from "../../syntax/words.ts";
import type { Draft } from "../draft.ts";
import { segmentsOf } from "../segments.ts";
import type { HoleReason } from "./reasons.ts";

/** Where a hole lies in the code: unquoted in an assigned value, unquoted in an argument, or inside something. */
export type HoleContext = "value" | "argument" | "double" | "single" | "subscript";

/** What the second parse acts on in each context. */
const SYNTAX: Record<HoleContext, RegExp> = {
  value: /[$`"'\\;&|<>()\n]|(^|:)~|\s\S*=/,
  argument: /[$`"'\\;&|<>()\n]|(^|\s)[~#]|\{.*(,|\.\.)/,
  double: /[$`"\\]/,
  single: /'/,
  subscript: /[$`"'\\[\]}]|^[@*]$/,
};

/** The value inside a hole that quotes it on the spot, in a way that the second parse exactly undoes. */
export function unquotedOnTheSpot(hole: Expansion, context: HoleContext): Segment[] | undefined {
  const isBare = context === "value" || context === "argument";
  if (hole.type === "substitution") {
    const command = soleCommand(hole.body);
    const { name, args = [] } = command ? invocationOf(command) : {};
    const [format, value] = args;
    const quotesOne =
      name === "printf" && args.length === 2 && literal(format) === "%q" && command?.redirects.length === 0;
    return isBare && quotesOne && value && isOneArgument(value) ? segmentsOf(value) : undefined;
  }
  if (hole.type !== "parameter" || !hole.operand || (listSign(hole) && context !== "argument")) return undefined;
  const operation = hole.operator + (literal(hole.operand) ?? "");
  const isUndone = isBare ? operation === "@Q" : context === "single" && ["//'/'\\''", `//'/'"'"'`].includes(operation);
  const subject = textOf(hole).slice(2, hole.operand.start - hole.operator.length - hole.start);
  return isUndone ? [{ code: /^([A-Za-z_]\w*|[\d@])$/.test(subject) ? `$${subject}` : `\${${subject}}` }] : undefined;
}

/** `outsideIsData` is false where the `eval` may exist only to read outside text again. */
export function checkHole(
  draft: Draft<HoleReason>,
  hole: Expansion,
  context: HoleContext,
  outsideIsData: boolean,
): void {
  const value = valueOf(draft.project, hole);
  draft.hazard("value-is-quoted", comesFrom(value, "quoted"));
  draft.hazard("value-is-code", spelledWith(value, SYNTAX[context]));
  if (!isQuoted(hole) || listSign(hole) || context === "argument") {
    const isShown = hole.type === "arithmetic" || (!listSign(hole) && spelledWith(value, /\W/) === undefined);
    draft.hazard("ifs-changed", !isShown && changedIfs(draft.project, hole));
  }
  if (context === "value") draft.hazard("value-respaced", spelledWith(value, /\s/) ?? mayJoinList(value));
  if (!isQuoted(hole) && context !== "argument")
    draft.hazard("value-respaced", spelledWith(value, /\s\s|[\t\n]|\s\S*[*?]/));
  draft.hazard("value-from-input", comesFrom(value, "input"));
  draft.hazard("value-untraced", comesFrom(value, "settings", "untraced"));
  if (!outsideIsData && context !== "single")
    draft.hazard("value-may-be-code", comesFrom(value, "argument", "environment"));
}
