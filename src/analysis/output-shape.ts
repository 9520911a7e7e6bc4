/** Works out the shape of what a statement prints: along pipelines, through compound commands and functions. */
import { textOf } from "../syntax/script.ts";
import type { Node, Simple, Word } from "../syntax/tree.ts";
import { isLoop } from "../syntax/walk.ts";
import { hasPattern, isOneArgument, isQuoted, listSign, literal, piecesOf, solePiece } from "../syntax/words.ts";
import { functionsRunBy } from "./calls.ts";
import { invocationOf, readArguments, redirectsDescriptor } from "./invocation.ts";
import { memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { loopsAround } from "./scopes.ts";
import { NOTHING, SHAPE_RULES, UNKNOWN, type Shape } from "./shape-table.ts";
import {
  mayBeEmpty,
  mayHoldNewline,
  mayJoinList,
  spelledWith,
  unshownPart,
  unsplitInput,
  type Value,
} from "./value.ts";
import { valueOf, valueOfWord } from "./values.ts";

const SILENT = new Set(
  `: true false [ test local export readonly unset shift return exit break continue let read mapfile readarray getopts cd
  sleep wait touch`.split(/\s+/),
);
const SILENT_UNLESS_VERBOSE = new Set(["mkdir", "rm", "rmdir", "cp", "mv", "ln", "chmod", "chown"]);

function merge(shapes: readonly Shape[]): Shape {
  const printing = shapes.filter(({ layout }) => layout !== "nothing");
  if (printing.length <= 1) return printing[0] ?? NOTHING;
  if (printing.some(({ layout, unterminated }) => layout === "unknown" || unterminated)) return UNKNOWN;
  if (printing.some(({ layout }) => layout !== "lines")) return { layout: "columns" };
  return { layout: "lines", blank: printing.some(({ blank }) => blank), plain: printing.every(({ plain }) => plain) };
}

/** The shape of a value that is printed on a line of its own. */
function shapeOfItem(value: Value, blank = mayBeEmpty(value)): Shape {
  if (spelledWith(value, /[*?]|\[.*\]/)) return UNKNOWN;
  if (spelledWith(value, /[ \t]/) ?? mayJoinList(value)) return { layout: mayHoldNewline(value) ? "columns" : "words" };
  if (unsplitInput(value)) return UNKNOWN;
  return { layout: "lines", blank: blank || spelledWith(value, /\n/) !== undefined, plain: !unshownPart(value) };
}

function echoShape(project: Project, command: Simple, args: readonly Word[]): Shape {
  const flags = /^-[neE]+$/.exec(literal(args[0]) ?? "")?.[0] ?? "";
  const words = args.slice(flags ? 1 : 0);
  const [first] = words;
  if (flags.includes("e") || words.some(hasPattern)) return UNKNOWN;
  if (!first) return flags.includes("n") ? NOTHING : { layout: "lines", blank: true, plain: true };
  const whole: Value = { kind: "join", parts: words.flatMap(piecesOf).map((piece) => valueOf(project, piece)) };
  const item = shapeOfItem(whole);
  // An `echo` of an unknown value, directly in a substitution, is there to have the value split.
  const isOnlyToSplit = isDirectlyCaptured(command) && unshownPart(whole) !== undefined;
  const isOneItem =
    words.length === 1 &&
    !piecesOf(first).some(listSign) &&
    (isOneArgument(first) || item.plain === true || loopsAround(command).length > 0) &&
    !isOnlyToSplit &&
    item.layout === "lines";
  if (isOneItem) return { ...item, unterminated: flags.includes("n") };
  if (
    spelledWith(whole, /[*?]|\[.*\]/) ||
    (item.layout === "unknown" && words.length === 1 && !isOnlyToSplit && isOneArgument(first))
  )
    return UNKNOWN;
  const keepsNewlines = words
    .flatMap(piecesOf)
    .some((piece) => isQuoted(piece) && mayHoldNewline(valueOf(project, piece)));
  return { layout: keepsNewlines ? "columns" : "words", unterminated: flags.includes("n") };
}

function isDirectlyCaptured(command: Simple): boolean {
  return command.parent?.type === "list" && command.parent.parent?.type === "substitution";
}

function printfShape(project: Project, [format, ...args]: readonly Word[]): Shape {
  const text = literal(format) ?? "";
  if (text === "-v") return NOTHING;
  if (/^(%[sd] )+$|^%[sd]( %[sd])+(\\n)?$/.test(text))
    return args.some((word) => spelledWith(valueOfWord(project, word), /[*?]/)) ? UNKNOWN : { layout: "columns" };
  const [, before, after] = /^([\w./:=-]*)%[sd]([\w./:=-]*)(?:\\n|\n)$/.exec(text) ?? [];
  if (before === undefined) return UNKNOWN;
  // With no arguments at all, the format is still printed once.
  const mayPrintEmpty = (word: Word): boolean =>
    before + (after ?? "") === "" &&
    !hasPattern(word) &&
    (!isOneArgument(word) || listSign(solePiece(word)) !== undefined || mayBeEmpty(valueOfWord(project, word)));
  return args.length === 0
    ? UNKNOWN
    : merge(args.map((word) => shapeOfItem(valueOfWord(project, word), mayPrintEmpty(word))));
}

function commandShape(project: Project, command: Simple, input: Shape): Shape {
  const { name, args, direct } = invocationOf(command);
  const definitions = direct ? [] : functionsRunBy(project, command);
  if (definitions.length > 0) return merge(definitions.map(({ body }) => shapeOf(project, body)));
  if (command.words.length === 0 || SILENT.has(name))
    return name === "cd" && literal(args[0]) === "-" ? UNKNOWN : NOTHING;
  if (SILENT_UNLESS_VERBOSE.has(name)) return /\s-(\w*[vci]|-verbose)/.test(textOf(command)) ? UNKNOWN : NOTHING;
  if (/^(declare|typeset|set|shopt)$/.test(name))
    return /[pfF]/.test([...readArguments(args).flags.keys()].join("")) && name !== "set" ? UNKNOWN : NOTHING;
  if (name === "echo") return echoShape(project, command, args);
  if (name === "printf") return printfShape(project, args);
  const fed = command.redirects.findLast((redirect) => redirectsDescriptor(redirect, "0"));
  const given = !fed ? input : fed.operator === "<<<" ? shapeOfItem(valueOfWord(project, fed.target)) : UNKNOWN;
  return Object.hasOwn(SHAPE_RULES, name) ? (SHAPE_RULES[name]?.(args, given) ?? UNKNOWN) : UNKNOWN;
}

function shapeWithInput(project: Project, node: Node, input: Shape): Shape {
  const redirects = "redirects" in node ? node.redirects : [];
  const output = redirects.findIndex((redirect) => redirectsDescriptor(redirect, "1"));
  const joinsErrors = redirects.findIndex(({ descriptor, target }) => descriptor === "2" && literal(target) === "1");
  if (joinsErrors >= 0 && (output < 0 || joinsErrors < output)) return UNKNOWN;
  if (output >= 0)
    return /^(\/dev\/stdout|1|[3-9])$/.test(literal(redirects[output]?.target) ?? "") ? UNKNOWN : NOTHING;
  const ofAll = (nodes: readonly Node[]): Shape => merge(nodes.map((each) => shapeOf(project, each)));
  if (isLoop(node)) {
    const round = ofAll(node.type === "while" ? [node.condition, node.body] : [node.body]);
    return merge([round, round]);
  }
  switch (node.type) {
    case "simple":
      return commandShape(project, node, input);
    case "pipeline":
      return node.items.reduce((flowing, stage) => shapeWithInput(project, stage, flowing), UNKNOWN);
    case "list":
    case "chain":
      return ofAll(node.items);
    case "if":
      return ofAll([...node.conditions, ...node.bodies]);
    case "case":
      return ofAll(node.arms);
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
