import {
  asFunctionOf,
  indentOf,
  indentStepOf,
  keyOfNode,
  removeDeclared,
  stemOf,
  type Transform,
  UNQUOTED_VARIABLE,
} from "#fix";
import type { Access } from "#model";
import { isLocal } from "#model";
import {
  type Assignment,
  type Code,
  codeFrom,
  createsFile,
  evalCode,
  holdsPattern,
  type Parameter,
  scopeOf,
  scriptOf,
  type Simple,
  textOf,
} from "#syntax";
import { bareText, hasTilde, isQuoted, stagesOf, wordOf } from "#words";
import { computesDescriptor } from "../../eval/shared/plain-code.ts";
import { Printer } from "../../eval/shared/printer.ts";
import { removeEval } from "../../eval/shared/remove-eval.ts";
import { commandUsing } from "../shared/destinations.ts";
import { isDeclared, type KeptString, keptStringAt, type Use, usesAs } from "../shared/kept-strings.ts";
import { checkOwnership } from "../shared/ownership.ts";
import { isMangledAt, isMangledUnquoted, isTerminated } from "../shared/string-syntax.ts";
import { candidateStrings, STRING_TRIGGER } from "../shared/string-text.ts";
import { checkMeaning } from "./meaning.ts";
import { shownUses } from "./messages.ts";
import { type FunctionFix, reasons } from "./reasons.ts";

const HERE_DOCUMENT = /(?<!<)<<(?!<)/;

/** The last command of code that is one pipeline, which is where any words after the code went. */
function lastCommand(code: Code): Simple | undefined {
  const last = stagesOf(code.script.root).at(-1);
  return last?.type === "simple" && last.words.length > 0 && !isTerminated(code) ? last : undefined;
}

/** Whether a pattern is matched only after another of the code's commands has run. */
function hasLaterPattern({ script }: Code): boolean {
  const [, ...later] = script.root.items.flatMap((item) => (item.type === "chain" ? item.items : item));
  return later.some(holdsPattern);
}

/** `uses` run the code, and `reads` are those together with the uses that show it. */
function codeOf(
  fix: FunctionFix,
  definition: Assignment,
  uses: readonly Parameter[],
  reads: readonly Parameter[],
): Code {
  const command = definition.parent as Simple;
  const sharesCommand =
    command.assignments.length > 1 ||
    command.redirects.length > 0 ||
    command.words.slice(1).some((word) => !textOf(word).startsWith("-"));
  fix.hazard("used-as-text", (definition.append || sharesCommand) && command);
  const code = hasTilde(definition.value) ? undefined : codeFrom([definition.value]);
  if (!code?.isReadable) return fix.decline("unreadable-code", definition);
  const { text, comments } = code.script;
  fix.hazard(
    "unreadable-code",
    (comments.length > 0 || HERE_DOCUMENT.test(text) || computesDescriptor(code)) && definition,
  );
  checkMeaning(fix, code, definition, reads);
  // Without quotes, the lines of the string were joined before they were read.
  const losesLines = text.trim().includes("\n") && !uses.every(isQuoted);
  fix.hazard("value-respaced", (losesLines || uses.some((use) => isMangledAt(fix.model, text, use))) && definition);
  // Without quotes, `cd logs && ls *.gz` matched its pattern before the `cd`, and before any redirection made a file.
  const matchedEarly = (use: Parameter): boolean =>
    !isQuoted(use) &&
    (hasLaterPattern(code) || (commandUsing(use).redirects.some(createsFile) && holdsPattern(code.script.root)));
  fix.hazard("value-respaced", uses.some(matchedEarly) && definition);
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
  return textOf(definition).includes("\\\n")
    ? body.replace(/(?<!\\) [ \t]+/g, ` \\\n${indentStepOf(scriptOf(definition))}`).split("\n")
    : [body];
}

function define(fix: FunctionFix, name: string, definition: Assignment, code: Code, takesArguments: boolean): void {
  const command = definition.parent as Simple;
  const printed = new Printer(fix, code, definition, { outsideIsData: true }).node(code.script.root);
  const body = (printed.trim().replace(/(?<!\\);$/, "") || ":") + (takesArguments ? ' "$@"' : "");
  const lines = linesOf(body, definition);
  const indent = indentOf(command) ?? "";
  const isBackground = code.script.root.items.at(-1)?.type === "modified" && body.endsWith("&");
  fix.replace(
    command,
    lines.length > 1
      ? [
          `${name}() {`,
          ...lines.map((line) => line && indent + indentStepOf(scriptOf(command)) + line),
          `${indent}}`,
        ].join("\n")
      : `${name}() { ${body}${isBackground ? "" : ";"} }`,
  );
}

/** The command that a use starts, as the shell reads it in the end. Declines if the use is anywhere else. */
function commandStartedBy(fix: FunctionFix, { node, role }: Use): Simple {
  const command = commandUsing(node);
  if (role !== "eval") return command.words[0] === wordOf(node) ? command : fix.decline("used-as-text", node);
  const outer = evalCode(command) ?? fix.decline("unreadable-code", command);
  const inner = outer.script
    .all("simple")
    .find(({ words: [first] }) => first && bareText(first) === outer.markOf(node));
  return inner?.assignments.length === 0 ? inner : fix.decline("used-as-text", node);
}

/** Code round the string, as in `eval "$a | b >c"`, bound to its last command and would now bind to all of it. */
function checkSurroundings(fix: FunctionFix, use: Parameter, started: Simple, codes: readonly Code[]): void {
  const isAlone = scriptOf(started).text.trim().length === 1;
  const isOnePipeline = ({ script: { root } }: Code): boolean =>
    root.items.length === 1 && !/^(chain|modified)$/.test(root.items[0]?.type ?? "");
  fix.hazard("used-as-text", !isAlone && !codes.every(isOnePipeline) && use);
  // `a | b |& c` sends only the errors of `b` to `c`, and `PIPESTATUS` has a status for each.
  fix.hazard("used-as-text", /\|&|PIPESTATUS/.test(scriptOf(started).text) && use);
  const onlySavesOutput = started.redirects.every(({ descriptor, operator }) => !descriptor && /^>>?$/.test(operator));
  const canRedirect = onlySavesOutput && codes.every((code) => lastCommand(code)?.redirects.length === 0);
  fix.hazard("used-as-text", started.redirects.length > 0 && !canRedirect && use);
}

function call(fix: FunctionFix, name: string, use: Use, codes: readonly Code[]): void {
  const { node, role } = use;
  if (role === "eval") {
    checkSurroundings(fix, node, commandStartedBy(fix, use), codes);
    removeEval(fix, commandUsing(node), { outsideIsData: true, standIns: new Map([[node, name]]) });
  } else {
    fix.hazard("never-worked", node);
    fix.replace(node, name);
  }
}

function convertToFunction(fix: FunctionFix, kept: KeptString): void {
  const { model } = fix;
  const { variable, whole, definitions, site } = kept;
  const nodes = kept.uses.map(({ node }) => node);
  const shown = shownUses(kept);
  const uses = kept.uses.filter(({ node }) => !shown.has(node));
  checkOwnership(fix, whole);
  // The other webs need the `local`.
  fix.hazard("used-as-text", variable !== whole && definitions.find(isDeclared));
  fix.hazardAmong("used-as-text", uses, ({ node, role }) => role !== "eval" && role !== "command" && node);
  const mayBeUnset = (use: Parameter): boolean => {
    const { liveOnEntry, writes } = model.definitionsAt(variable.name, use);
    return liveOnEntry.length > 0 || writes.length === 0 || writes.some(({ kind }) => kind !== "assign");
  };
  fix.hazard("not-always-defined", nodes.find(mayBeUnset));
  // A function is global, so it cannot stand for a local that is set again while it is in use.
  const scopes = new Set(definitions.map(scopeOf));
  const isReentered = [...scopes].some((scope) => model.isRecursive(scope));
  fix.hazard("caller-context", variable.accesses.some(isLocal) && (isReentered || scopes.size > 1) && definitions[0]);

  fix.stopIfBlocked();
  const stem = stemOf(variable.name).replace(/(.)_?(cmd|command)$/, "$1");
  // A dispatcher such as `"run_$1"` would find a new function that has its prefix.
  const prefixes = ["run_", "do_"].filter((prefix) => !model.isMentionedAnywhere(prefix));
  const candidates = [...prefixes.map((prefix) => prefix + stem.replace(/^run_/, "")), `_${stem}_function`];
  const name = fix.freshName(
    candidates.map((each) => asFunctionOf(scriptOf(site), each)),
    { owner: keyOfNode(site) },
  );
  const codes = new Map(
    definitions.map((definition) => [
      definition,
      codeOf(
        fix,
        definition,
        uses.map(({ node }) => node),
        nodes,
      ),
    ]),
  );
  const withArguments = uses.find((use) => commandStartedBy(fix, use).words.length > 1)?.node;
  fix.hazard("used-as-text", ![...codes.values()].every(lastCommand) && withArguments);
  fix.stopIfBlocked();
  for (const [definition, code] of codes) define(fix, name, definition, code, withArguments !== undefined);
  for (const use of uses) call(fix, name, use, [...codes.values()]);
  fix.wordy("A message would have to repeat the code.", shown.size > 0);
  for (const [use, text] of shown) fix.replace(use, text);
  // A last `unset cmd` gives its function the status 0, and so stays.
  const isSpare = ({ kind, node }: Access): boolean =>
    (kind === "declare" || kind === "unset") && !model.explicitStatusUse(node.parent as Simple);
  removeDeclared(
    fix,
    variable.accesses.filter(isSpare).map(({ node }) => node),
  );
}

export const commandFunction: Transform<Assignment> = {
  id: "command-function",
  summary: "Keep a pipeline in a function, not a string",
  commit: {
    subject: "Keep shell code in functions, not strings",
    why: "Code in a string is parsed only when eval runs it, together with whatever its values hold.",
  },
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
  check({ site, model, fix }) {
    const kept = keptStringAt(model, site, "code");
    if (!kept) return;
    fix.report(`${site.name} keeps shell code in a string`);
    for (const use of usesAs(kept, "eval")) fix.covers(commandUsing(use));
    convertToFunction(fix, kept);
  },
};
