/** Works out the shape of what a statement prints: along pipelines, through compound commands and functions. */
import {
  descendants,
  evalCode,
  type FunctionDefinition,
  type Invocation,
  invocationOf,
  isLoop,
  type Node,
  type Pipeline,
  type Redirect,
  redirectsDescriptor,
  scopeOf,
  scriptOf,
  type Simple,
  type Word,
} from "#syntax";
import { firstOf } from "#util";
import { ANYTHING, isOneArgument, isPlain, leadingText, literal, solePiece, templateOf } from "#words";
import { passedNames } from "../calls/call-graph.ts";
import { functionsRunBy } from "../calls/functions.ts";
import { areMutuallyRecursive, inCallees } from "../calls/reachability.ts";
import { declarationOf } from "../commands/builtins.ts";
import { COLUMNS, GLOB, isSideBySide, NO_OUTPUT, type OutputShape, UNKNOWN_OUTPUT } from "../commands/output-shape.ts";
import { FIND_ACTION } from "../commands/program-rules.ts";
import { argumentsOf, factsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isMentionedAnywhere } from "../index/text-index.ts";
import { valueOfWord } from "../values/trace.ts";
import { echoShape, mayBeNoArgument, printfShape, suppliedShape } from "./printed-text.ts";

/** The shape of outputs in sequence. If any has several items on a line, the whole counts as columns. */
function inSequence(shapes: readonly OutputShape[]): OutputShape {
  const printing = shapes.filter(({ layout }) => layout !== "nothing");
  if (printing.length <= 1) return printing[0] ?? NO_OUTPUT;
  const pattern = firstOf(printing, (shape) => shape.pattern);
  const blank = printing.some((shape) => shape.blank) || undefined;
  if (printing.some(isSideBySide)) return { ...COLUMNS, pattern };
  if (printing.some(({ layout }) => layout === "unknown")) return { ...UNKNOWN_OUTPUT, blank, pattern };
  const unterminated = printing.some((shape) => shape.unterminated);
  return { layout: "lines", blank, unterminated, pattern, plain: printing.every(({ plain }) => plain) };
}

const oneOf = (shapes: readonly OutputShape[]): OutputShape => ({
  ...inSequence(shapes),
  lone: shapes.some(({ lone }) => lone),
});

const QUOTED_BLANK = /"[^"\s]+ [^"]*"|'[^'\s]+ [^']*'|\w\\ \w/;

/** The shape when an argument's traced value overrides the command's rule: `opt=-l; ls $opt` prints columns. */
function shapeByValues(db: Database, { command, name, args }: Invocation): OutputShape | undefined {
  const holds = (word: Word | undefined, pattern: RegExp): boolean =>
    word !== undefined && valueOfWord(db, word).constantMatching(pattern) !== undefined;
  if (name === "compgen") {
    const { flags } = argumentsOf(command);
    const list = flags.get("W")?.word;
    const addsBlank =
      ["P", "S"].some((flag) => holds(flags.get(flag)?.word, /\s/)) ||
      (isPlain(solePiece(list)) && holds(list, QUOTED_BLANK));
    return addsBlank ? { layout: "columns" } : undefined;
  }
  const upTo = (end: RegExp): readonly Word[] => {
    const index = args.findIndex((word) => end.test(leadingText(word)));
    return index < 0 ? args : args.slice(0, index);
  };
  const flag = name === "find" ? FIND_ACTION : /^--?[a-z]/i;
  if (upTo(/^--$/).some((word) => leadingText(word) === "" && holds(word, flag))) return COLUMNS;
  const hasComputedFlags = (word: Word): boolean => templateOf(word).startsWith(`-${ANYTHING}`);
  if (
    name !== "find" &&
    upTo(/^--$/).some((word) => hasComputedFlags(word) && argumentsOf(command).operands.includes(word))
  )
    return UNKNOWN_OUTPUT;
  // With `dir="a b"; ls "$dir"`, splitting the output may be a bug or intended, so the shape is unknown.
  const paths = name === "find" ? upTo(/^[-(!]/) : factsOf(name).echoesPaths ? args : [];
  // `basename "$pattern"` prints a pattern that the splitting then matches.
  const printsPattern = (word: Word): boolean =>
    /^(basename|dirname|realpath|readlink)$/.test(name) && isOneArgument(word) && holds(word, GLOB);
  return paths.some((word) => holds(word, /\S\s+\S/) || printsPattern(word)) ? UNKNOWN_OUTPUT : undefined;
}

/** `basename` prints an empty line for an empty operand. */
function mayPrintEmptyName(db: Database, { name, args }: Invocation): boolean {
  const mayBeEmptyOperand = (word: Word): boolean =>
    isOneArgument(word) ? valueOfWord(db, word).mayBeEmpty() : valueOfWord(db, word).isGivenEmpty();
  return name === "basename" && args.some(mayBeEmptyOperand);
}

const SYSTEM_TABLE =
  /^\/proc\/(cmdline|loadavg|uptime|version|(\w+\/)?(mounts|stat|statm)|meminfo|modules|swaps|partitions)$|^\/etc\/[fm]tab$/;

/** Whether a command reads a file of the system's that has several words on a line. */
const readsSystemTable = ({ words, redirects }: Simple): boolean =>
  [...words, ...redirects.map(({ target }) => target)].some((word) => SYSTEM_TABLE.test(literal(word) ?? ""));

/** `export` with no name lists the variables, and `cd` names a directory that it finds through `CDPATH`. */
function printsUnasked(db: Database, command: Simple): boolean {
  if (command.runs === "cd") return isMentionedAnywhere(db, "CDPATH");
  return command.assignments.length === 0 && declarationOf(command)?.operands.every(mayBeNoArgument) === true;
}

const definesFunction = (command: Simple): boolean =>
  command.runs === "eval" && (evalCode(command)?.script.all("function").length ?? 0) > 0;

const definitionInCallees = inCallees((_db, body) => descendants(body, "simple").find(definesFunction));

/** `mock list`, where `mock` defines a function of that name with `eval`. */
const mayBeRedefined = (db: Database, call: Simple): boolean =>
  (passedNames(scriptOf(call)).get(call.runs) ?? []).some(
    (command) => definesFunction(command) || definitionInCallees(db, command),
  );

function commandShape(db: Database, command: Simple, input: OutputShape): OutputShape {
  const invocation = invocationOf(command);
  const { name, args, direct } = invocation;
  const definitions = direct ? [] : functionsRunBy(db, command);
  // A recursive call prints what is still being worked out.
  const outputOfCall = (definition: FunctionDefinition): OutputShape =>
    areMutuallyRecursive(db, scopeOf(command), definition) ? UNKNOWN_OUTPUT : outputOf(db, definition.body);
  if (definitions.length > 0 && mayBeRedefined(db, command)) return UNKNOWN_OUTPUT;
  if (definitions.length > 0) return oneOf(definitions.map(outputOfCall));
  // `$(<file)` is the file's text.
  if (command.words.length === 0) return command.assignments.length === 0 ? input : NO_OUTPUT;
  if (name === "echo") return echoShape(db, args);
  if (name === "eval" && /^echo\b/.test(templateOf(args[0]))) return COLUMNS;
  if (name === "printf") return printfShape(db, args);
  if (printsUnasked(db, command)) return UNKNOWN_OUTPUT;
  const own = factsOf(name).output?.(argumentsOf(command), input);
  if (own === undefined || own === NO_OUTPUT) return own ?? UNKNOWN_OUTPUT;
  const shape = shapeByValues(db, invocation) ?? (own || UNKNOWN_OUTPUT);
  if (mayPrintEmptyName(db, invocation)) return { ...shape, blank: true };
  return input.pattern ? { ...shape, pattern: input.pattern } : shape;
}

const DESCRIPTOR_AS_FILE = /^\/(?:dev|proc\/self)\/(?:stdout|stderr|fd\/([\d\0]+))$/;

/** For each descriptor that is known after these redirections, whether it leads to where standard output did. */
function descriptorsAfter(db: Database, redirects: readonly Redirect[]): Map<string, boolean | undefined> {
  const leads = new Map<string, boolean | undefined>([
    ["1", true],
    ["2", false],
  ]);
  const destination = ({ operator, target }: Redirect): boolean | undefined => {
    const text = templateOf(target);
    if (operator === ">&" && /^[\d\0]+-?$/.test(text)) return leads.get(text.replace("-", ""));
    // What `>(tee log)` prints is captured too.
    if (target.parts.some((part) => part.type === "substitution" && part.style === ">(")) return undefined;
    if (!valueOfWord(db, target).hasTextMatching(DESCRIPTOR_AS_FILE)) return false;
    return leads.get({ "/dev/stdout": "1", "/dev/stderr": "2" }[text] ?? DESCRIPTOR_AS_FILE.exec(text)?.[1] ?? "");
  };
  for (const redirect of redirects.filter(({ operator }) => !operator.startsWith("<"))) {
    const to = destination(redirect);
    for (const each of redirect.operator.startsWith("&") ? ["1", "2"] : [redirect.descriptor || "1"])
      leads.set(each, to);
  }
  return leads;
}

/** The shape of what reaches a statement's standard output, after its redirections. */
function shapeWithInput(db: Database, node: Node, piped: OutputShape): OutputShape {
  const redirects = "redirects" in node ? node.redirects : [];
  const leads = descriptorsAfter(db, redirects);
  const joinsOthers = [...leads].some(([descriptor, isCaptured]) => descriptor !== "1" && isCaptured !== false);
  if (!leads.get("1")) return joinsOthers || leads.get("1") === undefined ? UNKNOWN_OUTPUT : NO_OUTPUT;
  const fed = redirects.findLast((redirect) => redirectsDescriptor(redirect, "0"));
  const input = fed ? { ...suppliedShape(db, fed), oneLine: undefined } : piped;
  const own = ownShape(db, node, input);
  // If the input has several items on a line, assume that an unknown filter's output does too.
  const takesColumns = isSideBySide(input) || (node.type === "simple" && readsSystemTable(node));
  const shape = own.layout === "unknown" && takesColumns ? { ...COLUMNS, pattern: own.pattern } : own;
  return joinsOthers ? inSequence([shape, UNKNOWN_OUTPUT]) : shape;
}

function pipelineShape(db: Database, pipeline: Pipeline): OutputShape {
  return pipeline.items.reduce((flowing, stage, index) => {
    // Only a filter that says so keeps to one line.
    const input = { ...flowing, oneLine: undefined };
    const takesErrors = /^\s*\|&/.test(
      scriptOf(stage).text.slice(pipeline.items[index - 1]?.end ?? stage.start, stage.start),
    );
    return shapeWithInput(db, stage, takesErrors ? inSequence([input, UNKNOWN_OUTPUT]) : input);
  }, UNKNOWN_OUTPUT);
}

function ownShape(db: Database, node: Node, input: OutputShape): OutputShape {
  const shapesOf = (nodes: readonly Node[]): OutputShape[] => nodes.map((each) => outputOf(db, each));
  if (isLoop(node)) {
    const round = inSequence(shapesOf(node.type === "while" ? [node.condition, node.body] : [node.body]));
    return inSequence([round, round]);
  }
  switch (node.type) {
    case "simple":
      return commandShape(db, node, input);
    case "pipeline":
      return pipelineShape(db, node);
    case "list":
      return inSequence(shapesOf(node.items));
    case "chain":
      return oneOf(shapesOf(node.items));
    case "if":
      return oneOf(shapesOf([...node.conditions, ...node.bodies]));
    case "case":
      return oneOf(shapesOf(node.arms));
    case "group":
    case "subshell":
    case "arm":
    case "modified":
      return outputOf(db, node.body);
    default:
      return NO_OUTPUT;
  }
}

export const outputOf = query((db: Database, node: Node): OutputShape => shapeWithInput(db, node, UNKNOWN_OUTPUT));
