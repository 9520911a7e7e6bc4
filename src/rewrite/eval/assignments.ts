/** Writes an assignment or a declaration of `eval`'s code whose name has holes. */
import { declarationOf } from "../../analysis/builtins.ts";
import { shadowOf } from "../../analysis/calls.ts";
import { reaching } from "../../analysis/flow.ts";
import { accessesNamed } from "../../analysis/values.ts";
import { spellingsOf } from "../../analysis/value.ts";
import { supports } from "../../syntax/bash-version.ts";
import { HOLE, isName } from "../../syntax/names.ts";
import { quoteSegments, type Segment } from "../../syntax/quote.ts";
import { textOf } from "../../syntax/script.ts";
import type { Assignment, Node, Simple } from "../../syntax/tree.ts";
import { descendants } from "../../syntax/walk.ts";
import type { Draft } from "../draft.ts";
import type { ComputedNames } from "./computed-names.ts";
import type { EvalReason } from "./reasons.ts";
import type { Speller } from "./speller.ts";

export interface EvalRewrite {
  draft: Draft<EvalReason>;
  command: Simple;
  speller: Speller;
  names: ComputedNames;
  /** What depends on the status of the statements in the code, if anything does. */
  statusUse: () => Node | undefined;
}

const PLAIN_SUBSCRIPT = new RegExp(`^([\\w$]|${HOLE.source})+$`);

const isArray = ({ value }: Assignment): boolean => value.parts[0]?.type === "array";

/** `printf -v` cannot make an array, keep a substitution's status, or add to an integer. */
function needsNameref({ draft, command, names, statusUse }: EvalRewrite, assignment: Assignment): boolean {
  if (isArray(assignment)) return true;
  if (descendants(assignment, "substitution").length > 0 && statusUse()) return true;
  if (assignment.subscript)
    return (
      supports(draft.project.target, "namerefs") ||
      assignment.append ||
      !PLAIN_SUBSCRIPT.test(textOf(assignment.subscript))
    );
  return (
    assignment.append &&
    accessesNamed(draft.project, names.valueOf(assignment.name), command).some(({ declaration }) =>
      declaration?.flags.includes("i"),
    )
  );
}

function constantNamed({ draft, command, names }: EvalRewrite, { name }: Assignment): Node | undefined {
  const writes = spellingsOf(names.valueOf(name))
    .filter(isName)
    .flatMap((target) => reaching(draft.project, target, command).writes);
  return writes.find(({ declaration }) => declaration?.flags.includes("r"))?.node;
}

export function computedAssignment(rewrite: EvalRewrite, assignment: Assignment): string {
  const { draft, command, speller, names } = rewrite;
  const { name, subscript, append, value } = assignment;
  const index = subscript ? `[${speller.inside(subscript, "subscript")}]` : "";
  // An assignment to a constant fails in one way inside `eval` and in another outside it.
  draft.hazard("name-is-not-plain", constantNamed(rewrite, assignment));
  if (needsNameref(rewrite, assignment)) {
    draft.hazard(
      "status-used",
      speller.code.holesIn(textOf(assignment)).some((hole) => descendants(hole, "substitution").length > 0) &&
        rewrite.statusUse(),
    );
    return `${names.nameref(name, "target")}${index}${append ? "+" : ""}=${speller.assigned(value)}`;
  }
  draft.needs("Bash syntax");
  draft.hazard("shadowed-command", shadowOf(draft.project, command, "printf"));
  const target: Segment[] = [...names.segments(name, { element: !subscript }), ...(subscript ? [{ code: index }] : [])];
  if (subscript || spellingsOf(names.valueOf(name)).some((spelling) => spelling.includes("[")))
    draft.needs("a subscript in printf -v");
  const assigned = quoteSegments(speller.segments(value));
  if (!append) return `printf -v ${quoteSegments(target)} '%s' ${assigned}`;
  const holder = names.holder(name, { element: true });
  const held = /^\d\d|\[/.test(holder) ? `{${holder}}` : holder;
  return `printf -v "$${held}" '%s%s' "\${!${holder}-}" ${assigned}`;
}

/** The argument `"$name=value"` of `export` or `local`. */
export function computedDeclaration({ draft, command, speller, names }: EvalRewrite, assignment: Assignment): string {
  // With these flags, or for an element, the builtin parses its argument again, as `eval` did.
  const flags = declarationOf(assignment.parent as Simple)?.flags ?? "";
  draft.hazard(
    "unreadable-code",
    (isArray(assignment) || assignment.subscript !== undefined || /[aA]/.test(flags)) && command,
  );
  return quoteSegments([
    ...names.segments(assignment.name),
    { value: assignment.append ? "+=" : "=" },
    ...speller.segments(assignment.value),
  ]);
}

/** `local -a $name=(…)` as a declaration of the name, and an assignment through a nameref. */
export function declaredArray(rewrite: EvalRewrite, inner: Simple): string[] | undefined {
  const { draft, command, speller, names, statusUse } = rewrite;
  const declaration = declarationOf(inner);
  const [assignment, other] = inner.assignments;
  if (!declaration || !assignment || other || !isArray(assignment) || !HOLE.test(assignment.name)) return undefined;
  const { flags, operands } = declaration;
  if (!/^[aAg]*$/.test(flags) || operands.length + inner.redirects.length > 0 || assignment.append) return undefined;
  const head = inner.words.map(textOf).join(" ");
  const name = names.segments(assignment.name);
  if (/[aA]/.test(flags) && /^\(\s*\)$/.test(textOf(assignment.value)))
    return [`${head} ${quoteSegments([...name, { value: "=()" }])}`];

  // The new variable would hide the one that the elements come from.
  const declared = spellingsOf(names.valueOf(assignment.name)).filter((spelling) => /[a-z]/i.test(spelling));
  const reads = [assignment, ...speller.code.holesIn(textOf(assignment.value))]
    .flatMap((node) => descendants(node, "parameter"))
    .flatMap((parameter) => spellingsOf(names.valueOf(parameter.name)));
  draft.hazard("evaluation-order", reads.some((read) => declared.includes(read)) && command);
  // `local` used to hide the status of a substitution.
  draft.hazard("status-used", /\$\(|`/.test(textOf(command)) && statusUse());
  return [
    `${head} ${quoteSegments(name)}`,
    `${names.nameref(assignment.name, "target")}=${speller.assigned(assignment.value)}`,
  ];
}
