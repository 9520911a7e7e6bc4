/** Whether the text that fills a hole in `eval`'s code can be used as plain data. */
import type { FixBuilder } from "#fix";
import type { Answer, Value } from "#model";
import { BUILTINS, scriptOf } from "#syntax";
import { type Expansion, isQuoted, listSign } from "#words";
import type { HoleContext } from "./quoted-holes.ts";
import type { HoleReason } from "./reasons.ts";

/** What the second parse acts on in each context. */
const SYNTAX: Record<HoleContext, RegExp> = {
  value: /[$`"'\\;&|<>()\n]|(^|[:=])~|\s\S*=|\{.*(,|\.\.)/,
  argument: /[$`"'\\;&|<>()\n]|(^|\s)[~#]|\w=(\S*:)?~|\{.*(,|\.\.)/,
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
function commandAfterBlank(value: Value, hole: Expansion): Answer {
  const isCommand = (name: string): boolean => BUILTINS.has(name) || scriptOf(hole).commands.has(name);
  return value.provenance().constants.find(({ text }) => isCommand(/\s(\S+)/.exec(text)?.[1] ?? " "))?.at;
}

export function checkOrigin(fix: FixBuilder<HoleReason>, value: Value, syntax: RegExp): void {
  fix.hazard("value-is-quoted", value.comesFrom("quoted"));
  fix.hazard("value-is-code", value.constantMatching(syntax));
  fix.hazard("value-from-input", value.comesFrom("input"));
  fix.hazard("value-untraced", value.comesFrom("settings", "untraced"));
}

/** `outsideIsData` is false where the `eval` may exist only to read outside text again. */
export function checkHole(
  fix: FixBuilder<HoleReason>,
  hole: Expansion,
  context: HoleContext,
  outsideIsData: boolean,
): void {
  const value = fix.model.valueOf(hole);
  checkOrigin(fix, value, SYNTAX[context]);
  if (!isQuoted(hole) || listSign(hole) || context === "argument") {
    const isShown = hole.type === "arithmetic" || (!listSign(hole) && value.constantMatching(/\W/) === undefined);
    fix.hazard("ifs-changed", !isShown && fix.model.changedIfs(hole));
  }
  if (context === "value") fix.hazard("value-is-code", commandAfterBlank(value, hole));
  if (context === "value") fix.hazard("value-respaced", value.constantMatching(/\s/) ?? value.mayJoinList());
  if (!isQuoted(hole) && context !== "argument")
    fix.hazard("value-respaced", value.constantMatching(MANGLED_BY_SPLITTING));
  if (!outsideIsData && context !== "single")
    fix.hazard("value-may-be-code", value.comesFrom("argument", "environment"));
}
