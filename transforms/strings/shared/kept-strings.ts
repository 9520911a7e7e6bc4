/** Recognises variables that keep a command, shell code or a list in a string. */
import { factsOf, type Model, query, type Variable } from "#model";
import { type Assignment, codeFrom, descendants, nameRunBy, type Parameter } from "#syntax";
import { distinct } from "#util";
import { bareText, isPlain, listSign, type Piece, solePiece, templateOf } from "#words";
import { commandUsing, destinationOf, isSplitSomewhere } from "./destinations.ts";
import { evaluatesToSyntax, holdsLiteralOperator } from "./string-syntax.ts";
import { hasSeveralWords, isCandidate, isString, sampleOf, templateOfDefinition } from "./string-text.ts";
import { assignmentHolding, type Role, roleOf, standsBetweenBlanks } from "./string-uses.ts";
import { websOf } from "./webs.ts";

export interface Use {
  node: Parameter;
  role: Role;
}

export interface KeptString {
  /** The accesses that change together: all of a variable, or one of its webs. */
  variable: Variable;
  whole: Variable;
  /** `command` is a command or options, `code` has pipes or the like, and `list` is any other words. */
  kind: "command" | "code" | "list";
  definitions: Assignment[];
  uses: Use[];
  /** The definition that stands for the variable in reports. */
  site: Assignment;
  /** What the array is to be called. */
  arrayName: string;
  /** Text such as `LC_ALL=C ` that every value starts with. An array cannot hold it, so each use gets it. */
  prefix: string;
}

export const isDeclared = ({ parent }: Assignment): boolean => parent?.type === "simple" && parent.words.length > 0;

export const usesAs = ({ uses }: KeptString, ...roles: Role[]): Parameter[] =>
  uses.filter(({ role }) => roles.includes(role)).map(({ node }) => node);

/** The program that a string's words are for, past any `sudo`. Empty unless there is just one. */
export function programOf(kept: KeptString): string {
  const programIn = (words: readonly string[]): string =>
    words.find((word) => factsOf(word).runsArguments !== "command")?.replace(/^\/.*\//, "") ?? "";
  const given = usesAs(kept, "arguments").map((use) => programIn(commandUsing(use).words.map(templateOf)));
  const buildsOn = ({ name, append, value }: Assignment): boolean =>
    append || descendants(value, "parameter").some((parameter) => parameter.name === name);
  const starts = usesAs(kept, "command", "eval").length > 0 ? kept.definitions.filter((each) => !buildsOn(each)) : [];
  const own = starts.map((definition) => programIn(templateOfDefinition(definition).trim().split(/\s+/)));
  const [program = "", other] = distinct([...given, ...own]);
  return other === undefined ? program : "";
}

/** `log $text`, where the splitting is an accident. */
const isLogged = ({ node, role }: Use): boolean =>
  role === "arguments" &&
  /^_*(\w+_)?(log|debug|info|warn|err|error|msg|die|fatal)(_|$)/i.test(nameRunBy(commandUsing(node)));

function kindOf({ accesses }: Variable, definitions: Assignment[], uses: Use[]): KeptString["kind"] | undefined {
  const has = (...roles: Role[]): boolean => uses.some(({ role }) => roles.includes(role));
  const samples = definitions.map(sampleOf);
  const isSeveral = definitions.some(hasSeveralWords);
  const startsEmpty =
    samples.includes("") || accesses.some(({ kind, writes }) => kind === "declare" && writes !== "no");
  const isOptional = startsEmpty && samples.some((sample) => /^\s*-|^([a-z]+|:)\s*$/.test(sample));
  const isEvaluated = has("eval", "nested-code");
  const destinations = uses.map(({ node }) => destinationOf(node));
  const isRun = destinations.includes("command");
  const hasOptions = samples.some((sample) => /(^|\s)--?[a-zA-Z\d]/.test(sample));
  const reachesCommand = destinations.some(Boolean);

  const holdsCode = isEvaluated
    ? (isRun || hasOptions) && definitions.some(evaluatesToSyntax)
    : reachesCommand && holdsLiteralOperator(samples, isRun || hasOptions);
  if (holdsCode) return "code";
  const isPlainWords = samples.every((sample) => !/['"\\|;&<>]/.test(sample));
  if (isRun && (isSeveral || (isOptional && has("command")))) return "command";
  if (has("nested-code")) return "command";
  if (hasOptions && reachesCommand && (isSeveral || isOptional) && (isPlainWords || has("arguments", "eval")))
    return "command";
  const isWrittenList = definitions.some(
    (definition) =>
      (hasSeveralWords(definition) && /\s/.test(sampleOf(definition))) || listSign(solePiece(definition.value)),
  );
  const isWalked = has("items") || uses.some((use) => use.role === "arguments" && !isLogged(use));
  return isWrittenList && isWalked && !isEvaluated ? "list" : undefined;
}

/** Whether a nested use is outside the quotes of a string that goes to `eval` and nowhere else. */
function isOnlyEvaluated(model: Model, use: Parameter): boolean {
  const outer = assignmentHolding(use);
  const code = outer && codeFrom([outer.value], ": ");
  if (!outer || !code) return false;
  const isWord = code.script.all("simple").some(({ words }) => words.map(bareText).includes(code.markOf(use)));
  const roles = model
    .variableAt(outer)
    .accesses.flatMap(({ node, declaration }) =>
      node.type === "parameter" ? [roleOf(node)] : declaration?.flags.includes("x") ? ["text"] : [],
    );
  return isWord && roles.includes("eval") && roles.every((role) => role === "eval" || role === "own-definition");
}

const definitionsOf = ({ accesses }: Variable): Assignment[] =>
  accesses.flatMap(({ kind, node }) => (kind === "assign" && node.type === "assignment" ? [node] : []));

/** A variable as a kept string. Its kind is worked out from its text and its uses, unless it is given. */
export function keptStringOf(
  model: Model,
  variable: Variable,
  whole = variable,
  known?: KeptString["kind"],
): KeptString | undefined {
  const definitions = definitionsOf(variable);
  const site = definitions.find(isCandidate);
  if (!site || !definitions.every(isString)) return undefined;
  // Until the outer string is an array too, it takes the words through `@Q`, which came with Bash 4.4.
  const passesQuotes =
    definitions.some((definition) => /["'\\]/.test(templateOfDefinition(definition))) && model.supports("@Q");
  const useAt = (node: Parameter): Use => {
    const role = roleOf(node);
    return { node, role: role === "nested" && passesQuotes && isOnlyEvaluated(model, node) ? "nested-code" : role };
  };
  const uses = variable.accesses.flatMap(({ node }) => (node.type === "parameter" ? [useAt(node)] : []));
  const kind = known ?? kindOf(variable, definitions, uses);
  return kind && { variable, whole, kind, definitions, uses, site, arrayName: variable.name, prefix: "" };
}

/** One name often serves plain commands and pipelines in turn, and then each web is a string of its own. */
const keptStringsFrom = query((model: Model, site: Assignment): KeptString[] => {
  const variable = model.variableAt(site);
  const kept = isSplitSomewhere(model, site) ? keptStringOf(model, variable) : undefined;
  const webs = kept?.kind === "code" ? websOf(model, variable) : [];
  return webs.length > 1 ? webs.flatMap((web) => keptStringOf(model, web, variable) ?? []) : kept ? [kept] : [];
});

/** The kept string that an assignment is a definition of. */
export function keptStringWith(model: Model, assignment: Assignment): KeptString | undefined {
  if (!isSplitSomewhere(model, assignment)) return undefined;
  const first = model
    .variableAt(assignment)
    .accesses.find(({ kind, node }) => kind === "assign" && node.type === "assignment" && isCandidate(node));
  const strings = first ? keptStringsFrom(model, first.node as Assignment) : [];
  return strings.find(({ variable, whole, definitions }) => variable === whole || definitions.includes(assignment));
}

/** The kept string of this kind that an assignment stands for, if it is the one that does. */
export function keptStringAt(model: Model, assignment: Assignment, kind: KeptString["kind"]): KeptString | undefined {
  const kept = keptStringWith(model, assignment);
  return kept?.site === assignment && kept.kind === kind ? kept : undefined;
}

/** The kept string of the same kind that an expansion in one of a string's definitions gives. */
export function innerString(model: Model, { variable, kind }: KeptString, piece: Piece): KeptString | undefined {
  if (!isPlain(piece) || piece.name === variable.name || !standsBetweenBlanks(piece)) return undefined;
  const write = model.definitionsAt(piece.name, piece).writes.find(({ node }) => node.type === "assignment");
  const inner = write && keptStringWith(model, write.node as Assignment);
  return inner?.kind === kind ? inner : undefined;
}
