import { joinedForm, movedText, type Transform } from "#fix";
import {
  commandsNamed,
  covers,
  invocationOf,
  type Parameter,
  type Simple,
  textOf,
  UNDECODED,
  type Word,
} from "#syntax";
import {
  ECHO_OPTION,
  type Expansion,
  hasBraces,
  hasPattern,
  hasTilde,
  isOneArgument,
  isPlain,
  isSplit,
  listSign,
  literal,
  piecesOf,
  solePiece,
} from "#words";
import { ESCAPE_WITHOUT_FORMAT, FINAL_STOP, formatOf, OPEN_ESCAPE, quoteFormat } from "./format.ts";
import { type EchoFix, reasons } from "./reasons.ts";
import { checkSplitting, conversionWithEscapes } from "./values.ts";

const isOption = (word: Word | undefined): boolean => ECHO_OPTION.test(literal(word) ?? "");
const isTranslated = (word: Word): boolean => word.parts.some((part) => textOf(part).startsWith('$"'));

interface Echo {
  words: Word[];
  readsEscapes: boolean;
  endsLine: boolean;
}

function readEcho(args: readonly Word[]): Echo {
  const firstWord = args.findIndex((word) => !isOption(word));
  const count = firstWord < 0 ? args.length : firstWord;
  const letters = args.slice(0, count).map(literal).join("");
  return {
    words: args.slice(count),
    readsEscapes: letters.lastIndexOf("e") > letters.lastIndexOf("E"),
    endsLine: !letters.includes("n"),
  };
}

/** The words as they are printed: expansions, and the text between them, in which an escape may span quotes. */
function runsOf(words: readonly Word[]): (string | Expansion)[] {
  const runs: (string | Expansion)[] = [];
  let text = "";
  for (const word of words) {
    if (word !== words[0]) text += " ";
    for (const piece of piecesOf(word)) {
      if (piece.type === "text") text += piece.value;
      else {
        runs.push(text, piece);
        text = "";
      }
    }
  }
  return [...runs, text];
}

/** The format and the values that print what an `echo` does. */
function printfArguments(fix: EchoFix, command: Simple, { words, readsEscapes, endsLine }: Echo): string[] {
  const runs = runsOf(words);
  const ending = runs.pop() as string;
  const stops = readsEscapes && FINAL_STOP.test(ending);
  const keepsLines = words.some((word) => textOf(word).includes("\n"));
  const values: string[] = [];
  const printText = (text: string, isFollowed: boolean): string => {
    const isMisread = readsEscapes && (ESCAPE_WITHOUT_FORMAT.test(text) || (isFollowed && OPEN_ESCAPE.test(text)));
    fix.hazard("escape-differs", (isMisread || text.includes(UNDECODED)) && command);
    return formatOf(text, readsEscapes, keepsLines);
  };
  const printValue = (expansion: Expansion): string => {
    checkSplitting(fix, expansion, words.length === 1);
    values.push(`"${joinedForm(movedText(expansion, true) ?? fix.decline("unquoted-arguments", expansion))}"`);
    return readsEscapes ? conversionWithEscapes(fix, expansion) : "%s";
  };
  const format =
    runs.map((run) => (typeof run === "string" ? printText(run, true) : printValue(run))).join("") +
    printText(stops ? ending.replace(FINAL_STOP, "") : ending, false) +
    (endsLine && !stops ? "\\n" : "");
  return [...(format.startsWith("-") ? ["--"] : []), quoteFormat(format), ...values];
}

/** `$"…"` is looked up in a catalogue by its whole text, so it stays as it is. */
function translatedArguments(fix: EchoFix, { words, readsEscapes, endsLine }: Echo): string[] {
  fix.hazardAmong("unquoted-arguments", words, (word) => !isOneArgument(word));
  const format = words.map(() => (readsEscapes ? "%b" : "%s")).join(" ") + (endsLine ? "\\n" : "");
  return [quoteFormat(format), ...words.map(textOf)];
}

/** Keeps the redirections that stand among the words, as in `echo >&2 text`. */
function replaceEcho(fix: EchoFix, command: Simple, args: readonly string[]): void {
  const span = { start: command.words[0]?.start ?? command.start, end: command.words.at(-1)?.end ?? command.end };
  const redirects = command.redirects.filter((redirect) => covers(span, redirect)).map(textOf);
  fix.replace(command, ["printf", ...redirects, ...args].join(" "), span);
}

function rewrite(fix: EchoFix, command: Simple): void {
  const { model } = fix;
  const echo = readEcho(invocationOf(command).args);
  const { words } = echo;
  const [first] = words;
  const mayBeOption = first && model.valueOfWord(first).hasTextMatching(ECHO_OPTION);
  fix.hazard("shadowed-command", model.shadowOf(command, "echo", "printf"));
  fix.hazard("echo-mode", model.mayBeOn("xpg_echo", command) ?? model.mayBeOn("posix", command));
  fix.hazard("escape-differs", mayBeOption && first);
  fix.hazardAmong("unquoted-arguments", words, (word) => hasPattern(word) || hasBraces(word) || hasTilde(word));
  fix.hazard("echo-differs-in-sh", model.dialectAt(command) === "sh" && command);
  const hasEscape = (word: Word): boolean => model.valueOfWord(word).constantMatching(/\\[eE]/) !== undefined;
  if (echo.readsEscapes && !model.supports("\\e in echo -e") && words.some(hasEscape)) fix.needs("\\e in echo -e");

  replaceEcho(
    fix,
    command,
    words.some(isTranslated) ? translatedArguments(fix, echo) : printfArguments(fix, command, echo),
  );
}

/** The `$line` of `echo $line`. */
function loneVariable(command: Simple): Parameter | undefined {
  const piece = command.words.length === 2 ? solePiece(command.words[1]) : undefined;
  return isPlain(piece) && !listSign(piece) && isSplit(piece) ? piece : undefined;
}

function rewriteOptionInValue(fix: EchoFix, command: Simple, variable: Parameter): void {
  const value = fix.model.valueOf(variable);
  // A variable that holds nothing but options is meant as options.
  if (!value.hasTextMatching(/^-[neE]+ +[^\s-]/)) return;
  fix.report("echo takes the start of a value for its own option");
  fix.hazard("shadowed-command", fix.model.shadowOf(command, "echo", "printf"));
  fix.hazard("option-in-value", value.constantMatching(/^-[neE]/) ?? variable);
  replaceEcho(fix, command, ["'%s\\n'", `"${textOf(variable)}"`]);
}

export const echoPrintf: Transform<Simple> = {
  id: "echo-printf",
  summary: "Print with printf, not with echo -e or echo -n",
  commit: { subject: "Print with printf", why: "The options of echo mean different things to different shells." },
  description: `\`echo -e\` and \`echo -n\` mean different things to different shells. Their fixed text becomes a format, with \`%\` \
doubled, and each expansion becomes an argument. Under \`-e\`, a value that could hold an escape is printed with \`%b\`.`,
  example: {
    before: `echo -e "name:\\t$1"\necho -n "100% done"\n`,
    after: `printf 'name:\\t%b\\n' "$1"\nprintf '100%% done'\n`,
  },
  optIn: true,
  reasons,
  trigger: /\becho\s+(?:\d?>\S+\s+)*(["']?-[neE]|\$)/,
  sites: (script) =>
    commandsNamed(script, "echo").filter((command) => isOption(invocationOf(command).args[0]) || loneVariable(command)),
  check({ site, fix }) {
    const variable = loneVariable(site);
    if (variable) return rewriteOptionInValue(fix, site, variable);
    fix.report("echo is given options");
    rewrite(fix, site);
  },
};
