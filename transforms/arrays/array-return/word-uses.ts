/** The ways in which a caller splits a function's output, other than straight into an array. */
import { outermostStarting } from "#fix";
import { type Model, type Variable } from "#model";
import {
  type Assignment,
  enclosing,
  type Parameter,
  runsCommand,
  type Simple,
  soleAssignment,
  type Statement,
  type Substitution,
  textOf,
  type Word,
} from "#syntax";
import { isPlain, isSplit, solePiece, wordOf } from "#words";
import { roleOf } from "../../strings/shared/string-uses.ts";

export interface WordUse {
  substitution: Substitution;
  statement: Statement;
  /** `v=$(f)`, where `v` is only ever split. The array takes its name. */
  saved?: { assignment: Assignment; variable: Variable };
  /** The array of `read -ra a <<<"$(f)"`. */
  filled?: string;
}

const TAKES_TEXT = /^(|echo|printf|eval|test|\[|export|local|declare|typeset|readonly|return|exit|cd|source|\.)$/;

/** `for x in $(f)`, `command $(f)` or `set -- $(f)`, where the call can run just before the statement. */
function inlineUse(model: Model, substitution: Substitution): WordUse | undefined {
  const word = wordOf(substitution);
  const statement = word.parent;
  if (!isSplit(substitution) || word.parts.length > 1) return undefined;
  if (statement?.type !== "for" && statement?.type !== "simple") return undefined;
  const words = statement.type === "for" ? (statement.items ?? []) : statement.words;
  const isList =
    statement.type === "for" ? statement.redirects.length === 0 : words[0] !== word && !TAKES_TEXT.test(statement.runs);
  const hasEffect = (other: Word): boolean =>
    other !== word && (runsCommand(other) || /\$\(\(|\$\{\w+:?=|\$\{?[?_!]/.test(textOf(other)));
  const start = outermostStarting(statement);
  const canPrecede = start.parent?.type !== "function" && !words.some(hasEffect) && !model.readOfPreviousStatus(start);
  return isList && canPrecede && !enclosing(statement, "substitution") ? { substitution, statement } : undefined;
}

export const readsOf = ({ accesses }: Variable): Parameter[] =>
  accesses.flatMap(({ node }) => (node.type === "parameter" ? node : []));

function savedUse(model: Model, substitution: Substitution): WordUse | undefined {
  const assignment = wordOf(substitution).parent;
  if (assignment?.type !== "assignment" || solePiece(assignment.value) !== substitution) return undefined;
  const statement = assignment.parent as Simple;
  if (!soleAssignment(statement) || assignment.append || assignment.subscript) return undefined;
  const variable = model.variableAt(assignment);
  const reads = readsOf(variable);
  const isOnlyDefinition = variable.accesses.every(
    ({ node, kind, declaration }) =>
      node === assignment || kind === "expand" || (kind === "declare" && !declaration?.flags),
  );
  const isWords = (read: Parameter): boolean => {
    const { writes, liveOnEntry } = model.definitionsAt(assignment.name, read);
    const isSet = liveOnEntry.length === 0 && writes.every(({ node }) => node === assignment);
    const role = roleOf(read);
    return (
      isSet &&
      isPlain(read) &&
      (role === "items" || role === "arguments" || role === "echoed" || (role === "emptiness" && !isSplit(read)))
    );
  };
  const isWalked = reads.some((read) => roleOf(read) === "items");
  return isOnlyDefinition && isWalked && reads.every(isWords)
    ? { substitution, statement, saved: { assignment, variable } }
    : undefined;
}

function readUse(substitution: Substitution): WordUse | undefined {
  const redirect = wordOf(substitution).parent;
  const statement =
    redirect?.type === "redirect" && redirect.operator === "<<<" && !redirect.descriptor ? redirect.parent : undefined;
  if (statement?.type !== "simple" || solePiece(wordOf(substitution)) !== substitution) return undefined;
  const [, filled] = /^read (?:-ra|-r -a) (\w+)$/.exec(statement.words.map(textOf).join(" ")) ?? [];
  return filled && statement.assignments.length === 0 && statement.redirects.length === 1
    ? { substitution, statement, filled }
    : undefined;
}

export const wordUseOf = (model: Model, substitution: Substitution): WordUse | undefined =>
  inlineUse(model, substitution) ?? savedUse(model, substitution) ?? readUse(substitution);
