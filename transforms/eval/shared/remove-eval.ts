/** Replaces an `eval` by the statements that it would run. */
import { type FixBuilder } from "#fix";
import type { Model } from "#model";
import { accessesOf, type Answer, factsOf, readOfPipeStatus, writesIn } from "#model";
import {
  type Code,
  descendants,
  enclosing,
  HOLE,
  isName,
  loopsAround,
  type Node,
  type Parameter,
  runsCommand,
  scopeOf,
  scriptOf,
  type Simple,
  textOf,
  trackedName,
} from "#syntax";
import { firstOf } from "#util";
import { elementsOf, type Expansion, isPlain, isSplit, listSign, soleCommand, templatePattern, wordOf } from "#words";
import { type EvalRewrite } from "./assignments.ts";
import { ComputedNames } from "./computed-names.ts";
import { declaresNameref } from "./namerefs.ts";
import { place } from "./placement.ts";
import { plainCodeOf } from "./plain-code.ts";
import { printStatement } from "./print-statements.ts";
import { Printer, type PrinterOptions } from "./printer.ts";
import type { EvalReason } from "./reasons.ts";

/** Whether a command changes no variable, other than those that it names. */
const hasNoHiddenWrites = (command: Simple): boolean =>
  factsOf(command).runsArguments === "nothing" || command.runs === "export";

const READS_STATUS = /\$\{?\?/;

/** A hole whose value would differ if it were expanded only when its own statement runs. */
function lateHole({ fix, command, printer, names }: EvalRewrite): Answer {
  const { code } = printer;
  const steps = [
    ...code.script.all("simple").filter((inner) => !enclosing(inner, "substitution")),
    ...code.script.all("test"),
  ];
  const starts = steps
    .flatMap((step): readonly Node[] => (step.type === "simple" && step.words.length === 0 ? step.assignments : [step]))
    .sort((a, b) => a.start - b.start);
  return firstOf(starts.slice(1), (step) => {
    const earlier = writesIn(code.script).filter(({ node }) => node.end <= step.start);
    const written = earlier
      .flatMap(({ name }) => names.valueOf(name).possibleTexts())
      .filter((text) => /[a-z@]/i.test(text));
    const runsCommands = steps.some(
      (other) =>
        other.end <= step.start && other.type === "simple" && !other.assignments[0] && !hasNoHiddenWrites(other),
    );
    const isStale = (hole: Expansion): boolean =>
      runsCommand(hole) ||
      descendants(hole, "parameter").some(
        ({ name }) => name === "?" || written.some((text) => templatePattern(text).test(trackedName(name))),
      ) ||
      (runsCommands && descendants(hole, "parameter").some(({ name }) => fix.model.writeDuring(name, command))) ||
      (hole.type === "arithmetic" && (written.length > 0 || runsCommands));
    return code.holesIn(textOf(step)).find(isStale);
  });
}

/** In one scope, text that comes later runs later, unless a loop holds both. */
const mayPrecede = (node: Node, later: Node): boolean =>
  scopeOf(node) !== scopeOf(later) || node.start < later.start || loopsAround(later).length > 0;

/** Where a name that the code assigns is made read-only. */
function assignedConstant(model: Model, { script }: Code, command: Simple): Answer {
  const names = script.all("assignment").flatMap(({ name }) => (isName(name) ? name : []));
  return names
    .flatMap((name) => model.scriptsMentioning(name, command).flatMap((other) => accessesOf(other, name)))
    .find(({ declaration, node }) => declaration?.flags.includes("r") && node !== command && mayPrecede(node, command))
    ?.node;
}

/** Whether the code makes an array of a name that the rest of the file has only as a string. */
function revealsArray({ script }: Code, command: Simple): boolean {
  const isOnlyString = (name: string): boolean => {
    const nodes = accessesOf(scriptOf(command), name).map(({ node }) => node);
    const isArray = nodes.some((node) => node.type === "assignment" && elementsOf(node));
    return !isArray && nodes.some((node) => node.type === "parameter" && isPlain(node));
  };
  return script.all("assignment").some((each) => elementsOf(each) && isName(each.name) && isOnlyString(each.name));
}

/** As in `eval echo \$$name`. A list, or the words of a `for`, are meant to be split. */
const isSplitByName = (parameter: Parameter): boolean =>
  HOLE.test(parameter.name) &&
  !parameter.prefix &&
  !listSign(parameter) &&
  isSplit(parameter) &&
  wordOf(parameter).parent?.type === "simple";

export function removeEval(
  fix: FixBuilder<EvalReason>,
  command: Simple,
  options: Omit<PrinterOptions, "indirect">,
): void {
  const { model } = fix;
  const code = plainCodeOf(fix, command);
  const { items } = code.script.root;
  const names = new ComputedNames(fix, code, command);
  const printer = new Printer(fix, code, command, { ...options, indirect: names.indirect });
  const innerUse = (): Answer =>
    items.some(({ type }) => type !== "simple") || (items.length > 1 && READS_STATUS.test(code.script.text))
      ? command
      : undefined;
  const rewrite: EvalRewrite = {
    fix,
    command,
    printer,
    names,
    statusUse: () => innerUse() ?? model.statusUse(command),
  };
  const only = soleCommand(code.script.root);

  const keepsEnvironment =
    only?.words.length && code.script.all("parameter").length + code.script.all("substitution").length === 0;
  fix.hazard("temporary-environment", command.assignments.length > 0 && !keepsEnvironment && command);
  fix.hazard("evaluation-order", lateHole(rewrite));
  // An error in arithmetic, or an assignment to a constant, ends only the `eval`. Without it, the function ends too.
  const handler = model.explicitStatusUse(command);
  const isHandled = handler !== undefined && handler.type !== "unknown";
  fix.hazard("errors-hidden", isHandled && code.script.all("arithmetic").length > 0 && handler);
  fix.hazard("name-is-not-plain", assignedConstant(model, code, command));
  // `set -e` stops at an `eval` that fails, but not at a failing `a && b` or `! a`.
  const mayFailQuietly =
    code.script.all("chain").length + code.script.all("modified").length > 0 && items.at(-1)?.type !== "subshell";
  fix.hazard("status-used", mayFailQuietly && model.errexitFor(command));

  // `PIPESTATUS` held one status for the whole `eval`.
  fix.hazard("status-used", code.script.all("pipeline").length > 0 && readOfPipeStatus(command));
  fix.wordy("ShellCheck would see one name as both a string and an array.", revealsArray(code, command));
  fix.wordy("The new `${!name}` would still be split and globbed.", code.script.all("parameter").some(isSplitByName));

  const printed = items.map((item) => ({
    statements: printStatement(rewrite, item),
    preparations: names.takePreparations(),
  }));
  if (printed.some(({ preparations }) => preparations.length > 0)) {
    fix.hazard("status-used", model.readOfPreviousStatus(command));
    fix.hazard("status-used", READS_STATUS.test(code.script.text) && command);
  }
  fix.wordy(
    "One `eval` would need several helper variables.",
    printed.flatMap(({ preparations }) => preparations).length > 2 ||
      printed.some(({ preparations }) => preparations.filter((text) => !declaresNameref(text)).length > 1),
  );
  const first = printed[0]?.preparations.splice(0) ?? [];
  const rest = printed.flatMap(({ preparations, statements }) => [...preparations, ...statements]);
  place(fix, command, code, first, rest);
}
