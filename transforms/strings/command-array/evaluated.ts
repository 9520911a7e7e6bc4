/** Turns a string that goes through `eval` into an array, and removes each `eval`. */
import type { Model } from "#model";
import { evalCode, isWithin, nameRunBy, type Parameter, type Word } from "#syntax";
import { distinct } from "#util";
import { ANYTHING, isPlain, isQuoted, piecesOf, wordOf } from "#words";
import { removeEval } from "../../eval/shared/remove-eval.ts";
import { commandUsing } from "../shared/destinations.ts";
import { type KeptString, programOf, type Use, usesAs } from "../shared/kept-strings.ts";
import { isMangledAt, isMangledUnquoted } from "../shared/string-syntax.ts";
import { templateOfDefinition } from "../shared/string-text.ts";
import { SPLIT_ROLES } from "../shared/string-uses.ts";
import { checkVariable, elementsAt, rewriteVariable } from "../shared/to-array.ts";
import { evaluatedDefinition, loneHole, mayStartWithSyntax } from "./evaluated-definition.ts";
import type { CommandFix } from "./reasons.ts";

/** What `eval` acts on and plain splitting does not. */
const READ_ONLY_BY_EVAL = /["'\\~{$`#]/;

/** Whether the use may start a command in the code. Declines unless it is a whole, unquoted word. */
function isEvaluatedAsCommand(fix: CommandFix, use: Parameter): boolean {
  const code = evalCode(commandUsing(use));
  if (!code?.isReadable) return fix.decline("unreadable-code", commandUsing(use));
  const isUse = (word: Word): boolean => loneHole(code, word) === use;
  const { words } =
    code.script.all("simple").find((inner) => inner.words.some(isUse)) ?? fix.decline("used-in-code-string", use);
  const mayBeFirst = words.slice(0, words.findIndex(isUse)).every((word) => loneHole(code, word));
  // After an empty string, `eval` took an assignment or a keyword for one. After an empty array it is a command's name.
  fix.hazard("expanded-by-eval", mayBeFirst && mayStartWithSyntax(fix.model, code, words, use.name) && use);
  return mayBeFirst;
}

const LEADING_ASSIGNMENTS = /^([A-Za-z_]\w*=[\w./:,@+-]* )+(?=[\w./])/;

/** The `LC_ALL=C ` that every value of the string starts with, if each use can take it in front. */
function commonPrefix(model: Model, { definitions, uses, variable: { name } }: KeptString): string {
  const starts = definitions.filter((each) => !each.append && !templateOfDefinition(each).startsWith(ANYTHING));
  const [prefix = "", other] = distinct(
    starts.map((each) => LEADING_ASSIGNMENTS.exec(templateOfDefinition(each))?.[0] ?? ""),
  );
  const takesPrefix = ({ node, role }: Use): boolean => {
    if (role === "own-definition") return piecesOf(wordOf(node))[0] === node;
    const isFirst =
      role === "eval" && commandUsing(node).words[1] === wordOf(node) && piecesOf(wordOf(node))[0] === node;
    const isShown =
      ((role === "text" && isQuoted(node)) || role === "echoed") &&
      isPlain(node) &&
      nameRunBy(commandUsing(node)) !== "printf";
    const isAssigned = model.definitionsAt(name, node).writes.every(({ kind }) => kind === "assign");
    const startsWithIt = (text: string): boolean => text.startsWith(prefix);
    return (isFirst || isShown) && isAssigned && model.valueOf(node).possibleTexts().every(startsWithIt);
  };
  return prefix && other === undefined && uses.every(takesPrefix) ? prefix : "";
}

export function convertEvaluated(fix: CommandFix, string: KeptString): void {
  const kept = { ...string, prefix: commonPrefix(fix.model, string) };
  const { definitions } = kept;
  const evaluated = usesAs(kept, "eval");
  const nested = usesAs(kept, "nested-code");
  const commands = distinct(evaluated.map(commandUsing));
  checkVariable(fix, kept);
  const isCommand = evaluated.map((use) => isEvaluatedAsCommand(fix, use)).includes(true) || nested.length > 0;
  // With and without `eval`, quotes are read in two ways, and an array can keep only one.
  const holdsSyntax = definitions.some((definition) => READ_ONLY_BY_EVAL.test(templateOfDefinition(definition)));
  fix.hazard("quotes-passed-on", holdsSyntax && usesAs(kept, "command", "arguments", "items")[0]);
  // The outer string of a nested use may be given to `eval` without quotes too.
  const isMangled = (code: string): boolean =>
    (nested.length > 0 && isMangledUnquoted(code)) || evaluated.some((use) => isMangledAt(fix.model, code, use));
  fix.hazardAmong("repairs-blank", definitions, (definition) => isMangled(templateOfDefinition(definition)));
  fix.hazard(
    "tangled-definition",
    kept.uses.find(({ node, role }) => role !== "eval" && commands.some((command) => isWithin(node, command)))?.node,
  );

  const runs = [...evaluated, ...nested, ...usesAs(kept, ...SPLIT_ROLES)];
  rewriteVariable(fix, kept, (definition) =>
    evaluatedDefinition(fix, definition, runs, { isCommand, program: programOf(kept), prefix: kept.prefix }),
  );
  for (const use of nested) fix.replace(use, `\${${kept.arrayName}[*]@Q}`);
  const standIns = new Map(evaluated.map((use) => [use, elementsAt(fix.model, kept, use)]));
  for (const command of commands) removeEval(fix, command, { outsideIsData: true, standIns });
}
