import { isLocal } from "../../src/analysis/accesses.ts";
import { callsFrom } from "../../src/analysis/calls.ts";
import { reachOf } from "../../src/analysis/reach.ts";
import { codeFrom, evalCode, type Code } from "../../src/analysis/eval-code.ts";
import { reaching } from "../../src/analysis/flow.ts";
import {
  candidateStrings,
  commandUsing,
  keptStringAt,
  STRING_TRIGGER,
  type KeptString,
  type Use,
} from "../../src/analysis/kept-strings.ts";
import { scopeOf } from "../../src/analysis/scopes.ts";
import { isMangledAt, isMangledUnquoted } from "../../src/analysis/string-syntax.ts";
import { propose } from "../../src/rewrite/draft.ts";
import { removeEval } from "../../src/rewrite/eval/remove-eval.ts";
import { Speller } from "../../src/rewrite/eval/speller.ts";
import { freshName, stemOf } from "../../src/rewrite/fresh-names.ts";
import { indentOf, removeStatement } from "../../src/rewrite/layout.ts";
import { checkOwnership } from "../../src/rewrite/ownership.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { UNQUOTED_VARIABLE } from "../../src/rewrite/warnings.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Assignment, Node, Parameter, Simple } from "../../src/syntax/tree.ts";
import { bareText, hasTilde, isQuoted, stagesOf, wordOf } from "../../src/syntax/words.ts";
import { checkMeaning } from "./meaning.ts";
import { reasons, type FunctionDraft } from "./reasons.ts";

const HERE_DOCUMENT = /(?<!<)<<(?!<)/;
/** `$fd>file`, where the value is read as a part of the redirection. */
const COMPUTED_DESCRIPTOR = /(^|[\s;&|])[\ufdd0-\ufdef]+[<>]/;

/** The last command of code that is one pipeline, which is where any words after the code went. */
function lastCommand({ script }: Code): Simple | undefined {
  const last = stagesOf(script.root).at(-1);
  return last?.type === "simple" && last.words.length > 0 && !/;\s*$/.test(script.text) ? last : undefined;
}

function codeOf(draft: FunctionDraft, definition: Assignment, uses: readonly Parameter[]): Code {
  const command = definition.parent as Simple;
  const sharesCommand =
    command.assignments.length > 1 ||
    command.redirects.length > 0 ||
    command.words.slice(1).some((word) => !textOf(word).startsWith("-"));
  draft.hazard("used-as-text", (definition.append || sharesCommand) && command);
  const code = hasTilde(definition.value) ? undefined : codeFrom([definition.value]);
  if (!code?.isReadable) return draft.decline("unreadable-code", definition);
  const { text, comments } = code.script;
  draft.hazard(
    "unreadable-code",
    (comments.length > 0 || HERE_DOCUMENT.test(text) || COMPUTED_DESCRIPTOR.test(text)) && definition,
  );
  checkMeaning(draft, code, definition, uses);
  // Without quotes, the lines of the string were joined before they were read.
  const losesLines = text.trim().includes("\n") && !uses.every(isQuoted);
  draft.hazard(
    "value-respaced",
    (losesLines || uses.some((use) => isMangledAt(draft.project, text, use))) && definition,
  );
  return code;
}

/** The lines of a function's body, indented relative to one another as they were in the string. */
function linesOf(body: string, definition: Assignment): string[] {
  // Blanks and line ends inside quotes have to stay as they are.
  if (isMangledUnquoted(body)) return [body];
  const [first = "", ...others] = body.split("\n");
  if (others.length > 0) {
    const margin = Math.min(...others.filter((line) => line.trim()).map((line) => line.search(/\S/)));
    return [first, ...others.map((line) => line.slice(margin))];
  }
  // The string has lost its continued lines, but not the indentation after them.
  return textOf(definition).includes("\\\n") ? body.replace(/(?<!\\) [ \t]+/g, " \\\n  ").split("\n") : [body];
}

function define(draft: FunctionDraft, name: string, definition: Assignment, code: Code, takesArguments: boolean): void {
  const command = definition.parent as Simple;
  const spelled = new Speller(draft, code, definition, { outsideIsData: true }).node(code.script.root);
  const body = (spelled.trim().replace(/(?<!\\);$/, "") || ":") + (takesArguments ? ' "$@"' : "");
  const lines = linesOf(body, definition);
  const indent = indentOf(command) ?? "";
  const isBackground = code.script.root.items.at(-1)?.type === "modified" && body.endsWith("&");
  draft.replace(
    command,
    lines.length > 1
      ? [`${name}() {`, ...lines.map((line) => line && `${indent}  ${line}`), `${indent}}`].join("\n")
      : `${name}() { ${body}${isBackground ? "" : ";"} }`,
  );
}

/** The command that a use starts, as the shell reads it in the end. Declines if the use is anywhere else. */
function commandStartedBy(draft: FunctionDraft, { node, role }: Use): Simple {
  const command = commandUsing(node);
  if (role !== "eval") return command.words[0] === wordOf(node) ? command : draft.decline("used-as-text", node);
  const outer = evalCode(command) ?? draft.decline("unreadable-code", command);
  const inner = outer.script
    .all("simple")
    .find(({ words: [first] }) => first && bareText(first) === outer.markOf(node));
  return inner?.assignments.length === 0 ? inner : draft.decline("used-as-text", node);
}

/** Code round the string, as in `eval "$a | b >c"`, bound to its last command and would now bind to all of it. */
function checkSurroundings(draft: FunctionDraft, use: Parameter, started: Simple, codes: readonly Code[]): void {
  const isAlone = scriptOf(started).text.trim().length === 1;
  const isOnePipeline = ({ script: { root } }: Code): boolean =>
    root.items.length === 1 && !/^(chain|modified)$/.test(root.items[0]?.type ?? "");
  draft.hazard("used-as-text", !isAlone && !codes.every(isOnePipeline) && use);
  const onlySavesOutput = started.redirects.every(({ descriptor, operator }) => !descriptor && /^>>?$/.test(operator));
  const canRedirect = onlySavesOutput && codes.every((code) => lastCommand(code)?.redirects.length === 0);
  draft.hazard("used-as-text", started.redirects.length > 0 && !canRedirect && use);
}

function call(draft: FunctionDraft, name: string, use: Use, codes: readonly Code[]): void {
  const { node, role } = use;
  if (role === "eval") {
    checkSurroundings(draft, node, commandStartedBy(draft, use), codes);
    removeEval(draft, commandUsing(node), { outsideIsData: true, standIns: new Map([[node, name]]) });
  } else {
    draft.hazard("never-worked", node);
    draft.replace(node, name);
  }
}

/** Removes the variable from a `local` or an `unset`. */
function undeclare(draft: FunctionDraft, word: Node): void {
  const command = word.parent as Simple;
  const hasOthers =
    command.assignments.length > 0 ||
    command.words.slice(1).some((other) => other !== word && !textOf(other).startsWith("-"));
  if (hasOthers) draft.replace(word, "", { start: word.start - 1, end: word.end });
  else if (command.parent?.type === "list" && command.parent.items.length > 1) removeStatement(draft, command);
}

function convertToFunction(draft: FunctionDraft, { variable, definitions, uses }: KeptString): void {
  const { project } = draft;
  const nodes = uses.map(({ node }) => node);
  checkOwnership(draft, variable);
  draft.hazard("used-as-text", uses.find(({ role }) => role !== "eval" && role !== "command")?.node);
  const mayBeUnset = (use: Parameter): boolean => {
    const { starts, writes } = reaching(project, variable.name, use);
    return starts.length > 0 || writes.length === 0 || writes.some(({ kind }) => kind !== "assign");
  };
  draft.hazard("not-always-defined", nodes.find(mayBeUnset));
  // A function is global, so it cannot stand for a local that is set again while it is in use.
  const scopes = new Set(definitions.map(scopeOf));
  const isReentered = [...scopes].some((scope) =>
    callsFrom(project, scope).some(({ targets }) =>
      targets.some((target) => reachOf(project, target).scopes.has(scope)),
    ),
  );
  draft.hazard("caller-context", variable.accesses.some(isLocal) && (isReentered || scopes.size > 1) && definitions[0]);

  const stem = stemOf(variable.name).replace(/(.)_?(cmd|command)$/, "$1");
  const name = freshName(project, [stem.startsWith("run_") ? stem : `run_${stem}`, `do_${stem}`], variable);
  const codes = new Map(definitions.map((definition) => [definition, codeOf(draft, definition, nodes)]));
  const withArguments = uses.find((use) => commandStartedBy(draft, use).words.length > 1)?.node;
  draft.hazard("used-as-text", ![...codes.values()].every(lastCommand) && withArguments);
  for (const [definition, code] of codes) define(draft, name, definition, code, withArguments !== undefined);
  for (const use of uses) call(draft, name, use, [...codes.values()]);
  for (const { kind, node } of variable.accesses) if (kind === "declare" || kind === "unset") undeclare(draft, node);
}

export const commandFunction: Transform<Assignment> = {
  id: "command-function",
  summary: "Keep a pipeline in a function, not a string",
  description: `A string with pipes, redirections or lists cannot become an array. It becomes a function, with a name that \
shadows nothing, when the variables in it mean the same at each call as they did when it was built.

Run without \`eval\`, such a string passes \`|\` or \`>\` to the command as an argument. That is almost always a bug, so \
the function is offered as an unsafe rewrite.`,
  example: {
    before: `tally="sort | uniq -c"\neval "$tally" <words.txt\n`,
    after: `run_tally() { sort | uniq -c; }\nrun_tally <words.txt\n`,
  },
  reasons,
  warnings: [UNQUOTED_VARIABLE],
  trigger: STRING_TRIGGER,
  sites: candidateStrings,
  judge(assignment, project) {
    const kept = keptStringAt(project, assignment, "code");
    return (
      kept &&
      propose(project, assignment, `${assignment.name} keeps shell code in a string`, reasons, (draft) =>
        convertToFunction(draft, kept),
      )
    );
  },
};
