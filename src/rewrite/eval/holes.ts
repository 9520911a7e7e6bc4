/** Whether the text that fills a hole in `eval`'s code can be used as plain data. */
import { changedIfs } from "../../analysis/options.ts";
import { comesFrom, ingredientsOf, mayJoinList, spelledWith, type Value } from "../../analysis/value.ts";
import { valueOf } from "../../analysis/values.ts";
import { BUILTINS } from "../../syntax/names.ts";
import { scriptOf } from "../../syntax/script.ts";
import type { Node } from "../../syntax/tree.ts";
import { isQuoted, listSign, type Expansion } from "../../syntax/words.ts";
import type { Draft } from "../draft.ts";
import type { HoleContext } from "./quoted-holes.ts";
import type { HoleReason } from "./reasons.ts";

/** What the second parse acts on in each context. */
const SYNTAX: Record<HoleContext, RegExp> = {
  value: /[$`"'\\;&|<>()\n]|(^|:)~|\s\S*=|\{.*(,|\.\.)/,
  argument: /[$`"'\\;&|<>()\n]|(^|\s)[~#]|\{.*(,|\.\.)/,
  double: /[$`"\\]/,
  single: /'/,
  subscript: /[$`"'\\[\]}]|^[@*]$|^~/,
};

/** What splitting a value and joining the words again would change. */
const MANGLED_BY_SPLITTING = /\s\s|[\t\n]|\s\S*[*?]/;

/** `${!prefix*}` or `${!array[@]}`. */
export function listsNames(hole: Expansion): boolean {
  return (
    hole.type === "parameter" && hole.prefix === "!" && (listSign(hole) !== undefined || /^[@*]$/.test(hole.operator))
  );
}

/** Where the value goes on, after a blank, with a command. That makes the assignment a prefix to it. */
function commandAfterBlank(value: Value, hole: Expansion): Node | undefined {
  const isCommand = (name: string): boolean => BUILTINS.has(name) || scriptOf(hole).commands.has(name);
  return ingredientsOf(value).spelled.find(({ text }) => isCommand(/\s(\S+)/.exec(text)?.[1] ?? " "))?.at;
}

export function checkOrigin(draft: Draft<HoleReason>, value: Value, syntax: RegExp): void {
  draft.hazard("value-is-quoted", comesFrom(value, "quoted"));
  draft.hazard("value-is-code", spelledWith(value, syntax));
  draft.hazard("value-from-input", comesFrom(value, "input"));
  draft.hazard("value-untraced", comesFrom(value, "settings", "untraced"));
}

/** `outsideIsData` is false where the `eval` may exist only to read outside text again. */
export function checkHole(
  draft: Draft<HoleReason>,
  hole: Expansion,
  context: HoleContext,
  outsideIsData: boolean,
): void {
  const value = valueOf(draft.project, hole);
  checkOrigin(draft, value, SYNTAX[context]);
  if (!isQuoted(hole) || listSign(hole) || context === "argument") {
    const isShown = hole.type === "arithmetic" || (!listSign(hole) && spelledWith(value, /\W/) === undefined);
    draft.hazard("ifs-changed", !isShown && changedIfs(draft.project, hole));
  }
  if (context === "value") draft.hazard("value-is-code", commandAfterBlank(value, hole));
  if (context === "value") draft.hazard("value-respaced", spelledWith(value, /\s/) ?? mayJoinList(value));
  if (!isQuoted(hole) && context !== "argument")
    draft.hazard("value-respaced", spelledWith(value, MANGLED_BY_SPLITTING));
  if (!outsideIsData && context !== "single")
    draft.hazard("value-may-be-code", comesFrom(value, "argument", "environment"));
}
