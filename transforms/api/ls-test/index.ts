import type { Model, Statement } from "#api";
import {
  type CheckContext,
  commandsNamed,
  defineTransform,
  descendants,
  literal,
  scriptOf,
  type Simple,
  textOf,
  type Word,
} from "#api";
import { exportOfFunctionAround } from "../shared/other-shell.ts";
import { directoryAmongMatches, isPattern, mayNameFile, needsSubshell, quotedPattern } from "./pattern.ts";
import { type LsTestReason, reasons } from "./reasons.ts";
import { discardsOutput, failureOf, type Use, useOf } from "./uses.ts";

const GLOB_OPTIONS = ["nullglob", "failglob", "dotglob", "nocaseglob", "noglob"] as const;
/** With these, `ls` still prints one line for each file that it is given. */
const HARMLESS_OPTION = /^-[1dlaAtrSh]+$/;

const isOption = (word: Word): boolean => literal(word)?.startsWith("-") === true && !isPattern(word);

function hidesOnlyErrors({ descriptor, operator, target }: Simple["redirects"][number], { kind }: Use): boolean {
  const written = descriptor + operator + literal(target);
  return written === "2>/dev/null" || written === "2>&-" || (written === "2>&1" && kind === "status");
}

/** An `exit` or a `return` that runs first in a statement or in what it calls, and passes on the status from before. */
function bareExitIn(model: Model, statement: Statement, seen = new Set<Statement>()): Statement | undefined {
  const [first] = descendants(statement, "simple");
  if (!first || seen.has(statement)) return undefined;
  // `exit $1` has no operand if the function is given none.
  const hasOperand = first.words.some((word) => /^(\d|"|\$[{(]*[A-Za-z_])/.test(textOf(word)));
  if (/^(exit|return)$/.test(first.runs)) return hasOperand ? undefined : first;
  const called = model.functionsNamed(first.runs, first);
  return called.map(({ body }) => bareExitIn(model, body, seen.add(statement))).find(Boolean);
}

function rewrite({ site: ls, model, fix }: CheckContext<Simple, LsTestReason>): void {
  const use = useOf(ls) as Use;
  const options = ls.words.slice(1).filter(isOption);
  const [pattern, second] = ls.words.slice(1).filter((word) => !isOption(word)) as [Word, ...Word[]];
  fix.report(use.kind === "count" ? "ls counts the matches of a pattern" : "ls tests whether a pattern matches");
  fix.hazard("shadowed-command", model.shadowOf(ls, "ls", "compgen", "wc", "grep"));
  fix.hazard("assumes-bash", exportOfFunctionAround(model, ls, ["declare", "typeset"]));
  fix.hazard("assumes-pattern", mayNameFile(pattern) && pattern);
  fix.hazard(
    "not-one-pattern",
    second ?? ls.assignments[0] ?? options.find((word) => !HARMLESS_OPTION.test(textOf(word))),
  );
  fix.hazard(
    "not-one-pattern",
    ls.redirects.find((each) => !hidesOnlyErrors(each, use) && !discardsOutput(each)),
  );
  const listsMatches = use.kind === "status" || options.some((word) => /^-\w*d/.test(textOf(word)));
  fix.hazard("match-may-be-directory", !listsMatches && directoryAmongMatches(model, pattern));
  for (const option of GLOB_OPTIONS) fix.hazard("glob-options", model.mayBeOn(option, ls));
  fix.hazard("glob-options", model.definitionsAt("GLOBIGNORE", ls).writes[0]?.node);
  const compgen = `compgen -G ${quotedPattern(fix, model, pattern)}`;

  // With no match `ls` fails with 2, and `compgen` with 1.
  const pipeline = ls.parent?.type === "pipeline" ? ls.parent : undefined;
  const keepsPipeline = !use.test || (use.kind !== "status" && needsSubshell(model, pattern));
  if (pipeline && (keepsPipeline || use.test?.command === pipeline)) {
    fix.hazard("status-used", model.mayBeOn("pipefail", ls) && model.statusUse(pipeline));
    fix.hazard("status-used", scriptOf(ls).expansions.get("PIPESTATUS")?.[0]);
  }
  if (keepsPipeline || !use.test) return void fix.replace(ls, compgen);
  const { runsNext, isStatusOf } = use.kind === "status" ? failureOf(ls) : {};
  fix.hazard("status-used", runsNext && (bareExitIn(model, runsNext) ?? model.readOfPreviousStatus(runsNext)));
  fix.hazard("status-used", isStatusOf && model.statusUse(isStatusOf));
  const { command, holdsOnMatch } = use.test;
  const negation = command.parent?.type === "modified" && command.parent.modifier === "!" ? command.parent : undefined;
  // `set -e` takes no notice of a command that starts with `!`, nor of `[[ ]]` before Bash 4.1.
  const stopsDifferently = !holdsOnMatch || (command.type === "test" && !model.supports("set -e after ((…))"));
  fix.hazard("status-used", stopsDifferently && model.errexitFor(negation ?? command));
  if (negation && !holdsOnMatch) fix.replace(negation, `${compgen} >/dev/null`);
  else fix.replace(command, `${holdsOnMatch ? "" : "! "}${compgen} >/dev/null`);
}

export const lsTest = defineTransform({
  id: "ls-test",
  summary: "Test or count a pattern's matches with compgen -G, not ls",
  description: `\`ls\` fails if the matches do not fit on a command line, takes one that starts with \`-\` for an option, and lists what \
is in one that is a directory. \`compgen -G\` is a builtin that prints the matches, and fails if there are none.

\`[ -z "$(ls -A dir)" ]\`, and any other \`ls\` with no pattern, is fine as it is. A Bash that was built without \
programmable completion has no \`compgen\`.`,
  example: {
    before: `if [ -n "$(ls logs/*.gz 2>/dev/null)" ]; then\n  count=$(ls logs/*.gz | wc -l)\nfi\n`,
    after: `if compgen -G "logs/*.gz" >/dev/null; then\n  count=$(compgen -G "logs/*.gz" | wc -l)\nfi\n`,
  },
  optIn: true,
  reasons,
  trigger: /\bls\s/,
  sites: (script) =>
    commandsNamed(script, "ls").filter((ls) => ls.words.some(isPattern) && ls.written?.endsWith("ls") && useOf(ls)),
  check: rewrite,
});
