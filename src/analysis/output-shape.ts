/** Works out the shape of what a statement prints: along pipelines, through compound commands and functions. */
import { textOf } from "../syntax/script.ts";
import type { Node, Simple, Word } from "../syntax/tree.ts";
import { isLoop } from "../syntax/walk.ts";
import { isOneArgument, isPlain, leadingText, literal, solePiece } from "../syntax/words.ts";
import { functionsRunBy } from "./calls.ts";
import { invocationOf, readArguments, redirectsDescriptor, type Invocation } from "./invocation.ts";
import { firstOf, memoIn } from "./memo.ts";
import { echoShape, printfShape, suppliedShape } from "./printed-shape.ts";
import type { Project } from "./project.ts";
import { COMPGEN_VALUED, FIND_ACTION, SHAPE_RULES } from "./shape-table.ts";
import { COLUMNS, isSideBySide, NOTHING, templateOf, UNKNOWN, type Shape } from "./shape.ts";
import { isSpelledEmpty, mayBeEmpty, spelledWith } from "./value.ts";
import { valueOfWord } from "./values.ts";

const SILENT = new Set(
  `: true false [ test local export readonly unset shift return exit break continue let read mapfile readarray getopts cd
  sleep wait touch`.split(/\s+/),
);
const SILENT_UNLESS_VERBOSE = new Set(["mkdir", "rm", "rmdir", "cp", "mv", "ln", "chmod", "chown"]);

/** The shape of outputs that follow each other. Words anywhere in them have to be split, whatever the rest is. */
function inSequence(shapes: readonly Shape[]): Shape {
  const printing = shapes.filter(({ layout }) => layout !== "nothing");
  if (printing.length <= 1) return printing[0] ?? NOTHING;
  const pattern = firstOf(printing, (shape) => shape.pattern);
  const blank = printing.some((shape) => shape.blank) || undefined;
  if (printing.some(isSideBySide)) return { ...COLUMNS, pattern };
  if (printing.some(({ layout }) => layout === "unknown")) return { ...UNKNOWN, blank, pattern };
  const unterminated = printing.some((shape) => shape.unterminated);
  return { layout: "lines", blank, unterminated, pattern, plain: printing.every(({ plain }) => plain) };
}

const oneOf = (shapes: readonly Shape[]): Shape => ({ ...inSequence(shapes), lone: shapes.some(({ lone }) => lone) });

const PRINTS_ITS_OPERANDS = /^(basename|dirname|realpath|readlink|ls|find)$/;
const QUOTED_BLANK = /"[^"\s]+ [^"]*"|'[^'\s]+ [^']*'|\w\\ \w/;

/** The shape that the values of a command's arguments force, which its rule cannot see in their text. */
function shapeByValues(project: Project, { name, args }: Invocation): Shape | undefined {
  const holds = (word: Word | undefined, pattern: RegExp): boolean =>
    word !== undefined && spelledWith(valueOfWord(project, word), pattern) !== undefined;
  if (name === "compgen") {
    const { flags } = readArguments(args, COMPGEN_VALUED);
    const list = flags.get("W")?.word;
    const addsBlank =
      ["P", "S"].some((flag) => holds(flags.get(flag)?.word, /\s/)) ||
      (isPlain(solePiece(list)) && holds(list, QUOTED_BLANK));
    return addsBlank ? { layout: "columns" } : undefined;
  }
  const upTo = (end: RegExp): Word[] => {
    const index = args.findIndex((word) => end.test(leadingText(word)));
    return index < 0 ? args : args.slice(0, index);
  };
  const flag = name === "find" ? FIND_ACTION : /^--?[a-z]/i;
  if (upTo(/^--$/).some((word) => leadingText(word) === "" && holds(word, flag))) return COLUMNS;
  // A path that the script spells with a blank may be the bug or the intent.
  const paths = name === "find" ? upTo(/^[-(!]/) : PRINTS_ITS_OPERANDS.test(name) ? args : [];
  return paths.some((word) => holds(word, /\S\s+\S/)) ? UNKNOWN : undefined;
}

/** `basename` prints an empty line for an empty operand. */
function mayPrintEmptyName(project: Project, { name, args }: Invocation): boolean {
  const mayBeEmptyOperand = (word: Word): boolean =>
    (isOneArgument(word) ? mayBeEmpty : isSpelledEmpty)(valueOfWord(project, word));
  return name === "basename" && args.some(mayBeEmptyOperand);
}

const SYSTEM_TABLE =
  /^\/proc\/(cmdline|loadavg|uptime|version|(\w+\/)?(mounts|stat|statm)|meminfo|modules|swaps|partitions)$|^\/etc\/[fm]tab$/;

/** Whether a command reads a file of the system's that has several words on a line. */
const readsSystemTable = ({ words, redirects }: Simple): boolean =>
  [...words, ...redirects.map(({ target }) => target)].some((word) => SYSTEM_TABLE.test(literal(word) ?? ""));

function isSilent({ command, name, args }: Invocation): boolean {
  if (command.words.length === 0) return true;
  if (SILENT.has(name)) return name !== "cd" || literal(args[0]) !== "-";
  if (SILENT_UNLESS_VERBOSE.has(name)) return !/\s-(\w*[vci]|-verbose)/.test(textOf(command));
  const { flags } = readArguments(args);
  if (name === "shopt") return ["s", "u", "q"].some((flag) => flags.has(flag));
  if (name === "set") return args.length > 0 && !/^[-+]o$/.test(literal(args.at(-1)) ?? "");
  return (name === "declare" || name === "typeset") && !["p", "f", "F"].some((flag) => flags.has(flag));
}

function commandShape(project: Project, command: Simple, input: Shape): Shape {
  const invocation = invocationOf(command);
  const { name, args, direct } = invocation;
  const definitions = direct ? [] : functionsRunBy(project, command);
  if (definitions.length > 0) return oneOf(definitions.map(({ body }) => shapeOf(project, body)));
  // `$(<file)` is the file's text.
  if (command.words.length === 0 && command.assignments.length === 0) return input;
  if (isSilent(invocation)) return NOTHING;
  if (name === "echo") return echoShape(project, args);
  if (name === "eval" && /^echo\b/.test(templateOf(args[0]))) return COLUMNS;
  if (name === "printf") return printfShape(project, args);
  const rule = Object.hasOwn(SHAPE_RULES, name) ? SHAPE_RULES[name] : undefined;
  if (!rule) return UNKNOWN;
  const shape = shapeByValues(project, invocation) ?? rule(args, input);
  if (mayPrintEmptyName(project, invocation)) return { ...shape, blank: true };
  return input.pattern ? { ...shape, pattern: input.pattern } : shape;
}

/** The shape of what reaches a statement's standard output, after its redirections. */
function shapeWithInput(project: Project, node: Node, piped: Shape): Shape {
  const redirects = "redirects" in node ? node.redirects : [];
  const output = redirects.findIndex((redirect) => redirectsDescriptor(redirect, "1"));
  const errors = redirects.findIndex(({ descriptor, target }) => descriptor === "2" && literal(target) === "1");
  const joinsErrors = errors >= 0 && (output < 0 || errors < output);
  if (output >= 0)
    return joinsErrors || /^(\/dev\/stdout|1|[3-9])$/.test(literal(redirects[output]?.target) ?? "")
      ? UNKNOWN
      : NOTHING;
  const fed = redirects.findLast((redirect) => redirectsDescriptor(redirect, "0"));
  const input = fed ? suppliedShape(project, fed) : piped;
  const own = ownShape(project, node, input);
  // Items that go in side by side, from a pipe or a file, may come out so.
  const takesColumns = isSideBySide(input) || (node.type === "simple" && readsSystemTable(node));
  const shape = own.layout === "unknown" && takesColumns ? { ...COLUMNS, pattern: own.pattern } : own;
  return joinsErrors ? inSequence([shape, UNKNOWN]) : shape;
}

function ownShape(project: Project, node: Node, input: Shape): Shape {
  const shapesOf = (nodes: readonly Node[]): Shape[] => nodes.map((each) => shapeOf(project, each));
  if (isLoop(node)) {
    const round = inSequence(shapesOf(node.type === "while" ? [node.condition, node.body] : [node.body]));
    return inSequence([round, round]);
  }
  switch (node.type) {
    case "simple":
      return commandShape(project, node, input);
    case "pipeline":
      return node.items.reduce((flowing, stage) => shapeWithInput(project, stage, flowing), UNKNOWN);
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
      return shapeOf(project, node.body);
    default:
      return NOTHING;
  }
}

export const shapeOf = memoIn(
  (project: Project, node: Node): Shape => shapeWithInput(project, node, UNKNOWN),
  () => UNKNOWN,
);
