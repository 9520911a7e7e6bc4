/** Turns `run "make -j2"`, where `run` has `$1` or `eval "$1"`, into `run make -j2` and `"$@"`. */
import { accessesIn, type Model } from "#model";
import {
  type Assignment,
  commandsNamed,
  descendants,
  type FunctionDefinition,
  isInFunction,
  isPositional,
  type Parameter,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  textOf,
  type Word,
} from "#syntax";
import { groupBy } from "#util";
import { isOneArgument, isPlain, isSplit, solePiece, wordOf } from "#words";
import { commandUsing } from "../shared/destinations.ts";
import { checkSignatureChange, readsArgumentsUnnamed } from "../shared/signature.ts";
import { splitDefinition } from "../shared/split-definition.ts";
import { evaluatesToSyntax, holdsLiteralOperator, isMangledAt } from "../shared/string-syntax.ts";
import { templateOfDefinition } from "../shared/string-text.ts";
import { roleOf } from "../shared/string-uses.ts";
import { evaluatedDefinition } from "./evaluated-definition.ts";
import type { CommandFix } from "./reasons.ts";

const isEvaluatedAlone = (use: Parameter): boolean => {
  const command = commandUsing(use);
  return (
    command.runs === "eval" &&
    command.words.length === 2 &&
    command.assignments.length === 0 &&
    command.redirects.every(({ start }) => start > use.start) &&
    solePiece(wordOf(use)) === use
  );
};

const isRun = (use: Parameter): boolean =>
  isPlain(use) &&
  /^[1-9]$/.test(use.name) &&
  (roleOf(use) === "command" || (roleOf(use) === "eval" && isEvaluatedAlone(use)));

/** The first place in each function where it runs one of its arguments. */
export const argumentsRun = (script: Script): Parameter[] =>
  [
    ...groupBy(
      script.all("parameter").filter((use) => isRun(use) && isInFunction(use)),
      scopeOf,
    ).values(),
  ].map(([first]) => first as Parameter);

/** An argument is what defines `$1`, so it is read as the value of an assignment would be. */
const asDefinition = (value: Word, name: string): Assignment => ({
  type: "assignment",
  name: `$${name}`,
  subscript: undefined,
  append: false,
  value,
  start: value.start,
  end: value.end,
  parent: value.parent,
});

/** Whether the arguments may be read or moved other than by the expansions in `own`. */
function mayReadOtherArguments(definition: FunctionDefinition, own: readonly Parameter[]): boolean {
  const runsUnseenCode = (command: Simple): boolean =>
    /^(source|\.)$/.test(command.runs) ||
    (command.runs === "eval" && !own.some((use) => isRun(use) && commandUsing(use) === command));
  return (
    commandsNamed(scriptOf(definition), "trap").some((trap) => /\$\{?[1-9@*#]/.test(textOf(trap))) ||
    accessesIn(definition, "@").some(({ writes }) => writes !== "no") ||
    readsArgumentsUnnamed(definition) ||
    descendants(definition, "simple").some(runsUnseenCode)
  );
}

interface PassedCommand {
  definition: FunctionDefinition;
  uses: Parameter[];
  calls: Simple[];
  /** The last argument of each call. */
  strings: Assignment[];
}

/** Nothing unless every call ends in the string, which spells out one simple command. */
export function passedCommandAt(model: Model, site: Parameter): PassedCommand | undefined {
  const definition = scopeOf(site) as FunctionDefinition;
  const position = Number(site.name);
  const own = descendants(definition, "parameter").filter(
    (use) => (isPositional(use.name) || use.name === "#") && scopeOf(use) === definition,
  );
  if (own.some(({ name }) => !(Number(name) <= position)) || mayReadOtherArguments(definition, own)) return undefined;
  const calls = model.directCallsOf(definition);
  const endsInString = ({ words }: Simple): boolean => words.length === position + 1 && words.every(isOneArgument);
  if (!calls.every(endsInString)) return undefined;
  const strings = calls.map(({ words }) => asDefinition(words[position] as Word, site.name));
  const outlines = strings.map(templateOfDefinition);
  const isOneCommand = (string: Assignment): boolean =>
    /^[\w./]/.test(templateOfDefinition(string)) &&
    (roleOf(site) === "eval"
      ? !evaluatesToSyntax(string)
      : !holdsLiteralOperator([templateOfDefinition(string)], true));
  const isIdiom = strings.every(isOneCommand) && outlines.some((outline) => /\S\s+\S/.test(outline));
  return isIdiom ? { definition, uses: own.filter(({ name }) => name === site.name), calls, strings } : undefined;
}

export function passAsArguments(fix: CommandFix, { definition, uses, calls, strings }: PassedCommand): void {
  const { model } = fix;
  const runs = uses.filter(isRun);
  const evaluated = runs.filter((use) => roleOf(use) === "eval");
  const shown = uses.filter((use) => !isRun(use));
  const position = uses[0]?.name;
  const list = (sign: string): string => (position === "1" ? `$${sign}` : `\${${sign}:${position}}`);
  fix.needs("Bash syntax");
  checkSignatureChange(fix, definition, calls);
  fix.hazard("library-signature", model.isInPublicLibrary(definition) && definition);
  fix.hazard("quotes-passed-on", evaluated.length > 0 && runs.find((use) => !evaluated.includes(use)));
  fix.hazardAmong("edited-as-text", shown, (use) => !isPlain(use) || !["text", "echoed"].includes(roleOf(use)));
  fix.hazardAmong("ifs-changed", [...uses, ...calls], (node) => model.changedIfs(node));
  fix.hazardAmong("shadowed-command", evaluated, (use) => model.shadowOf(use, "eval"));

  for (const string of strings) {
    const { elements, trailingGap, change } =
      evaluated.length > 0
        ? evaluatedDefinition(fix, string, runs, { isCommand: true, program: "", prefix: "" })
        : splitDefinition(fix, string, runs, templateOfDefinition(string).split(/\s/)[0] ?? "");
    const isRespaced =
      change || trailingGap || elements.some(({ gap, optional }, index) => optional || gap !== (index > 0 ? " " : ""));
    fix.hazard("printed-text-changes", Boolean(isRespaced) && shown[0]);
    fix.hazard(
      "repairs-blank",
      evaluated.some((use) => isMangledAt(model, templateOfDefinition(string), use)) && string,
    );
    const words = elements
      .map(({ gap, text }, index) => (index > 0 ? gap.replace(/[ \t]*\\?\n/g, " \\\n") : "") + text)
      .join("");
    // In `run "seq 2">out`, the `2` must not become a descriptor.
    fix.replace(string.value, /[<>]/.test(scriptOf(string).text.charAt(string.end)) ? `${words} ` : words);
  }
  for (const use of uses) {
    const { words } = commandUsing(use);
    if (evaluated.includes(use))
      fix.replace(use, `"${list("@")}"`, { start: (words[0] as Word).start, end: wordOf(use).end });
    else if (roleOf(use) === "text") fix.replace(use, isSplit(use) ? `"${list("*")}"` : list("*"));
    else fix.replace(use, `"${list("@")}"`);
  }
}
