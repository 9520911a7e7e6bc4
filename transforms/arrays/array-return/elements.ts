/** Whether an array's elements came through printing and splitting as they were. */
import type { FixBuilder } from "#fix";
import { type Access, type Answer, GLOB, type Model, type Provenance, type Value } from "#model";
import { loopsAround, type Node, type Simple, textOf, type Word } from "#syntax";
import { distinct } from "#util";
import { ECHO_OPTION, isOneArgument, isQuoted, listSign, solePiece } from "#words";
import type { ArrayPrint } from "../shared/array-prints.ts";
import { captureBy } from "../shared/capture-site.ts";
import { wordsGivenTo } from "../shared/whole-lists.ts";
import { substitutionOf } from "./consumers.ts";
import type { ReturnReason } from "./reasons.ts";

/** Where `IFS` may get a value under which the printed elements were not split apart again. */
export function unfitIfs(model: Model, { form }: ArrayPrint, at: Node): Answer {
  const { changed, unusual } = model.separatorsAt(at);
  return form === "lines" ? unusual : changed;
}

/** An element that is only a variable or an argument which the script leaves unset. */
function unsetElement(model: Model, { node }: Access): Answer {
  if (node.type !== "assignment") return undefined;
  const array = solePiece(node.value);
  const elements = array?.type === "array" ? array.elements.filter(isOneArgument) : [node.value];
  // A call with `"$@"` may lack an argument, but nothing shows that it does.
  const isShown = ({ origin, at }: Provenance["unknown"][number]): boolean =>
    origin === "unset" && (at.type !== "simple" || at.words.every(isOneArgument));
  const isUnset = (value: Value): boolean => value.mayBeEmpty() && value.provenance().unknown.some(isShown);
  // A loop over the arguments has a `$1` in every round.
  const isNextArgument = (element: Word): boolean =>
    /^"\$\{?1\}?"$/.test(textOf(element)) && loopsAround(node).length > 0;
  return elements.find((element) => !isNextArgument(element) && isUnset(model.valueOfWord(element)));
}

/** Text that `read -a` splits into an empty field. */
const EMPTY_FIELD = /([,:;])\1|^[,:;]/;

/** The one character, such as a comma, that every print joins the elements with and every caller splits at. */
export function agreedSeparator(
  model: Model,
  prints: readonly ArrayPrint[],
  calls: readonly Simple[],
): string | undefined {
  const isJoined = ({ at, form }: ArrayPrint): boolean =>
    form === "words" && at.type === "parameter" && listSign(at) === "*" && isQuoted(at);
  if (!prints.every(isJoined) || !calls.every((call) => captureBy(substitutionOf(call)))) return undefined;
  const places = [...prints.map(({ at }) => at), ...calls];
  const [text = "", other] = distinct(places.flatMap((at) => model.variableValue("IFS", at).possibleTexts()));
  return other === undefined && /^[,:;|]$/.test(text) ? text : undefined;
}

export function checkElements(fix: FixBuilder<ReturnReason>, print: ArrayPrint, separator: string | undefined): void {
  const { model } = fix;
  const items = model.variableValue(print.name, print.at);
  const { writes } = model.definitionsAt(print.name, print.at);
  fix.hazard("element-changes", writes.find(({ declaration }) => declaration?.flags.includes("A"))?.node);
  if (print.form === "declaration" || print.form === "literal") {
    // A copy keeps the elements, but not the holes between them or the attributes.
    const keepsMore = writes.find(
      ({ node, kind, declaration }) =>
        kind === "unset" ||
        /[^ag]/.test(declaration?.flags ?? "") ||
        (node.type === "assignment" && (node.subscript ?? /^[^(]|\[.*\]=/s.test(textOf(node.value)))),
    );
    return fix.hazard("element-changes", keepsMore?.node);
  }
  if (print.form === "quoted")
    return fix.hazard("empty-result", print.padsEmpty && !model.hasElements(print.name, print.at) && print.statement);
  fix.changesSplitting();
  fix.hazard("ifs-changed", !separator && unfitIfs(model, print, print.statement));
  // Turning a string into an array has hazards of its own for what each element is.
  if (print.isString) return fix.hazard("element-changes", items.constantMatching(/(^|\s)-[neE]+(\s|$)/));
  fix.hazard(
    "element-changes",
    items.constantMatching(GLOB) ?? items.constantMatching(ECHO_OPTION) ?? (items.isGivenEmpty() && print.statement),
  );
  fix.hazard(
    "element-changes",
    writes.find(({ node }) => node.type === "assignment" && !node.subscript && solePiece(node.value)?.type !== "array")
      ?.node,
  );
  for (const write of writes)
    fix.hazard(
      loopsAround(write.node).length > 0 ? "element-may-be-empty" : "element-changes",
      unsetElement(model, write),
    );
  fix.hazard("element-changes", writes.some(({ kind }) => kind === "input") && items.constantMatching(EMPTY_FIELD));
  fix.hazard("element-has-blank", items.constantMatching(separator ? new RegExp(`[${separator}]`) : /\s/));
  fix.hazard(
    "element-may-be-empty",
    items.mayBeEmpty() && (items.comesFrom("environment", "settings") ?? items.mayBeCutAway()),
  );
  const isLookUp = (word: Word): boolean => {
    const piece = solePiece(word);
    return (
      piece?.type === "parameter" &&
      (piece.subscript !== undefined || piece.prefix === "!") &&
      !listSign(piece) &&
      isQuoted(piece)
    );
  };
  const given = print.at.type === "parameter" ? wordsGivenTo(model, print.at) : [];
  fix.hazardAmong("element-may-be-empty", given.filter(isLookUp), (word) => model.valueOfWord(word).mayBeEmpty());
  // `IFS=, read -ra a <<<"$1"` leaves the blanks in its fields.
  const keepsBlanks = ({ kind, node }: Access): boolean =>
    kind === "input" && node.parent?.type === "simple" && node.parent.assignments.length > 0;
  fix.hazard("element-from-input", items.unsplitInput() ?? (writes.some(keepsBlanks) && items.unshownPart()));
}
