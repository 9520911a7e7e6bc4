/** Turns a string that goes through `eval` into an array, and removes each `eval`. */
import { evalCode } from "../../src/analysis/eval-code.ts";
import { commandUsing, outlineOf, usesAs, type KeptString } from "../../src/analysis/kept-strings.ts";
import { SPLIT_ROLES } from "../../src/analysis/string-uses.ts";
import { isMangledAt, isMangledUnquoted } from "../../src/analysis/string-syntax.ts";
import { removeEval } from "../../src/rewrite/eval/remove-eval.ts";
import { checkVariable, elementsAt, rewriteVariable } from "../../src/rewrite/string-arrays/index.ts";
import type { Parameter, Word } from "../../src/syntax/tree.ts";
import { isWithin } from "../../src/syntax/walk.ts";
import { evaluatedDefinition, loneHole, mayStartWithSyntax } from "./evaluated-definition.ts";
import type { CommandDraft } from "./reasons.ts";

/** What `eval` acts on and plain splitting does not. */
const READ_ONLY_BY_EVAL = /["'\\~{$`#]/;

/** Whether the use may start a command in the code. Declines unless it is a whole, unquoted word. */
function isEvaluatedAsCommand(draft: CommandDraft, use: Parameter): boolean {
  const code = evalCode(commandUsing(use));
  if (!code?.isReadable) return draft.decline("unreadable-code", commandUsing(use));
  const isUse = (word: Word): boolean => loneHole(code, word) === use;
  const { words } =
    code.script.all("simple").find((inner) => inner.words.some(isUse)) ?? draft.decline("used-in-code-string", use);
  const mayBeFirst = words.slice(0, words.findIndex(isUse)).every((word) => loneHole(code, word));
  // After an empty string, `eval` took an assignment or a keyword for one. After an empty array it is a command's name.
  draft.hazard("expanded-by-eval", mayBeFirst && mayStartWithSyntax(draft.project, code, words) && use);
  return mayBeFirst;
}

export function convertEvaluated(draft: CommandDraft, kept: KeptString): void {
  const { definitions } = kept;
  const evaluated = usesAs(kept, "eval");
  const nested = usesAs(kept, "nested-code");
  const commands = [...new Set(evaluated.map(commandUsing))];
  checkVariable(draft, kept);
  const isCommand = evaluated.map((use) => isEvaluatedAsCommand(draft, use)).includes(true) || nested.length > 0;
  // With and without `eval`, quotes are read in two ways, and an array can keep only one.
  const holdsSyntax = definitions.some((definition) => READ_ONLY_BY_EVAL.test(outlineOf(definition)));
  draft.hazard("quotes-passed-on", holdsSyntax && usesAs(kept, "command", "arguments", "items")[0]);
  // The outer string of a nested use may be given to `eval` without quotes too.
  const isMangled = (code: string): boolean =>
    (nested.length > 0 && isMangledUnquoted(code)) || evaluated.some((use) => isMangledAt(draft.project, code, use));
  draft.hazard(
    "repairs-blank",
    definitions.find((definition) => isMangled(outlineOf(definition))),
  );
  draft.hazard(
    "tangled-definition",
    kept.uses.find(({ node, role }) => role !== "eval" && commands.some((command) => isWithin(node, command)))?.node,
  );

  const runs = [...evaluated, ...nested, ...usesAs(kept, ...SPLIT_ROLES)];
  rewriteVariable(draft, kept, (definition) => evaluatedDefinition(draft, definition, runs, isCommand));
  for (const use of nested) draft.replace(use, `\${${use.name}[*]@Q}`);
  const standIns = new Map(evaluated.map((use) => [use, elementsAt(draft.project, use)]));
  for (const command of commands) removeEval(draft, command, { outsideIsData: true, standIns });
}
