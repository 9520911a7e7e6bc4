/** Gives a caller that split a function's output an array in its place. */
import {
  asGlobalOf,
  type Edit,
  type FixBuilder,
  insertBefore,
  keyOfNode,
  outermostStarting,
  replaceStatement,
  separatorBefore,
  stemOf,
} from "#fix";
import { type Access, accessesOf } from "#model";
import { covers, isInFunction, nameRunBy, type Node, scopeOf, scriptOf, type Simple, textOf } from "#syntax";
import { checkOwnership } from "../../strings/shared/ownership.ts";
import { roleOf } from "../../strings/shared/string-uses.ts";
import { allElements, emptyArrayFails } from "../shared/whole-lists.ts";
import type { ReturnReason } from "./reasons.ts";
import { readsOf, type WordUse } from "./word-uses.ts";

/** The array that is to receive the items, and the declaration that has to come before it is filled. */
export function targetOf(
  fix: FixBuilder<never>,
  use: WordUse,
  call: Simple,
): { target: string; declaration: string | undefined } {
  const { statement, saved, filled } = use;
  if (filled) return { target: filled, declaration: undefined };
  if (saved)
    return {
      target: saved.assignment.name,
      declaration: nameRunBy(statement) === "local" ? `local -a ${saved.assignment.name}` : undefined,
    };
  const item =
    statement.type === "for" ? stemOf(textOf(statement.variable)).replace(/^f$/, "file").replace(/^d$/, "dir") : "";
  const listed = stemOf(call.runs).replace(/^(.*_)?(get|list|find|print)_/, "");
  const stems = item.length > 2 ? [item, listed] : [listed || "item"];
  const candidates = stems.flatMap((stem) => [
    ...(stem.endsWith("s") ? [stem] : stem === item && /[^xyh\d]$/.test(stem) ? [`${stem}s`] : []),
    `${stem}_list`,
  ]);
  const target = fix.freshName(
    isInFunction(statement) ? candidates : candidates.map((each) => asGlobalOf(scriptOf(statement), each)),
    { holding: { during: statement, value: keyOfNode(call) } },
  );
  return { target, declaration: isInFunction(statement) ? `local -a ${target}` : undefined };
}

/** Puts in the statements that fill `target`, and makes the caller take its items from there. */
export function receive(
  fix: FixBuilder<ReturnReason>,
  { substitution, statement, saved, filled }: WordUse,
  target: string,
  statements: readonly string[],
): void {
  const { model } = fix;
  const items = (at: Node): string => allElements(target, emptyArrayFails(model, at));
  if (!saved && !filled) {
    const scope = scopeOf(statement);
    const declaresToo = (edit: Edit): boolean =>
      edit.path === scriptOf(scope).path && covers(scope, edit) && edit.text.startsWith(`local -a ${target}\n`);
    const isRepeated = fix.edits.some(declaresToo);
    fix.wordy("One function would declare and fill the same helper array several times.", isRepeated);
    const edits = insertBefore(fix, statement, statements.join(separatorBefore(outermostStarting(statement))));
    fix.wordy("The call would have to go in braces with the command.", edits.length > 1);
    return void fix.replace(substitution, items(statement));
  }
  replaceStatement(fix, statement, statements);
  if (!saved) return;
  checkOwnership(fix, saved.variable);
  const own = new Set(saved.variable.accesses.map(({ node }) => node));
  const isOtherString = ({ node }: Access): boolean => !own.has(node) && node.type === "parameter" && !node.subscript;
  fix.wordy(
    "The file would use one name as both a string and an array.",
    accessesOf(scriptOf(statement), target).some(isOtherString),
  );
  for (const read of readsOf(saved.variable)) {
    fix.hazard("ifs-changed", model.changedIfs(read));
    fix.replace(
      read,
      roleOf(read) === "emptiness" ? `\${${target}[*]${emptyArrayFails(model, read) ? "-" : ""}}` : items(read),
    );
  }
}
