/** Declines an `eval` that is there for something, and says what. */
import { type Answer, type Model, query } from "#model";
import {
  type Code,
  commandsNamed,
  evalCode,
  HOLE,
  invocationOf,
  nameRunBy,
  type Node,
  type Scope,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  textOf,
} from "#syntax";
import { firstOf } from "#util";
import { bareText, hasBraces, literal, piecesOf, solePiece, templateOf } from "#words";
import { inValues } from "../shared/hole-positions.ts";
import { computesDescriptor } from "../shared/plain-code.ts";
import { unquotedOnTheSpot } from "../shared/quoted-holes.ts";
import { isCallersCode, isLeftToUser, isToolsCode, logOf, recordSource } from "./code-origin.ts";
import { isCommandName } from "./plain-words.ts";
import { type NeedlessFix, reasons } from "./reasons.ts";

const TILDE_BEFORE_HOLE = new RegExp(`(^|[\\s=])~[^\\s=]*${HOLE.source}`);
const TESTS_THE_SHELL = /\b(BASH|ZSH|KSH)_VERS/;

/** An earlier `eval` of text that is not in view, which may have set any variable. */
function earlierUnseenCode(model: Model, command: Simple): Answer {
  const scope = scopeOf(command);
  return firstWholeEvals(model, scriptOf(command)).find(
    (other) => other.end < command.start && scopeOf(other) === scope,
  );
}

/** In each scope, the first `eval` of one variable that was read from a file or a command. */
const firstWholeEvals = query((model: Model, script: Script): Simple[] => {
  const found = new Map<Scope, Simple>();
  for (const command of commandsNamed(script, "eval")) {
    const hole = command.words.length === 2 ? solePiece(command.words[1]) : undefined;
    if (!found.has(scopeOf(command)) && hole?.type === "parameter" && model.valueOf(hole).comesFrom("input"))
      found.set(scopeOf(command), command);
  }
  return [...found.values()];
});

/** A command word with holes that may be more than the name of a command. */
function commandString(model: Model, code: Code, command: Simple): Answer {
  return firstOf(code.script.all("simple"), ({ words: [first] }) => {
    const template = first && literal(first);
    if (!template || !HOLE.test(template)) return undefined;
    const value = model.valueOfTemplate(code, template, command);
    const texts = value.possibleTexts();
    if (value.mayBeEmpty() || texts.length === 0 || !texts.every(isCommandName))
      return value.constantMatching(/[^\w:./+-]/) ?? command;
    return template.length === 1 && (value.comesFrom("settings", "untraced") ?? earlierUnseenCode(model, command));
  });
}

/** A test of which shell this is, that decides whether a command runs. */
function shellTestAround(node: Node): Answer {
  const { parent } = node;
  if (!parent || parent.type === "function") return undefined;
  const tests = parent.type === "if" ? parent.conditions : parent.type === "chain" ? parent.items : [];
  return tests.find((test) => test.end <= node.start && TESTS_THE_SHELL.test(textOf(test))) ?? shellTestAround(parent);
}

/** Whether an error in the code would end the script, were it not inside an `eval`. */
export function mayFailFatally({ script }: Code): boolean {
  return (
    script.all("arithmetic").length + script.all("assignment").length > 0 ||
    script.all("parameter").some(({ prefix, operator }) => prefix + operator !== "")
  );
}

/** Whether the author had a reason to think that `eval` was needed, other than reading a value again. */
export function computesCommandOrName(code: Code): boolean {
  const hasHole = (node: Node | undefined): boolean => node !== undefined && HOLE.test(textOf(node));
  const takesNames = (inner: Simple): boolean => ["unset", "read"].includes(nameRunBy(inner));
  return (
    code.script.all("simple").some((inner) => hasHole(inner.words[0]) || takesNames(inner)) ||
    code.script.all("assignment").some(({ subscript }) => hasHole(subscript))
  );
}

/** A hole in a command's arguments, an array's elements or an assignment to its own variable, whose text is not all in view. */
function expandedAgain(model: Model, code: Code): Answer {
  const words = [
    ...code.script.all("simple").flatMap((inner) => inner.words.slice(1)),
    ...code.script.all("array").flatMap(({ elements }) => elements),
  ];
  const texts = words
    .flatMap(piecesOf)
    .filter((piece) => piece.type === "text" && (!piece.quoted || piece.parent?.type === "double"));
  const selfAssigned = code.script
    .all("assignment")
    .flatMap(({ name, value }) =>
      code.holesIn(textOf(value)).filter((hole) => hole.type === "parameter" && hole.name === name),
    );
  return [...texts.flatMap((text) => code.holesIn(textOf(text))), ...selfAssigned].find(
    (hole) => !unquotedOnTheSpot(hole, "argument") && model.valueOf(hole).unshownPart(),
  );
}

/** `eval tar $options .`, where the quotes in a string of options are what the `eval` is for. */
const takesOptionsFromString = (code: Code): boolean =>
  code.script
    .all("simple")
    .some(
      ({ runs, words }) =>
        !/^(echo|printf|cd|cat|ls)$/.test(runs) &&
        words.some((word) => bareText(word)?.length === 1 && HOLE.test(textOf(word))),
    );

const DEFINES_FUNCTION = /(^|[\s;])(function +\S+|[\w\0:.-]+ *\(\))\s*[{(]/;

/** Declines an `eval` whose command is a string, with the reason that says what it is for. */
function declineCommandString(fix: NeedlessFix, code: Code, evidence: Answer): never {
  const { model } = fix;
  const [hole] = code.script.all("simple").flatMap(({ words }) => code.holesIn(literal(words[0]) ?? ""));
  if (!hole) return fix.decline("command-string", evidence);
  if (isCallersCode(model, hole)) fix.decline("callers-code");
  const record = code.holes.length === 1 ? recordSource(model, hole) : undefined;
  if (record) fix.decline("runs-records", record);
  if (isLeftToUser(model, hole) || isToolsCode(model, hole)) fix.decline("callers-code");
  const log = logOf(hole);
  return log ? fix.decline("logged-command", log) : fix.decline("command-string", evidence);
}

/** Declines an `eval` that is there for a purpose. Each purpose has its own advice, so only the first is given. */
export function checkPurpose(fix: NeedlessFix, command: Simple): Code {
  const { model } = fix;
  const { args } = invocationOf(command);
  const declineIf = (reason: keyof typeof reasons, answer: Answer | false): void =>
    answer ? fix.decline(reason, answer) : undefined;
  const tilde = args.find((word) => textOf(word).startsWith("~"));
  declineIf("tilde-expansion", tilde);
  declineIf("function-from-text", DEFINES_FUNCTION.test(args.map(templateOf).join(" ")) && command);
  const code = evalCode(command) ?? fix.decline("unreadable-code");
  const { script } = code;
  const words = script.all("simple").flatMap((inner) => inner.words);
  declineIf("function-from-text", script.all("function")[0]);
  declineIf("computed-descriptor", computesDescriptor(code) && command);
  const runsString = commandString(model, code, command);
  declineIf("function-from-text", runsString && inValues(model, code.holes, DEFINES_FUNCTION));
  if (runsString) declineCommandString(fix, code, runsString);
  declineIf(
    "brace-range",
    words.find((word) => hasBraces(word) && HOLE.test(textOf(word))),
  );
  declineIf("tilde-expansion", TILDE_BEFORE_HOLE.test(script.text) ? command : inValues(model, code.holes, /^~/));
  const reread =
    inValues(model, code.holes, /[$`]/) ?? (computesCommandOrName(code) ? undefined : expandedAgain(model, code));
  declineIf(takesOptionsFromString(code) ? "command-string" : "template-expansion", reread);
  declineIf("deferred-parse", code.holes.length === 0 && shellTestAround(command));
  return code;
}
