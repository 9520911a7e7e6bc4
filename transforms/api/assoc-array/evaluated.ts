/** An `eval` of one command that is there only for the names of members. Without those it needs no `eval`. */
import type { Code, Fix, Model, Node, Parameter, Simple, Span } from "#api";
import { descendants, evalCode, interpolate, isQuoted, textOf } from "#api";
import { isKeyPart, type Key, mayChangeKey, type Use } from "./member.ts";
import type { Arithmetic } from "./names.ts";
import { escapesNounset, memberNamesIn, type NameUse, unsetNames } from "./names.ts";
import type { TableReason } from "./reasons.ts";

/** The characters that `eval` would not take as they are, by the quotes round them. */
const SPECIAL = { none: /[^\w.,:/@%+=-]/, double: /["\\$`]/, single: /'/ };

interface PastedValue {
  variable: Parameter;
  special: RegExp;
}

type Edit = [Span, string];

/** The variables whose values become part of the assigned value's code, as in `eval "price_$item=$cost"`. */
function pastedValues(
  code: Code,
  command: Simple,
  names: readonly NameUse[],
): { values: PastedValue[]; edits: Edit[] } {
  const values: PastedValue[] = [];
  const edits: Edit[] = [];
  const value = command.words.length === 0 ? command.assignments[0]?.value : undefined;
  const isInName = (offset: number): boolean => names.some(({ name }) => name.start <= offset && offset < name.end);
  const note = (variable: Parameter, quotes: keyof typeof SPECIAL): void =>
    void values.push({ variable, special: SPECIAL[isQuoted(variable) ? quotes : "none"] });
  for (const text of value ? descendants(value, "text") : []) {
    const chars = textOf(text).split("");
    const holes = chars.flatMap((char, index) => {
      const hole: Node | undefined = code.holeAt(char);
      return isKeyPart(hole) && !isInName(text.start + index) ? { hole, index } : [];
    });
    // In `~$user`, the tilde is expanded only once the name is text.
    if (holes.length === 0 || chars.includes("~")) continue;
    if (chars[0] === "'" && text.parent === value) {
      const segments = chars.slice(1, -1).map((char, index) => {
        const hole = holes.find((each) => each.index === index + 1)?.hole;
        return hole ? { code: textOf(hole) } : { value: char };
      });
      for (const { hole } of holes) note(hole, "single");
      edits.push([text, `"${interpolate(segments)}"`]);
    } else if (!chars.includes("'") && !chars.includes("$")) {
      for (const { hole, index } of holes) {
        const [start, next] = [text.start + index, chars[index + 1] ?? ""];
        note(hole, text.parent?.type === "double" && text.parent.parent === value ? "double" : "none");
        edits.push([{ start, end: start + 1 }, /\w/.test(next) && !hole.braced ? `\${${hole.name}}` : textOf(hole)]);
      }
    }
  }
  return { values, edits };
}

function checkPasted(fix: Fix<TableReason>, model: Model, { variable, special }: PastedValue): void {
  const value = model.valueOf(variable);
  fix.hazard("value-is-code", value.constantMatching(special));
  fix.hazard("assumes-plain-value", value.unshownPart() ?? value.comesFrom("separator"));
}

export function evaluated(model: Model, command: Simple, prefix: string): Use | [] {
  const code = evalCode(command);
  const [only, other] = code?.script.root.items ?? [];
  const isAlone = command.redirects.length + command.assignments.length === 0 && !other;
  if (!code?.isReadable || !isAlone || (only?.type !== "simple" && only?.type !== "calculation")) return [];
  const resolve = (part: string): Node | undefined => code.holeAt(part);
  const names = [...memberNamesIn(code.script, prefix, resolve), ...unsetNames(only, prefix, resolve)];
  const { values, edits } = only.type === "simple" ? pastedValues(code, only, names) : { values: [], edits: [] };
  const printed = (element: (key: Key) => string): string =>
    [...edits, ...names.map(({ key, edit }) => edit(element(key)))]
      .sort(([a], [b]) => b.start - a.start)
      .reduce((text, [{ start, end }, written]) => text.slice(0, start) + written + text.slice(end), code.script.text);
  const rest = printed(() => "x");
  const isSpelledOut = code.holesIn(rest).length === 0 && !rest.includes(prefix) && code.script.comments.length === 0;
  // Backticks would take a level of backslashes from the code, and a later key could see an earlier command's write.
  const isMovable =
    !/[\\`;&]|\$\((?!\()/.test(rest) &&
    (only.type !== "simple" || (only.assignments.length <= 1 && !only.assignments.some(mayChangeKey))) &&
    only.redirects.length === 0;
  if (names.length === 0 || !isSpelledOut || !isMovable) return [];
  // An error in `$((…))` ended only the `eval`, and would now end the loop or the function round it.
  const expressions = code.script.all("arithmetic");
  const isOfMembers = (expression: Arithmetic): boolean =>
    /^(\b(0|[1-9]\d*)\b|[-+\s()]|\*(?!\*))*$/.test(
      textOf(expression.word).replace(new RegExp(`\\$?\\b${prefix}[\\w\\P{ASCII}]+`, "gu"), "0"),
    );
  return {
    node: command,
    claims: [command],
    reads: names.flatMap(({ reads }) => reads),
    writes: names.flatMap(({ writes }) => writes),
    givesNumber: names.every(({ writes, givesNumber }) => writes.length === 0 || givesNumber),
    needsNumbers: expressions.length > 0,
    rewrite(fix, element) {
      fix.hazard("assumes-numbers", expressions.some((expression) => !isOfMembers(expression)) && command);
      fix.hazard("shadowed-command", model.shadowOf(command, "eval"));
      fix.hazard("member-used-otherwise", names.some(escapesNounset) && model.mayBeOn("nounset", command) && command);
      for (const value of values) checkPasted(fix, model, value);
      fix.replace(command, printed(element).trim());
    },
  };
}
