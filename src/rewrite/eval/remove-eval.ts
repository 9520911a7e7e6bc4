/** Replaces an `eval` by the statements that it would run. */
import { writesIn } from "../../analysis/accesses.ts";
import { declarationOf, inputTargets } from "../../analysis/builtins.ts";
import { shadowOf } from "../../analysis/calls.ts";
import { evalCode, type Code } from "../../analysis/eval-code.ts";
import { invocationOf, nameRunBy, readArguments } from "../../analysis/invocation.ts";
import { firstOf } from "../../analysis/memo.ts";
import { errexitFor, readOfPreviousStatus, statusUse } from "../../analysis/status.ts";
import { spelledWith, spellingPattern, spellingsOf } from "../../analysis/value.ts";
import { HOLE } from "../../syntax/names.ts";
import { quoteSegments } from "../../syntax/quote.ts";
import { textOf } from "../../syntax/script.ts";
import type { Node, Simple, Statement, Word } from "../../syntax/tree.ts";
import { descendants, enclosing } from "../../syntax/walk.ts";
import { bareText, soleCommand, type Expansion } from "../../syntax/words.ts";
import type { Draft } from "../draft.ts";
import { replaceStatement } from "../layout.ts";
import { computedAssignment, computedDeclaration, type EvalRewrite } from "./assignments.ts";
import { ComputedNames } from "./computed-names.ts";
import { checkHole } from "./holes.ts";
import type { EvalReason } from "./reasons.ts";
import { Speller, type SpellerOptions } from "./speller.ts";

/** The code of an `eval`, if it is of a kind that can be written out in its place. */
export function plainCodeOf(draft: Draft<EvalReason>, command: Simple): Code {
  const code = evalCode(command);
  draft.hazard("shadowed-command", !invocationOf(command).direct && shadowOf(draft.project, command, "eval"));
  if (!code?.isReadable || code.script.root.items.length === 0) return draft.decline("unreadable-code", command);
  const { script } = code;
  // A loop or a function would expand its holes again each time that it runs.
  const repeats = (["for", "while", "counting-for", "function"] as const).some((type) => script.all(type).length > 0);
  const spansLines =
    script.comments.length > 0 || [...script.all("redirect")].some(({ operator }) => /^<<-?$/.test(operator));
  const isBackground = script.all("modified").some(({ modifier }) => modifier === "&" || modifier === "coproc");
  const namesDescriptor = script
    .all("redirect")
    .some(({ start }) => HOLE.test(script.text.charAt(start - 1)) && isDescriptorHole(script.text, start));
  draft.hazard(
    "unreadable-code",
    (repeats ||
      spansLines ||
      isBackground ||
      namesDescriptor ||
      commandsOf(code).some((inner) => nameRunBy(inner) === "eval")) &&
      command,
  );
  return code;
}

const commandsOf = (code: Code): readonly Simple[] => code.script.all("simple");
const isDescriptorHole = (text: string, redirectStart: number): boolean =>
  /(^|[\s;&|])[\d\ufdd0-\ufdef]+$/.test(text.slice(0, redirectStart));

/** A hole whose value would differ if it were expanded only when its own statement runs. */
function lateHole({ speller, names }: EvalRewrite): Node | undefined {
  const { code } = speller;
  const steps = [...commandsOf(code).filter((inner) => !enclosing(inner, "substitution")), ...code.script.all("test")];
  const starts = steps
    .flatMap((step): Node[] => (step.type === "simple" && step.words.length === 0 ? step.assignments : [step]))
    .sort((a, b) => a.start - b.start);
  return firstOf(starts.slice(1), (step) => {
    const earlier = writesIn(code.script).filter(({ node }) => node.end <= step.start);
    const written = earlier
      .flatMap(({ name }) => spellingsOf(names.valueOf(name)))
      .filter((spelling) => /[a-z@]/i.test(spelling));
    const runsCommands = steps.some(
      (other) =>
        other.end <= step.start &&
        other.type === "simple" &&
        !other.assignments[0] &&
        !/^(\[|test|echo|printf|unset|local|export)$/.test(nameRunBy(other)),
    );
    const isStale = (hole: Expansion): boolean =>
      descendants(hole, "substitution").length > 0 ||
      descendants(hole, "parameter").some(
        ({ name }) =>
          name === "?" || written.some((spelling) => spellingPattern(spelling).test(/^[\d*#]/.test(name) ? "@" : name)),
      ) ||
      (hole.type === "arithmetic" && (written.length > 0 || runsCommands));
    return code.holesIn(textOf(step)).find(isStale);
  });
}

/** The arguments of a builtin that are names of variables. */
function nameArguments(inner: Simple): Word[] {
  const invocation = invocationOf(inner);
  if (invocation.name === "unset") return readArguments(invocation.args).operands;
  return (
    declarationOf(inner)?.operands ?? (["read", "printf"].includes(invocation.name) ? inputTargets(invocation) : [])
  );
}

function spellName({ draft, speller, names }: EvalRewrite, word: Word): string | undefined {
  const template = bareText(word);
  // A list of names goes on being split.
  if (!template || !HOLE.test(template) || spelledWith(names.valueOf(template), /\s/)) return undefined;
  if (nameRunBy(word.parent) === "unset" || !declarationOf(word.parent as Simple))
    return quoteSegments(names.segments(template, { element: true }));
  for (const hole of speller.code.holesIn(template)) checkHole(draft, hole, "value", true);
  return quoteSegments(speller.segments(word));
}

function spellAssignments(rewrite: EvalRewrite, inner: Simple): string[] {
  const { draft, speller } = rewrite;
  draft.hazard("unreadable-code", inner.redirects.length > 0 && rewrite.command);
  return inner.assignments.map((assignment) => {
    if (HOLE.test(assignment.name)) return computedAssignment(rewrite, assignment);
    const gainsStatus = speller.code
      .holesIn(textOf(assignment))
      .some((hole) => descendants(hole, "substitution").length > 0);
    draft.hazard("status-used", gainsStatus && rewrite.statusUse());
    return speller.node(assignment);
  });
}

function spellStatement(rewrite: EvalRewrite, statement: Statement): string[] {
  if (statement.type === "simple" && statement.words.length === 0) return spellAssignments(rewrite, statement);
  const special = (node: Node): string | undefined => {
    if (node.type === "simple" && node.words.length === 0) {
      const assignments = spellAssignments(rewrite, node);
      return assignments.length === 1 ? assignments[0] : `{ ${assignments.join("; ")}; }`;
    }
    const owner = node.parent?.type === "simple" ? node.parent : undefined;
    if (node.type === "word" && owner && nameArguments(owner).includes(node)) return spellName(rewrite, node);
    if (node.type !== "assignment" || !HOLE.test(node.name)) return undefined;
    const isDeclared = owner?.words[0] !== undefined && owner.words[0].start < node.start;
    return isDeclared ? computedDeclaration(rewrite, node) : rewrite.draft.decline("unreadable-code");
  };
  return [rewrite.speller.node(statement, special)];
}

export function removeEval(draft: Draft<EvalReason>, command: Simple, options: Omit<SpellerOptions, "indirect">): void {
  const { project } = draft;
  const code = plainCodeOf(draft, command);
  const { items } = code.script.root;
  const names = new ComputedNames(draft, code, command);
  const speller = new Speller(draft, code, command, { ...options, indirect: names.indirect });
  const innerUse = (): Node | undefined =>
    items.some(({ type }) => type !== "simple") || (items.length > 1 && /\$\{?\?/.test(code.script.text))
      ? command
      : undefined;
  const rewrite: EvalRewrite = {
    draft,
    command,
    speller,
    names,
    statusUse: () => innerUse() ?? statusUse(project, command),
  };
  const only = soleCommand(code.script.root);

  const keepsEnvironment =
    only?.words.length && code.script.all("parameter").length + code.script.all("substitution").length === 0;
  draft.hazard("temporary-environment", command.assignments.length > 0 && !keepsEnvironment && command);
  draft.hazard("evaluation-order", lateHole(rewrite));
  // `set -e` stops at an `eval` that fails, but not at a failing `a && b` or `! a`.
  const mayFailQuietly =
    code.script.all("chain").length + code.script.all("modified").length > 0 && items.at(-1)?.type !== "subshell";
  draft.hazard("status-used", mayFailQuietly && errexitFor(project, command));

  let isPrepared = false;
  const statements = items.flatMap((item) => {
    const spelled = spellStatement(rewrite, item);
    const preparations = names.takePreparations();
    isPrepared ||= preparations.length > 0;
    return [...preparations, ...spelled];
  });
  draft.hazard("status-used", isPrepared && readOfPreviousStatus(project, command));
  draft.hazard("status-used", isPrepared && /\$\{?\?/.test(code.script.text) && command);
  place(draft, command, code, statements);
}

function place(draft: Draft<EvalReason>, command: Simple, code: Code, statements: string[]): void {
  const only = statements.length === 1 ? soleCommand(code.script.root) : undefined;
  const isOneCommand =
    only !== undefined ||
    (statements.length === 1 && !/^(chain|pipeline|modified)$/.test(code.script.root.items[0]?.type ?? ""));
  const grouped = `{ ${statements.join("; ")}; }`;
  let placed = statements;
  if (command.redirects.length > 0) {
    // The `eval`'s redirections were made first, and covered its code's substitutions too.
    const canShare = only?.redirects.length === 0 && code.script.all("substitution").length === 0;
    draft.hazard(
      "evaluation-order",
      !canShare && code.holes.find((hole) => descendants(hole, "substitution").length > 0),
    );
    placed = [[canShare ? statements[0] : grouped, ...command.redirects.map(textOf)].join(" ")];
  } else if (
    !isOneCommand &&
    command.parent?.type !== "list" &&
    !(code.script.root.items[0]?.type === "pipeline" && statements.length === 1 && command.parent?.type === "chain")
  )
    placed = [grouped];
  if (command.assignments.length > 0) placed = [[...command.assignments.map(textOf), ...placed].join(" ")];

  const outer = command.parent?.parent;
  // Inside backticks, backslashes and quotes are read differently.
  if (outer?.type === "substitution" && outer.style === "`" && soleCommand(outer.body))
    draft.replace(outer, `$(${placed.join("; ").replace(/^\(/, " (")})`);
  else
    replaceStatement(
      draft,
      command,
      outer?.type === "substitution" && placed[0]?.startsWith("(") ? [` ${placed.join("; ")}`] : placed,
    );
}
