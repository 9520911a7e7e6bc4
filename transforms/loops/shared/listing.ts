/** Reads an `ls` command, and the filters after it, as the list of names that it stands for. */
import { argumentsOf } from "#model";
import {
  type Invocation,
  invocationOf,
  type List,
  nameRunBy,
  type Node,
  silencesErrors,
  type Simple,
  type Statement,
  textOf,
  type Word,
} from "#syntax";
import { hasPattern, literal, stagesOf } from "#words";

export interface NameFilter {
  /** A name matches if any of these does. */
  patterns: string[];
  /** Names that match are left out. */
  negated: boolean;
}

export interface Listing {
  command: Simple;
  operands: Word[];
  /** `-d`: a directory stands for itself, not for what it holds. */
  keepsDirectories: boolean;
  filters: NameFilter[];
  /** What a last `sed` or `cut` takes off each name, as the operator of an expansion, such as `%.txt`. */
  trim: string | undefined;
  /** The `cd` of `cd dir && ls`, whose directory is then the operand. */
  entering?: Simple;
  /** It ends in `|| true`. */
  ignoresFailure: boolean;
  /** What makes the output differ from any glob's. */
  hazard: { kind: "order" | "format" | "filter"; at: Node } | undefined;
}

/** Plain characters, escaped dots, `.`, `.*` and classes, between optional anchors. */
const SIMPLE_EXPRESSION = /^(\^?)((?:[\w,=@%-]|\\\.|\.\*?|\[\w[\w-]*\])+)(\$?)$/;
const HARMLESS_FLAGS = ["1", "d", "--directory"];
const ORDERING_FLAG = /^([trSXvUcuf]|--sort|--reverse)$/;

function toGlob(expression: string, isFixed: boolean): string | undefined {
  if (isFixed) return /^[\w.-]+$/.test(expression) ? `*${expression}*` : undefined;
  const [, start, body, end] = SIMPLE_EXPRESSION.exec(expression) ?? [];
  const glob = body?.replace(/\\\.|\.\*?/g, (part) => (part === "." ? "?" : part === ".*" ? "*" : "."));
  return glob === undefined ? undefined : `${start ? "" : "*"}${glob}${end ? "" : "*"}`.replace(/\*+/g, "*");
}

/** An extended expression with one choice in it, as an expression for each alternative. */
function alternativesOf(expression: string): string[] {
  const [, before = "", choice = expression, after = ""] =
    /^([^()|\\]*(?:\\\.)?)\(([^()]+)\)([^()|*]*)$/.exec(expression) ?? [];
  return choice.split("|").map((alternative) => before + alternative + after);
}

/** Whether a stage passes on a sorted list of distinct names as it is. */
function changesNothing({ name, args }: Invocation): boolean {
  return ["sort", "sort -u", "uniq", "cat"].includes([name, ...args.map((word) => literal(word) ?? "?")].join(" "));
}

function readFilter(stage: Statement): NameFilter[] | undefined {
  if (stage.type !== "simple" || stage.assignments.length > 0 || !stage.redirects.every(silencesErrors))
    return undefined;
  const invocation = invocationOf(stage);
  if (changesNothing(invocation)) return [];
  const { name, args } = invocation;
  const { flags, operands } = argumentsOf(stage);
  if (!/^[ef]?grep$/.test(name) || ![...flags.keys()].every((flag) => "vEFe".includes(flag))) return undefined;
  const given = flags.has("e")
    ? args.filter((_, index) => /^-[vEF]*e$/.test(literal(args[index - 1]) ?? ""))
    : operands;
  const hasJoinedValue = args.some((word) => /^-[vEF]*e./.test(literal(word) ?? ""));
  if (hasJoinedValue || operands.length !== (flags.has("e") ? 0 : 1)) return undefined;
  const patterns = given
    .map((word) => (hasPattern(word) ? "" : (literal(word) ?? "")))
    .flatMap((expression) => (flags.has("E") || name === "egrep" ? alternativesOf(expression) : [expression]))
    .map((expression) => toGlob(expression, flags.has("F") || name === "fgrep"));
  const isReadable = patterns.length > 0 && patterns.every((pattern) => pattern !== undefined);
  return isReadable ? [{ patterns, negated: flags.has("v") }] : undefined;
}

/** No listed name starts with a dot, so none of these leaves an empty one. */
function readTrim(stage: Statement | undefined): string | undefined {
  if (stage?.type !== "simple" || stage.assignments.length + stage.redirects.length > 0) return undefined;
  const text = stage.words.map((word) => literal(word) ?? "?").join(" ");
  const [, , extension] = /^sed (?:-e )?s([/|#,])\\(\.\w+)\$\1\1g?$/.exec(text) ?? [];
  return extension ? `%${extension}` : /^cut (-d ?\. -f ?1|-f ?1 -d ?\.)$/.test(text) ? "%%.*" : undefined;
}

/** Nothing if the stages do not begin with `ls`. */
export function readListing([command, ...stages]: readonly Statement[]): Listing | undefined {
  if (command?.type !== "simple" || nameRunBy(command) !== "ls") return undefined;
  const startsWithDot = argumentsOf(command).operands.some(
    (word) => hasPattern(word) && !/^["']?[\w/*]/.test(textOf(word)),
  );
  const trim = startsWithDot ? undefined : readTrim(stages.at(-1));
  const rest = trim ? stages.slice(0, -1) : stages;
  const { flags, operands } = argumentsOf(command);
  const isHarmless = (flag: string): boolean =>
    HARMLESS_FLAGS.includes(flag) ||
    // Hidden names are those that the pattern gives, with or without the flag.
    (/^[aA]$/.test(flag) && operands.length > 0 && operands.every(hasPattern)) ||
    (flag === "--color" && /^(never|none|no|auto)$/.test(flags.get(flag)?.value ?? ""));
  const unusual = [...flags.keys()].filter((flag) => !isHarmless(flag));
  const ordering = unusual.find((flag) => ORDERING_FLAG.test(flag));
  const order =
    flags.get(ordering ?? "")?.word ??
    command.assignments[0] ??
    rest.find((stage) => nameRunBy(stage) === "sort" && !readFilter(stage));
  const format = flags.get(unusual[0] ?? "")?.word ?? command.redirects.find((redirect) => !silencesErrors(redirect));
  const filter = rest.find((stage) => !readFilter(stage));
  return {
    command,
    operands,
    keepsDirectories: flags.has("d") || flags.has("--directory"),
    filters: rest.flatMap((stage) => readFilter(stage) ?? []),
    trim,
    ignoresFailure: false,
    hazard: order
      ? { kind: "order", at: order }
      : format
        ? { kind: "format", at: format }
        : filter && { kind: "filter", at: filter },
  };
}

const listingBy = (statement: Statement | undefined): Listing | undefined =>
  statement && readListing(statement.type === "pipeline" ? statement.items : [statement]);

/** `cd dir && ls`, or `cd dir && ls *.txt`, as `ls dir` with a filter. */
function listingAfter(entering: Statement | undefined, listing: Listing | undefined): Listing | undefined {
  if (!listing || entering?.type !== "simple" || entering.runs !== "cd" || !entering.redirects.every(silencesErrors))
    return undefined;
  const [, directory, extra] = entering.words;
  const patterns = listing.operands.map(textOf);
  const isSimple = patterns.length <= 1 && patterns.every((pattern) => /^\w*\*[\w*-]*\.(?!d$)[a-z]\w*$/.test(pattern));
  if (!directory || extra || hasPattern(directory) || !isSimple || listing.keepsDirectories) return undefined;
  const filters = [...patterns.map((pattern) => ({ patterns: [pattern], negated: false })), ...listing.filters];
  return { ...listing, operands: [directory], filters, entering };
}

/** The listing that a substitution's body consists of. */
export function listingOf(body: List): Listing | undefined {
  const stages = stagesOf(body);
  const [chain] = stages;
  if (chain?.type !== "chain") return readListing(stages);
  const [first, second] = chain.items;
  if (chain.operators.join() === "&&") return listingAfter(first, listingBy(second));
  const listing =
    chain.operators.join() === "||" && /^(true|:)$/.test(nameRunBy(second)) ? listingBy(first) : undefined;
  return listing && { ...listing, ignoresFailure: true };
}
