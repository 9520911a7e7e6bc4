/** Whether an array's elements came through printing and splitting as they were. */
import type { Access } from "../../src/analysis/accesses.ts";
import type { ArrayPrint } from "../../src/analysis/array-prints.ts";
import { reaching } from "../../src/analysis/flow.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { separatorsAt } from "../../src/analysis/options.ts";
import type { Project } from "../../src/analysis/project.ts";
import { loopsAround } from "../../src/analysis/scopes.ts";
import { GLOB } from "../../src/analysis/shape.ts";
import {
  ingredientsOf,
  isSpelledEmpty,
  mayBeEmpty,
  spelledWith,
  unsplitInput,
  type Ingredients,
  type Value,
} from "../../src/analysis/value.ts";
import { valueOfWord, variableValue } from "../../src/analysis/values.ts";
import type { Draft } from "../../src/rewrite/draft.ts";
import { textOf } from "../../src/syntax/script.ts";
import type { Node } from "../../src/syntax/tree.ts";
import { isOneArgument, solePiece } from "../../src/syntax/words.ts";
import type { ReturnReason } from "./reasons.ts";

export function isCertainlyFilled(project: Project, { name, at }: ArrayPrint): boolean {
  const { writes, starts } = reaching(project, name, at);
  const fills = (node: Node): boolean => {
    const array = node.type === "assignment" ? solePiece(node.value) : undefined;
    return (
      node.type === "assignment" &&
      (node.append || node.subscript !== undefined || (array?.type === "array" && array.elements.some(isOneArgument)))
    );
  };
  return starts.length === 0 && writes.length > 0 && writes.every(({ node }) => fills(node));
}

/** Where `IFS` may get a value under which the printed elements were not split apart again. */
export function unfitIfs(project: Project, { form }: ArrayPrint, at: Node): Node | undefined {
  const { changed, unusual } = separatorsAt(project, at);
  return form === "lines" ? unusual : changed;
}

/** An element that is only a variable or an argument which the script leaves unset. */
function unsetElement(project: Project, { node }: Access): Node | undefined {
  if (node.type !== "assignment" || loopsAround(node).length > 0) return undefined;
  const array = solePiece(node.value);
  const elements = array?.type === "array" ? array.elements.filter(isOneArgument) : [node.value];
  // A call with `"$@"` may lack an argument, but nothing shows that it does.
  const isShown = ({ origin, at }: Ingredients["unknown"][number]): boolean =>
    origin === "unset" && (at.type !== "simple" || at.words.every(isOneArgument));
  const isUnset = (value: Value): boolean => mayBeEmpty(value) && ingredientsOf(value).unknown.some(isShown);
  return elements.find((element) => isUnset(valueOfWord(project, element)));
}

/** Text that `read -a` splits into an empty field. */
const EMPTY_FIELD = /([,:;])\1|^[,:;]/;

export function checkElements(draft: Draft<ReturnReason>, print: ArrayPrint): void {
  const { project } = draft;
  const items = variableValue(project, print.name, print.at);
  const { writes } = reaching(project, print.name, print.at);
  draft.hazard("element-changes", writes.find(({ declaration }) => declaration?.flags.includes("A"))?.node);
  if (print.form === "declaration" || print.form === "literal") {
    // A copy keeps the elements, but not the holes between them or the attributes.
    const keepsMore = writes.find(
      ({ node, kind, declaration }) =>
        kind === "unset" ||
        /[^ag]/.test(declaration?.flags ?? "") ||
        (node.type === "assignment" && (node.subscript ?? /^[^(]|\[.*\]=/s.test(textOf(node.value)))),
    );
    return draft.hazard("element-changes", keepsMore?.node);
  }
  if (print.form === "quoted")
    return draft.hazard("empty-result", print.padsEmpty && !isCertainlyFilled(project, print) && print.statement);
  draft.changesSplitting();
  draft.hazard("ifs-changed", unfitIfs(project, print, print.statement));
  draft.hazard(
    "element-changes",
    spelledWith(items, GLOB) ?? spelledWith(items, /^-[neE]+$/) ?? (isSpelledEmpty(items) && print.statement),
  );
  draft.hazard(
    "element-changes",
    writes.find(({ node }) => node.type === "assignment" && !node.subscript && solePiece(node.value)?.type !== "array")
      ?.node,
  );
  draft.hazard(
    "element-changes",
    firstOf(writes, (write) => unsetElement(project, write)),
  );
  draft.hazard("element-changes", writes.some(({ kind }) => kind === "input") && spelledWith(items, EMPTY_FIELD));
  draft.hazard("element-has-blank", spelledWith(items, /\s/));
  draft.hazard("element-from-input", unsplitInput(items));
}
