/** Writes an assignment or a declaration of `eval`'s code whose name has holes. */
import { type FixBuilder, quoteSegments, type Segment } from "#fix";
import { type Answer, declarationOf } from "#model";
import type { Assignment, Script, Simple } from "#syntax";
import { commandsNamed, DECLARATIONS, descendants, HOLE, isName, runsCommand, textOf } from "#syntax";
import { memo } from "#util";
import { assignsArray, literal } from "#words";
import type { ComputedNames } from "./computed-names.ts";
import type { Printer } from "./printer.ts";
import type { EvalReason } from "./reasons.ts";

export interface EvalRewrite {
  fix: FixBuilder<EvalReason>;
  command: Simple;
  printer: Printer;
  names: ComputedNames;
  /** What depends on the status of the statements in the code, if anything does. */
  statusUse: () => Answer;
}

const PLAIN_SUBSCRIPT = new RegExp(`^([\\w$]|${HOLE.source})+$`);

/** Whether a script makes an integer of a variable whose name it computes. */
const computesInteger = memo((script: Script): boolean =>
  commandsNamed(script, ...DECLARATIONS, "eval").some((command) => {
    const declaration = declarationOf(command);
    if (!declaration) return /\b(declare|typeset|local)\s+(-\w+\s+)*-\w*i/.test(textOf(command));
    return declaration.flags.includes("i") && declaration.operands.some((word) => literal(word) === undefined);
  }),
);

/** `printf -v` cannot make an array, keep a substitution's status, or add to an integer. */
function needsNameref({ fix, command, names, statusUse }: EvalRewrite, assignment: Assignment): boolean {
  if (assignsArray(assignment)) return true;
  if (runsCommand(assignment) && statusUse()) return true;
  if (assignment.subscript)
    return (
      fix.model.supports("setting an element through a nameref") ||
      assignment.append ||
      !PLAIN_SUBSCRIPT.test(textOf(assignment.subscript))
    );
  if (!assignment.append) return false;
  const accesses = fix.model.accessesNamed(names.valueOf(assignment.name).possibleTexts(), command);
  return (
    accesses.some(({ declaration }) => declaration?.flags.includes("i")) ||
    fix.model.closureScripts(command).some(computesInteger)
  );
}

function constantNamed({ fix, command, names }: EvalRewrite, { name }: Assignment): Answer {
  const writes = names
    .valueOf(name)
    .possibleTexts()
    .filter(isName)
    .flatMap((target) => fix.model.definitionsAt(target, command).writes);
  return writes.find(({ declaration }) => declaration?.flags.includes("r"))?.node;
}

export function computedAssignment(rewrite: EvalRewrite, assignment: Assignment): string {
  const { fix, command, printer, names } = rewrite;
  const { name, subscript, append, value } = assignment;
  const index = subscript ? `[${printer.inside(subscript, "subscript")}]` : "";
  // An assignment to a constant fails in one way inside `eval` and in another outside it.
  fix.hazard("name-is-not-plain", constantNamed(rewrite, assignment));
  if (needsNameref(rewrite, assignment)) {
    if (subscript) fix.needs("setting an element through a nameref");
    fix.hazard("status-used", printer.code.holesIn(textOf(assignment)).some(runsCommand) && rewrite.statusUse());
    return `${names.nameref(name, "target")}${index}${append ? "+" : ""}=${printer.assigned(value)}`;
  }
  fix.needs("Bash syntax");
  fix.hazard("shadowed-command", fix.model.shadowOf(command, "printf"));
  // `printf` expands the subscript itself, so a key that was expanded first would be read as code.
  const key: Segment = /^\[[\w${}]+\]$/.test(index) ? { value: index } : { code: index };
  const target: Segment[] = [...names.segments(name, { element: !subscript }), ...(subscript ? [key] : [])];
  if (subscript || names.valueOf(name).hasTextMatching(/\[/)) fix.needs("a subscript in printf -v");
  const assigned = quoteSegments(printer.segments(value));
  const format = /^\d+$/.test(assigned) ? "" : "'%s' ";
  if (!append) return `printf -v ${quoteSegments(target)} ${format}${assigned}`;
  const holder = names.holder(name, { element: true });
  const held = /^\d\d|\[/.test(holder) ? `{${holder}}` : holder;
  return `printf -v "$${held}" '%s%s' "\${!${holder}-}" ${assigned}`;
}

/** The argument `"$name=value"` of `export` or `local`. */
export function computedDeclaration({ fix, command, printer, names }: EvalRewrite, assignment: Assignment): string {
  // With these flags, or for an element, the builtin parses its argument again, as `eval` did.
  const flags = declarationOf(assignment.parent as Simple)?.flags ?? "";
  fix.hazard(
    "unreadable-code",
    (assignsArray(assignment) || assignment.subscript !== undefined || /[aA]/.test(flags)) && command,
  );
  return quoteSegments([
    ...names.segments(assignment.name),
    { value: assignment.append ? "+=" : "=" },
    ...printer.segments(assignment.value),
  ]);
}

/** `local -a $name=(…)` as a declaration of the name, and an assignment through a nameref. */
export function declaredArray(rewrite: EvalRewrite, inner: Simple): string[] | undefined {
  const { fix, command, printer, names, statusUse } = rewrite;
  const declaration = declarationOf(inner);
  const [assignment, other] = inner.assignments;
  if (!declaration || !assignment || other || !assignsArray(assignment) || !HOLE.test(assignment.name))
    return undefined;
  const { flags, operands } = declaration;
  if (!/^[aAg]*$/.test(flags) || operands.length + inner.redirects.length > 0 || assignment.append) return undefined;
  const head = inner.words.map(textOf).join(" ");
  const name = names.segments(assignment.name);
  if (/[aA]/.test(flags) && /^\(\s*\)$/.test(textOf(assignment.value)))
    return [`${head} ${quoteSegments([...name, { value: "=()" }])}`];

  // The new variable would hide the one that the elements come from.
  const declared = names
    .valueOf(assignment.name)
    .possibleTexts()
    .filter((text) => /[a-z]/i.test(text));
  const reads = [assignment, ...printer.code.holesIn(textOf(assignment.value))]
    .flatMap((node) => descendants(node, "parameter"))
    .flatMap((parameter) => names.valueOf(parameter.name).possibleTexts());
  fix.hazard("evaluation-order", reads.some((read) => declared.includes(read)) && command);
  // `local` used to hide the status of a substitution.
  fix.hazard("status-used", /\$\(|`/.test(textOf(command)) && statusUse());
  return [
    `${head} ${quoteSegments(name)}`,
    `${names.nameref(assignment.name, "target")}=${printer.assigned(assignment.value)}`,
  ];
}
