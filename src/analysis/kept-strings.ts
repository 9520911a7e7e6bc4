/** Recognises variables that keep a command, shell code or a list in a string. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Assignment, Parameter, Simple } from "../syntax/tree.ts";
import { listSign, piecesOf, soleCommand, solePiece, wordOf } from "../syntax/words.ts";
import { expansionsIn } from "./accesses.ts";
import { codeFrom } from "./eval-code.ts";
import { memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { candidatesFor } from "./search.ts";
import { assignmentHolding, roleOf, RUNS_SHELL_CODE, type Role } from "./string-uses.ts";
import { variableAt, type Variable } from "./variables.ts";

export interface Use {
  node: Parameter;
  role: Role;
}

export interface KeptString {
  variable: Variable;
  /** `command` is a command or options, `code` has pipes or the like, and `list` is any other words. */
  kind: "command" | "code" | "list";
  definitions: Assignment[];
  uses: Use[];
  /** The definition that stands for the variable in reports. */
  site: Assignment;
}

/** An assigned string, with `\0` for each expansion. */
export function outlineOf({ value }: Assignment): string {
  return piecesOf(value)
    .map((piece) => (piece.type === "text" ? piece.value : "\0"))
    .join("");
}

const isString = ({ subscript, value }: Assignment): boolean => !subscript && value.parts[0]?.type !== "array";

function hasSeveralWords(assignment: Assignment): boolean {
  return (
    /\S\s+\S/.test(outlineOf(assignment)) ||
    (assignment.append && /\s/.test(outlineOf(assignment))) ||
    listSign(solePiece(assignment.value)) !== undefined
  );
}

const PREFIX_COMMANDS = /^(sudo|doas|echo|nice|ionice|nohup|fakeroot|time)$/;

function isCandidate(assignment: Assignment): boolean {
  const { words } = assignment.parent as Simple;
  if (!isString(assignment) || (words[0] && assignment.start < words[0].start)) return false;
  return (
    hasSeveralWords(assignment) ||
    /^\s*--?\w|\w[|;>]/.test(outlineOf(assignment)) ||
    PREFIX_COMMANDS.test(outlineOf(assignment))
  );
}

export const STRING_TRIGGER = /\w\+?=(["'$-]|\w+\\ |[a-z]+\s)/;

/** Assignments whose text could be a command or a list. */
export const candidateStrings = memo((script: Script): Assignment[] => script.all("assignment").filter(isCandidate));

const RUN_ROLES: readonly Role[] = ["command", "arguments", "eval"];

function feedsCommand(parameter: Parameter, role: Role): boolean {
  if (role !== "nested") return RUN_ROLES.includes(role);
  const outer = expansionsIn(scriptOf(parameter)).get(assignmentHolding(parameter)?.name ?? "") ?? [];
  return outer.some((use) => RUN_ROLES.includes(roleOf(use)));
}

const isSplitIn = memoIn((script: Script, name: string): boolean =>
  (expansionsIn(script).get(name) ?? []).some((use) => roleOf(use) === "items" || feedsCommand(use, roleOf(use))),
);

/** Most strings are messages, which this tells without working out their scope. */
const isSplitSomewhere = memoIn((project: Project, name: string): boolean =>
  candidatesFor(project, name).some((path) => isSplitIn(project.script(path), name)),
);

/** Commands that are given `|`, `>` or `;` as arguments on purpose. */
const TAKES_OPERATORS = /^(find|expr|test|\[|awk|sed|grep|egrep|tr|cut|-exec(dir)?|-[dF])$/;
const OPERATOR = /^(\|\|?|&&?|;|\d?>>?.*|&>.*|<[\w/.\0].*|<)$|\w;$/;

function holdsShellSyntax(definitions: readonly Assignment[], isEvaluated: boolean): boolean {
  if (isEvaluated) {
    return definitions.some(({ value, append }) => {
      const code = codeFrom([value], append ? ": " : "");
      const command = code && soleCommand(code.script.root);
      return code?.isReadable && code.script.root.items.length > 0
        ? !command || command.redirects.length > 0
        : /[|;&<>]/.test(code?.script.text ?? "");
    });
  }
  const words = definitions.flatMap((definition) => outlineOf(definition).split(/\s+/));
  const isMeant =
    words.some((word) => word === "-exec" || RUNS_SHELL_CODE.test(word)) || /^(expr|test|\[)$/.test(words[0] ?? "");
  return !isMeant && words.some((word, index) => OPERATOR.test(word) && !TAKES_OPERATORS.test(words[index - 1] ?? ""));
}

function kindOf(definitions: Assignment[], uses: Use[]): KeptString["kind"] | undefined {
  const has = (...roles: Role[]): boolean => uses.some(({ role }) => roles.includes(role));
  const outlines = definitions.map(outlineOf);
  const isSeveral = definitions.some(hasSeveralWords);
  const isOptional = outlines.includes("") && outlines.some((outline) => /^-|^[a-z]+$/.test(outline));
  const isEvaluated = has("eval");
  const isRun = has("command") || uses.some(({ node, role }) => role === "eval" && startsEval(node));
  const hasOptions = outlines.some((outline) => /(^|\s)--?[a-zA-Z\d]/.test(outline));
  const reachesCommand = uses.some(({ node, role }) => feedsCommand(node, role));

  if ((isRun || (hasOptions && has("arguments", "eval"))) && holdsShellSyntax(definitions, isEvaluated)) return "code";
  const isPlainWords = outlines.every((outline) => !/['"\\|;&<>]/.test(outline));
  if (isRun && (isSeveral || (isOptional && has("command")))) return "command";
  if (hasOptions && reachesCommand && (isSeveral || isOptional) && (isPlainWords || has("arguments", "eval")))
    return "command";
  const isSpelledList = definitions.some(
    (definition) => hasSeveralWords(definition) && /\s/.test(outlineOf(definition)),
  );
  return isSpelledList && has("items", "arguments") && !isEvaluated ? "list" : undefined;
}

/** Whether an expansion is the first thing in the code of its `eval`. */
function startsEval(parameter: Parameter): boolean {
  const word = wordOf(parameter);
  const pieces = piecesOf(word);
  const before = pieces.slice(0, pieces.indexOf(parameter));
  return (
    (word.parent as Simple).words[1] === word &&
    before.every((piece) => piece.type === "text" && /^[\s(]*(sudo |time |exec )?$/.test(piece.value))
  );
}

const keptStringOf = memo((variable: Variable): KeptString | undefined => {
  const definitions = variable.accesses.flatMap(({ kind, node }) =>
    kind === "assign" && node.type === "assignment" ? [node] : [],
  );
  const uses = variable.accesses.flatMap(({ node }) =>
    node.type === "parameter" ? [{ node, role: roleOf(node) }] : [],
  );
  const site = definitions.find(isCandidate);
  const kind = definitions.every(isString) ? kindOf(definitions, uses) : undefined;
  return site && kind && { variable, kind, definitions, uses, site };
});

/** The kept string of this kind that an assignment stands for, if it is the one that does. */
export function keptStringAt(
  project: Project,
  assignment: Assignment,
  kind: KeptString["kind"],
): KeptString | undefined {
  const { name } = assignment;
  if (!isSplitIn(scriptOf(assignment), name) && !isSplitSomewhere(project, name)) return undefined;
  const kept = keptStringOf(variableAt(project, name, assignment));
  return kept?.site === assignment && kept.kind === kind ? kept : undefined;
}
