import { accessesOf, isLocal } from "../../src/analysis/accesses.ts";
import { changesArguments } from "../../src/analysis/builtins.ts";
import { reachOf, callsFrom } from "../../src/analysis/calls.ts";
import { codeFrom, evalCode, type Code } from "../../src/analysis/eval-code.ts";
import { reaching, writeBetween } from "../../src/analysis/flow.ts";
import { invocationOf, nameRunBy } from "../../src/analysis/invocation.ts";
import { candidateStrings, keptStringAt, STRING_TRIGGER, type KeptString } from "../../src/analysis/kept-strings.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import type { Project } from "../../src/analysis/project.ts";
import { relativesMentioning } from "../../src/analysis/relatives.ts";
import { loopsAround, scopeOf } from "../../src/analysis/scopes.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { EVAL_REASONS } from "../../src/rewrite/eval/reasons.ts";
import { removeEval } from "../../src/rewrite/eval/remove-eval.ts";
import { Speller } from "../../src/rewrite/eval/speller.ts";
import { freshName, stemOf } from "../../src/rewrite/fresh-names.ts";
import { indentOf, removeStatement } from "../../src/rewrite/layout.ts";
import { checkOwnership, OWNERSHIP_REASONS } from "../../src/rewrite/ownership.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { UNQUOTED_VARIABLE } from "../../src/rewrite/warnings.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Assignment, Node, Parameter, Simple } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { bareText, hasTilde, isQuoted, wordOf, type Expansion } from "../../src/syntax/words.ts";

const reasons = {
  ...OWNERSHIP_REASONS,
  "used-as-text": manual(
    "The string is also printed, tested, extended or given arguments, and a function has no text.",
    "Write the function by hand, with parameters for what varies and a message of its own.",
  ),
  "not-always-defined": manual(
    "The string may be unset where it is run, and a function that does not exist is an error.",
    "Give it a value on every path, and run again.",
  ),
  "caller-context": manual(
    "The code uses `$1`, `return`, `local`, `break` or the like, which would mean something else inside a function.",
    "Write the function by hand, and pass it what it needs.",
  ),
  "value-fixed-earlier": manual(
    "A value is fixed when the string is built, and could be different by the time that a function would read it.",
    "Write the function by hand, with that value as a parameter.",
  ),
  "never-worked": unsafe(
    "The string is run without `eval`, so its pipe or redirection was an ordinary argument. The rewrite makes it work.",
    "Check that the operator was meant as one.",
  ),
  ...EVAL_REASONS,
};

type FunctionDraft = Draft<keyof typeof reasons>;

function callerContext({ script }: Code): Node | undefined {
  const dependsOnCaller = (inner: Simple): boolean =>
    /^(return|break|continue|local|declare|typeset|getopts|caller|source|\.|eval|trap)$/.test(nameRunBy(inner)) ||
    changesArguments(invocationOf(inner));
  return (
    script.all("simple").find(dependsOnCaller) ??
    script.all("parameter").find(({ name }) => /^([1-9]\d*|[@*#_]|FUNCNAME|LINENO|BASH_(SOURCE|LINENO))$/.test(name)) ??
    script.all("for").find(({ items }) => !items)
  );
}

/** What could give a hole another value at `use` than it had at `definition`. */
function changeOf(project: Project, hole: Expansion, definition: Assignment, use: Parameter): Node | undefined {
  if (
    hole.type !== "parameter" ||
    hole.prefix === "!" ||
    descendants(hole, "substitution").length > 0 ||
    hole.subscript
  )
    return hole;
  return firstOf(descendants(hole, "parameter"), ({ name }) => {
    if (
      !/^[A-Za-z_]\w+$|^[A-Za-z0$]$/.test(name) ||
      /^(RANDOM|SECONDS|PWD|OLDPWD|LINENO|FUNCNAME|BASH\w*|EPOCH\w+|PIPESTATUS)$/.test(name)
    )
      return hole;
    if (scopeOf(definition) === scopeOf(use)) return writeBetween(project, name, definition, use);
    // Across functions, only a variable that is settled before the string is built is certain to be the same.
    const isSettled = (node: Node): boolean =>
      scopeOf(node) === scriptOf(definition).root &&
      scopeOf(node) === scopeOf(definition) &&
      node.end <= definition.start &&
      loopsAround(definition).length === 0;
    const accesses = relativesMentioning(project, scriptOf(definition).path, name).flatMap((script) =>
      accessesOf(script, name),
    );
    return accesses.find(
      (access) => (access.writes !== "no" || access.kind === "prefix" || isLocal(access)) && !isSettled(access.node),
    )?.node;
  });
}

function define(draft: FunctionDraft, name: string, definition: Assignment, uses: readonly Parameter[]): Code {
  const { project } = draft;
  const command = definition.parent as Simple;
  draft.hazard(
    "used-as-text",
    (definition.append ||
      command.assignments.length > 1 ||
      command.redirects.length > 0 ||
      command.words.slice(1).some((word) => !textOf(word).startsWith("-"))) &&
      command,
  );
  const code = hasTilde(definition.value) ? undefined : codeFrom([definition.value]);
  if (!code?.isReadable || code.script.comments.length > 0 || /<<[^<]/.test(code.script.text))
    return draft.decline("unreadable-code", definition);
  draft.hazard("caller-context", callerContext(code));
  const reached = uses.filter((use) =>
    reaching(project, definition.name, use).writes.some(({ node }) => node === definition),
  );
  draft.hazard(
    "value-fixed-earlier",
    firstOf(code.holes, (hole) => firstOf(reached, (use) => changeOf(project, hole, definition, use))),
  );
  // The string was expanded whole before any of it ran.
  draft.hazard(
    "value-fixed-earlier",
    code.holes.find(
      (hole) => hole.type === "parameter" && accessesOf(code.script, hole.name).some(({ writes }) => writes !== "no"),
    ),
  );
  draft.hazard("unreadable-code", /(^|[\s;&|])[\ufdd0-\ufdef]+[<>]/.test(code.script.text) && definition);
  draft.hazard(
    "value-respaced",
    uses.some((use) => !isQuoted(use)) && /\n|(["']).*(\s\s|\t).*\1/.test(code.script.text.trim()) && definition,
  );

  const body =
    new Speller(draft, code, definition, { outsideIsData: true })
      .node(code.script.root)
      .trim()
      .replace(/(?<!\\);$/, "") || ":";
  const indent = indentOf(command) ?? "";
  const isBackground = code.script.root.items.at(-1)?.type === "modified" && body.endsWith("&");
  draft.replace(
    command,
    body.includes("\n")
      ? `${name}() {\n${indent}  ${body}\n${indent}}`
      : `${name}() { ${body}${isBackground ? "" : ";"} }`,
  );
  return code;
}

function call(draft: FunctionDraft, name: string, use: Parameter, isEvaluated: boolean, codes: readonly Code[]): void {
  const command = wordOf(use).parent as Simple;
  if (!isEvaluated) {
    draft.hazard("used-as-text", command.words.length > 1 && command);
    draft.hazard("never-worked", use);
    draft.replace(use, name);
    return;
  }
  const outer = evalCode(command) ?? draft.decline("unreadable-code", command);
  const inner = outer.script.all("simple").find(({ words: [first] }) => first && bareText(first) === outer.markOf(use));
  draft.hazard(
    "used-as-text",
    (!inner || inner.words.length > 1 || inner.assignments.length + inner.redirects.length > 0) && use,
  );
  // In `eval "$a | b"`, the pipe took only the last command of a list.
  const isOneUnit = ({ script: { root } }: Code): boolean =>
    root.items.length === 1 && !/^(chain|modified)$/.test(root.items[0]?.type ?? "");
  draft.hazard("used-as-text", outer.script.text.trim().length > 1 && !codes.every(isOneUnit) && use);
  removeEval(draft, command, { outsideIsData: true, standIns: new Map([[use, name]]) });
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
  const codes = definitions.map((definition) => define(draft, name, definition, nodes));
  for (const { node, role } of uses) call(draft, name, node, role === "eval", codes);
  for (const { kind, node } of variable.accesses) {
    const command = node.parent as Simple;
    if (kind !== "declare" && kind !== "unset") continue;
    if (command.words.length + command.assignments.length > 2)
      draft.replace(node, "", { start: node.start - 1, end: node.end });
    else if (command.parent?.type === "list" && command.parent.items.length > 1) removeStatement(draft, command);
  }
}

export const commandFunction: Transform<Assignment> = {
  id: "command-function",
  summary: "Keep a pipeline or a redirection in a function, not a string for eval",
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
