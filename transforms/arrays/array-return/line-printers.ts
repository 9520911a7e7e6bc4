/**
 * A call of a function that prints one item a line, most often one for each turn of a loop. The function stays as it is, so each call is a site
 * of its own.
 */
import type { FixBuilder } from "#fix";
import { factsOf, LINES, type Model, query } from "#model";
import {
  BUILTINS,
  descendants,
  enclosing,
  type FunctionDefinition,
  loopsAround,
  nameRunBy,
  printedArgument,
  type Script,
  sibling,
  type Simple,
  type Substitution,
  textOf,
  type Word,
} from "#syntax";
import { firstOf } from "#util";
import { isOneArgument, isSplit, listSign, literal, piecesOf, soleCommand, templateOf, wordOf } from "#words";
import { roleOf } from "../../strings/shared/string-uses.ts";
import { arrayPrintsIn } from "../shared/array-prints.ts";
import { captureBy } from "../shared/capture-site.ts";
import { substitutionOf } from "./consumers.ts";
import { readAsLines } from "./lines.ts";
import { otherOutput } from "./only-output.ts";
import type { ReturnReason } from "./reasons.ts";
import { wordUseOf } from "./word-uses.ts";

/** Calls whose output is looped over or passed on, straight away or through a variable. */
export function splitCalls(script: Script): Simple[] {
  const isWalked = (name: string): boolean =>
    (script.expansions.get(name) ?? []).some((use) => roleOf(use) === "items");
  return script.all("substitution").flatMap((substitution) => {
    const call = soleCommand(substitution.body);
    if (!call?.runs || factsOf(call).output || BUILTINS.has(call.runs) || substitutionOf(call) !== substitution)
      return [];
    const owner = wordOf(substitution).parent;
    return isSplit(substitution) || (owner?.type === "assignment" && isWalked(owner.name)) ? call : [];
  });
}

/** The one word that a command prints on a line of its own. */
function itemPrintedBy(command: Simple): Word | undefined {
  const [, echo, evaluated, extra] = command.words;
  if (command.runs === "eval") return literal(echo) === "echo" && !extra ? evaluated : undefined;
  const { word, format = "" } = printedArgument(command) ?? {};
  const isLine = /^(echo|%s\\n)$/.test(format) && literal(echo) !== "-n";
  return word && isLine && !/\s/.test(templateOf(word)) && !piecesOf(word).some(listSign) ? word : undefined;
}

/** The words that a function prints, if a loop holds one of them and nothing else is printed. */
const itemsPrintedIn = query((model: Model, definition: FunctionDefinition): Word[] => {
  const prints = descendants(definition, "simple").flatMap((statement) => {
    const word = enclosing(statement, "substitution") ? undefined : itemPrintedBy(statement);
    return word ? { statement, word } : [];
  });
  // A print that ends its loop is the result of a search.
  const repeats = (statement: Simple): boolean =>
    loopsAround(statement).length > 0 && !/^(break|return|exit)$/.test(nameRunBy(sibling(statement, 1)));
  // The `eval $line` of a record makes the output unknown, and so the rewrite unsafe.
  const records = descendants(definition, "simple").flatMap((statement) =>
    statement.runs === "eval" && statement.words.length === 2 ? { statement } : [],
  );
  const isList = prints.some(({ statement }) => repeats(statement));
  return isList && !otherOutput(model, definition.body, [...prints, ...records]) ? prints.map(({ word }) => word) : [];
});

export function checkSplitCall(fix: FixBuilder<ReturnReason>, call: Simple): void {
  const { model } = fix;
  const [definition, other] = model.functionsRunBy(call);
  if (!definition || other || arrayPrintsIn(definition).length > 0) return;
  const substitution = substitutionOf(call) as Substitution;
  const shape = model.outputOf(substitution.body);
  const items = itemsPrintedIn(model, definition);
  const isList = items.length > 0 || (shape.layout === "lines" && !shape.oneLine && !shape.lone);
  // `${!key}` may be any of many variables, so a blank or a pattern in one of them shows nothing.
  const isIndirect = (item: Word): boolean => descendants(item, "parameter").some(({ prefix }) => prefix === "!");
  const withBlank = items.filter((item) => !isIndirect(item) && model.joinedValue(item).constantMatching(/\s/));
  // An unquoted `echo $x` of several words is meant to give several items. Where no item can hold a blank, nothing is gained.
  if (!isList || !withBlank.every(isOneArgument) || shape.plain || (shape.pattern && !items.some(isIndirect))) return;
  const use = wordUseOf(model, substitution);
  // array-capture has the same rewrite for the other captures. A command may well be given one path, and not a list.
  if (captureBy(substitution) ? withBlank.length === 0 : !use || use.filled) return;
  if (items.length === 0 && use?.statement.type === "simple" && !use.saved) return;
  fix.report(`the items that ${call.runs} prints are split and globbed`, substitution);
  fix.needs("Bash syntax");
  fix.hazard("ifs-changed", model.separatorsAt(call).unusual);
  fix.hazard(
    "element-has-blank",
    firstOf(withBlank, (item) => model.joinedValue(item).constantMatching(/\s/)),
  );
  const untraced = (shape.layout !== "lines" || items.some(isIndirect)) && withBlank.length === 0;
  fix.hazard(
    "element-from-input",
    untraced && (firstOf(items, (item) => model.joinedValue(item).unsplitInput()) ?? items[0]),
  );
  const isNameless = use?.statement.type === "for" && /^[^fd]$|^..$/.test(textOf(use.statement.variable));
  fix.wordy("The loop would need a helper array that has no natural name.", isNameless);
  readAsLines(fix, call, use, shape.layout === "lines" ? shape : LINES);
}
