/** Works out the shape of what a statement prints: along pipelines, through compound commands and functions. */
import { textOf } from "../syntax/script.ts";
import type { Node, Redirect, Simple, Word } from "../syntax/tree.ts";
import { isLoop } from "../syntax/walk.ts";
import { leadingText, literal } from "../syntax/words.ts";
import { functionsRunBy } from "./calls.ts";
import { invocationOf, readArguments, redirectsDescriptor, type Invocation } from "./invocation.ts";
import { firstOf, memoIn } from "./memo.ts";
import { echoShape, printfShape, suppliedShape } from "./printed-shape.ts";
import type { Project } from "./project.ts";
import { FIND_ACTION, SHAPE_RULES } from "./shape-table.ts";
import { COLUMNS, isSideBySide, NOTHING, UNKNOWN, type Shape } from "./shape.ts";
import { spelledWith } from "./value.ts";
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

/** Whether the script hands a command flags in a variable, where its rule cannot see them. */
function hasHiddenFlag(project: Project, { name, args }: Invocation): boolean {
  const end = args.findIndex((word) => literal(word) === "--");
  const isFlag = (word: Word): boolean =>
    leadingText(word) === "" &&
    spelledWith(valueOfWord(project, word), name === "find" ? FIND_ACTION : /^--?[a-z]/i) !== undefined;
  return name !== "compgen" && (end < 0 ? args : args.slice(0, end)).some(isFlag);
}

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
  if (definitions.length > 0) {
    const shape = oneOf(definitions.map(({ body }) => shapeOf(project, body)));
    return shape.layout === "unknown" && isSideBySide(input) ? COLUMNS : shape;
  }
  // `$(<file)` is the file's text.
  if (command.words.length === 0 && command.assignments.length === 0) return input;
  if (isSilent(invocation)) return NOTHING;
  if (name === "echo") return echoShape(project, args);
  if (name === "printf") return printfShape(project, args);
  const rule = Object.hasOwn(SHAPE_RULES, name) ? SHAPE_RULES[name] : undefined;
  const shape = !rule ? UNKNOWN : hasHiddenFlag(project, invocation) ? COLUMNS : rule(args, input);
  return input.pattern ? { ...shape, pattern: input.pattern } : shape;
}

/** What is left of standard output, if redirections take it away or mix errors into it. */
function redirectedShape(redirects: readonly Redirect[]): Shape | undefined {
  const output = redirects.findIndex((redirect) => redirectsDescriptor(redirect, "1"));
  const joinsErrors = redirects.findIndex(({ descriptor, target }) => descriptor === "2" && literal(target) === "1");
  if (joinsErrors >= 0 && (output < 0 || joinsErrors < output)) return UNKNOWN;
  if (output < 0) return undefined;
  return /^(\/dev\/stdout|1|[3-9])$/.test(literal(redirects[output]?.target) ?? "") ? UNKNOWN : NOTHING;
}

function shapeWithInput(project: Project, node: Node, piped: Shape): Shape {
  const redirects = "redirects" in node ? node.redirects : [];
  const redirected = redirectedShape(redirects);
  if (redirected) return redirected;
  const shapesOf = (nodes: readonly Node[]): Shape[] => nodes.map((each) => shapeOf(project, each));
  if (isLoop(node)) {
    const round = inSequence(shapesOf(node.type === "while" ? [node.condition, node.body] : [node.body]));
    return inSequence([round, round]);
  }
  switch (node.type) {
    case "simple": {
      const fed = redirects.findLast((redirect) => redirectsDescriptor(redirect, "0"));
      return commandShape(project, node, fed ? suppliedShape(project, fed) : piped);
    }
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
