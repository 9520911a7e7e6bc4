/** Puts the statements that stand for an `eval` in its place, with its redirections and in its order. */
import { type FixBuilder, insertBefore, outermostStarting, replaceStatement } from "#fix";
import type { Model } from "#model";
import {
  type Chain,
  type Code,
  conditionOf,
  createsFile,
  descendants,
  holdsPattern,
  runsCommand,
  scriptOf,
  sibling,
  type Simple,
  textOf,
  trackedName,
} from "#syntax";
import { type Expansion, soleCommand } from "#words";
import { declaresNameref } from "./namerefs.ts";
import type { EvalReason } from "./reasons.ts";

const grouped = (statements: readonly string[]): string => `{ ${statements.join("; ")}; }`;

function redirected(fix: FixBuilder<EvalReason>, command: Simple, code: Code, statements: string[]): string {
  // The `eval`'s redirections were made after its holes were expanded, and before its code's substitutions and patterns.
  const canShare =
    statements.length === 1 &&
    soleCommand(code.script.root)?.redirects.length === 0 &&
    code.script.all("substitution").length === 0 &&
    !(command.redirects.some(createsFile) && holdsPattern(code.script.root));
  fix.hazard("evaluation-order", !canShare && code.holes.find(runsCommand));
  return [canShare ? statements[0] : grouped(statements), ...command.redirects.map(textOf)].join(" ");
}

/** Whether the code's operators would bind to the `eval`'s neighbours. */
function needsGroup({ parent }: Simple, code: Code, statements: string[]): boolean {
  if (parent?.type === "list") return false;
  const type = code.script.root.items[0]?.type;
  const bindsLoosely = type === "chain" || type === "modified" || (type === "pipeline" && parent?.type !== "chain");
  return statements.length > 1 || bindsLoosely;
}

function asWritten(fix: FixBuilder<EvalReason>, command: Simple, code: Code, statements: string[]): string[] {
  let placed = statements;
  if (command.redirects.length > 0) placed = [redirected(fix, command, code, statements)];
  else if (needsGroup(command, code, statements)) placed = [grouped(statements)];
  return command.assignments.length > 0 ? [[...command.assignments.map(textOf), ...placed].join(" ")] : placed;
}

/** The `local value` just before a statement, to which `local value_name=…` can be added. */
function bareLocalsBefore(command: Simple, code: Code): Simple | undefined {
  const previous = command.parent?.type === "list" ? sibling(command, -1) : undefined;
  if (previous?.type !== "simple" || !/^local( \w+)+$/.test(textOf(previous))) return undefined;
  const isDeclaredThere = (name: string): boolean => previous.words.some((word) => textOf(word) === name);
  const isNextLine = /^\n[ \t]*$/.test(scriptOf(command).text.slice(previous.end, command.start));
  const reads = code.holes.flatMap((hole) => descendants(hole, "parameter"));
  return isNextLine && !reads.some(({ name }) => isDeclaredThere(name)) ? previous : undefined;
}

/** The chain round a command, as in `[ -n "$a" ] || eval …`, if its holes give the same before the chain's tests. */
function chainOfTestsAround(model: Model, command: Simple, code: Code): Chain | undefined {
  const chain = command.parent;
  // Under `set -u` a test may be there to pass over an unset hole.
  if (chain?.type !== "chain" || model.mayBeOn("nounset", command)) return undefined;
  const earlier = chain.items.slice(0, chain.items.indexOf(command));
  const isSteady = (hole: Expansion): boolean =>
    hole.type === "parameter" &&
    /^\w+$/.test(hole.name) &&
    !/^(_|PIPESTATUS|BASH_REMATCH)$/.test(hole.name) &&
    !earlier.some((test) => model.writeDuring(trackedName(hole.name), test));
  return earlier.every((item) => conditionOf(item)) && code.holes.every(isSteady) ? chain : undefined;
}

/** `preparations` set the helpers of the first statement. */
export function place(
  fix: FixBuilder<EvalReason>,
  command: Simple,
  code: Code,
  preparations: string[],
  statements: string[],
): void {
  // A nameref to an empty name is an error, which a test may be there to avoid.
  const chain = preparations.some(declaresNameref) ? undefined : chainOfTestsAround(fix.model, command, code);
  const outermost = outermostStarting(chain ?? command);
  const canStandApart =
    outermost.parent?.type === "list" &&
    code.holes.every((hole) => hole.type === "parameter" && !hole.operand && !hole.subscript) &&
    !fix.model.readOfPreviousStatus(outermost);
  const [helper] = preparations;
  const locals = canStandApart && preparations.length === 1 ? bareLocalsBefore(command, code) : undefined;
  if (locals && helper && /^local \w/.test(helper)) {
    fix.insert(locals, locals.end, helper.slice("local".length));
    return place(fix, command, code, [], statements);
  }
  const isHoisted = canStandApart && outermost !== command;
  const isGrouped = !isHoisted && command.parent?.type !== "list";
  fix.wordy(
    "Several helper variables would have to go in braces with the command.",
    preparations.length > 1 && isGrouped,
  );
  if (isHoisted) for (const preparation of preparations) insertBefore(fix, outermost, preparation);
  const placed = canStandApart
    ? [...(isHoisted ? [] : preparations), ...asWritten(fix, command, code, statements)]
    : asWritten(fix, command, code, [...preparations, ...statements]);

  const outer = command.parent?.parent;
  if (outer?.type !== "substitution") return replaceStatement(fix, command, placed);
  fix.wordy("The substitution would need a helper variable inside it.", preparations.length > 0);
  // `$((` would begin arithmetic.
  const oneLine = placed.join("; ").replace(/^\(/, " (");
  // Inside backticks, backslashes and quotes are read differently.
  if (outer.style === "`" && soleCommand(outer.body)) fix.replace(outer, `$(${oneLine})`);
  else replaceStatement(fix, command, oneLine.startsWith(" ") ? [oneLine] : placed);
}
