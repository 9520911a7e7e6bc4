/** Recognises variables that keep a command, shell code or a list in a string. */
import { factsOf, isLocalAt, type Model, query, type Variable } from "#model";
import {
  type Assignment,
  codeFrom,
  descendants,
  enclosing,
  evalCode,
  nameRunBy,
  type Parameter,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
} from "#syntax";
import { distinct, firstOf, memo, memoBy } from "#util";
import {
  bareText,
  isPlain,
  listSign,
  literal,
  type Piece,
  piecesOf,
  solePiece,
  templateOf,
  templateOfPieces,
  wordOf,
} from "#words";
import { evaluatesToSyntax, holdsLiteralOperator } from "./string-syntax.ts";
import { assignmentHolding, isOwnSeparator, type Role, roleOf, standsBetweenBlanks } from "./string-uses.ts";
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

/** The command that a use is a word of. */
export const commandUsing = (use: Parameter): Simple => wordOf(use).parent as Simple;

/** The program that a string's words are for, past any `sudo`. Empty unless there is just one. */
export function programOf(kept: KeptString): string {
  const programIn = (words: readonly string[]): string =>
    words.find((word) => factsOf(word).runs !== "command")?.replace(/^\/.*\//, "") ?? "";
  const given = usesAs(kept, "arguments").map((use) => programIn(commandUsing(use).words.map(templateOf)));
  const buildsOn = ({ name, append, value }: Assignment): boolean =>
    append || descendants(value, "parameter").some((parameter) => parameter.name === name);
  const starts = usesAs(kept, "command", "eval").length > 0 ? kept.definitions.filter((each) => !buildsOn(each)) : [];
  const own = starts.map((definition) => programIn(outlineOf(definition).trim().split(/\s+/)));
  const [program = "", other] = distinct([...given, ...own]);
  return other === undefined ? program : "";
}

/** The parts of an assigned string, with `${x:+$x }` as the earlier value and the blank that it stands for. */
export function stringPieces({ value }: Assignment): readonly Piece[] {
  const isSeparator = (piece: Piece): piece is Parameter => piece.type === "parameter" && isOwnSeparator(piece);
  const pieces = piecesOf(value);
  if (!pieces.some(isSeparator)) return pieces;
  return pieces.flatMap((piece) => (isSeparator(piece) && piece.operand ? piecesOf(piece.operand) : [piece]));
}

/** An assigned string, with `\0` for each expansion. */
export function outlineOf(assignment: Assignment): string {
  return templateOfPieces(stringPieces(assignment));
}

/** The outline, or for `x=${X:-text}` the text, which shows as well what the variable is for. */
function sampleOf(assignment: Assignment): string {
  const only = solePiece(assignment.value);
  return (
    (only?.type === "parameter" && /^:?[-=]$/.test(only.operator) && literal(only.operand)) || outlineOf(assignment)
  );
}

const isString = ({ subscript, value }: Assignment): boolean => !subscript && value.parts[0]?.type !== "array";

function hasSeveralWords(assignment: Assignment): boolean {
  const sample = sampleOf(assignment);
  const isExtension = assignment.append || /^\0\S+\s$/.test(sample);
  return (
    /\S\s+\S/.test(sample) || (isExtension && /\s/.test(sample)) || listSign(solePiece(assignment.value)) !== undefined
  );
}

const PREFIX_COMMANDS = /^(:|true|sudo|doas|echo|nice|ionice|nohup|fakeroot|time)\s*$/;

function isCandidate(assignment: Assignment): boolean {
  const { words } = assignment.parent as Simple;
  if (!isString(assignment) || (words[0] && assignment.start < words[0].start)) return false;
  if (hasSeveralWords(assignment)) return true;
  const outline = outlineOf(assignment);
  return /^\s*--?\w|\w[|;>]|^\d?>[/&]/.test(outline) || PREFIX_COMMANDS.test(outline);
}

export const STRING_TRIGGER = /\w\+?=(["'$~:-]|\w+\\ |[a-z]+\s)/;

/** Assignments whose text could be a command or a list. */
export const candidateStrings = memo((script: Script): Assignment[] => script.all("assignment").filter(isCandidate));

/** The variable that a use is put into, as words of a string or of an array, and whether it comes first there. */
function holderOf(use: Parameter, role: Role): { name: string; isFirst: boolean } | undefined {
  const word = wordOf(use);
  const array = word.parent?.type === "array" ? word.parent : undefined;
  const outer =
    role === "nested" ? assignmentHolding(use) : role === "items" && array && enclosing(array, "assignment");
  if (!outer) return undefined;
  return {
    name: outer.name,
    isFirst: !outer.append && (array ? array.elements[0] === word : piecesOf(word)[0] === use),
  };
}

/** The role of a use of a string, or of the same use of an array. */
function wordsRoleOf(use: Parameter): Role {
  const owner = wordOf(use).parent;
  if (listSign(use) !== "@" || !use.subscript) return roleOf(use);
  return owner?.type !== "simple" ? "items" : owner.words[0] === wordOf(use) ? "command" : "arguments";
}

/** Where in a command line a use ends up, directly or through the variables that it is put into. */
function destinationOf(use: Parameter, seen = new Set<string>()): "command" | "arguments" | undefined {
  const role = wordsRoleOf(use);
  if (role === "command" || role === "arguments") return role;
  if (role === "eval") return isRunByEval(use) ? "command" : "arguments";
  const holder = holderOf(use, role);
  if (!holder || seen.has(holder.name)) return undefined;
  seen.add(holder.name);
  const outer = firstOf(scriptOf(use).expansions.get(holder.name) ?? [], (next) => destinationOf(next, seen));
  return outer === "command" && !holder.isFirst ? "arguments" : outer;
}

/** Whether a script has a use of the name that ends up as separate words. */
export const isSplitIn = (script: Script, name: string): boolean => {
  const uses = script.expansions.get(name);
  return uses !== undefined && isAnySplit(uses);
};

const isAnySplit = memo((uses: readonly Parameter[]) =>
  uses.some((use) => roleOf(use) === "items" || destinationOf(use)),
);

const isSplitAmong = memoBy((scripts: readonly Script[], name: string) =>
  scripts.some((script) => isSplitIn(script, name)),
);

/** Most strings are messages, which this tells without working out their scope. */
function isSplitSomewhere(model: Model, assignment: Assignment): boolean {
  const { name } = assignment;
  const script = scriptOf(assignment);
  const splits = (other: Script): boolean => isSplitIn(other, name);
  if (splits(script)) return true;
  if (!isLocalAt(name, assignment)) return isSplitAmong(model.scriptsMentioning(name, assignment), name);
  const callees = model.calleesOf(scopeOf(assignment));
  return callees.some((callee) => model.freeAccessesFrom(name, callee).some(({ node }) => splits(scriptOf(node))));
}

/** Whether an expansion is a command in the code of its `eval`, or the start of one. */
function isRunByEval(parameter: Parameter): boolean {
  const code = evalCode(commandUsing(parameter));
  const before = code?.script.text.split(code.markOf(parameter))[0];
  return before !== undefined && /(^|[|&;(])\s*(sudo |time |exec )?$/.test(before);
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
  const passesQuotes = definitions.some((definition) => /["'\\]/.test(outlineOf(definition))) && model.supports("@Q");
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
