/** What text filters make of the shape of their input. */
import type { Word } from "#syntax";
import { ANYTHING, leadingText, literal, templateOf } from "#words";
import { type Arguments, mayTakeNextWord, readArguments } from "./arguments.ts";
import type { OutputRule, OutputShape } from "./output-shape.ts";
import { COLUMNS, FIELDS, GLOB, LINES, NO_OUTPUT, UNKNOWN_FIELDS, UNKNOWN_OUTPUT, WORDS } from "./output-shape.ts";

/** A command that passes on some of its input's lines, given none but these options. */
export const selects =
  (allowed: string): OutputRule =>
  ({ only, operands }, input) =>
    only(allowed) && operands.length === 0 && input;

/** `head` or `tail`. */
export const firstOrLast: OutputRule = (given, input) => {
  const shape = selects("n0123456789")(given, input);
  const isOneLine = /^-(n ?)?1$/.test(given.args.map(literal).join(" "));
  return shape && { ...shape, oneLine: isOneLine };
};

/** The input's lines, with parts cut out or replaced. */
const edited = (input: OutputShape): OutputShape =>
  input.layout === "unknown" ? UNKNOWN_OUTPUT : { ...input, blank: true, plain: false };

const lacksTabs = ({ layout, onlySpaces }: OutputShape): boolean => layout === "lines" || onlySpaces === true;

/** The programs or patterns of `sed` and `grep`, and whether they are applied to standard input. */
function expressionsOf({ args, flags, operands }: Arguments): { expressions: string[]; readsInput: boolean } {
  if (flags.has("f")) return { expressions: [ANYTHING], readsInput: operands.length === 0 };
  if (!flags.has("e")) return { expressions: [templateOf(operands[0])], readsInput: operands.length === 1 };
  const afterFlag = (word: Word, index: number): string[] => {
    if (!/^-\w*e/.test(leadingText(word))) return [];
    const given = readArguments(args.slice(index, index + 2), "e", false).flags.get("e");
    return [given?.word === word ? (given.value ?? ANYTHING) : templateOf(given?.word)];
  };
  return { expressions: args.flatMap(afterFlag), readsInput: operands.length === 0 };
}

const BRACKET_WITHOUT_BLANK = /\[\^[^\]]*\[:(space|blank):\][^\]]*\]|\[[\w.-]+\]/g;
const BRACKET_WITHOUT_SPACE = /\[\^[^\]]* [^\]]*\]/g;
const MAY_MATCH_BLANK = /[ \t\0]|(?<!\\)\.|\[\^|\\(?![wdSbBK])\w|\[:(?!alpha|alnum|x?digit|upper|lower|graph)/;
const NEEDS_A_CHARACTER = /^(\.$|\^?[\w/-](?![*?\\{])[^|\0\n]*$)/;
const WORD_THEN_BLANK = /^[^[|]*[\w:\0] /;

export const grep: OutputRule = (given, input) => {
  const { only, any } = given;
  const { expressions, readsInput } = expressionsOf(given);
  const source = readsInput && !any("rR") ? input : UNKNOWN_OUTPUT;
  if (!only("EFPGaivwxsmeflLrRchoIq --include --exclude --exclude-dir")) return false;
  if (any("q")) return NO_OUTPUT;
  if (any("lLc")) return LINES;
  // In `--exclude-dir vendor`, the value would be taken for the pattern.
  if (given.args.some(mayTakeNextWord)) return false;
  if (any("o")) {
    const mayMatchBlank = expressions
      .map((each) => (lacksTabs(source) ? each.replace(BRACKET_WITHOUT_SPACE, "") : each))
      .some((each) => MAY_MATCH_BLANK.test(each.replace(BRACKET_WITHOUT_BLANK, "")));
    return mayMatchBlank ? source.layout === "lines" && { ...LINES, lone: source.lone } : LINES;
  }
  if (source.layout === "unknown" && !any("v") && expressions.some((each) => WORD_THEN_BLANK.test(each)))
    return COLUMNS;
  const dropsBlank = any("v") ? expressions.includes("^$") : expressions.every((each) => NEEDS_A_CHARACTER.test(each));
  return { ...source, unterminated: false, blank: dropsBlank && !any("F") ? false : source.blank };
};

export const cut: OutputRule = ({ only, flags, operands }, input) => {
  const source = operands.length === 0 ? input : UNKNOWN_OUTPUT;
  const fields = flags.get("f")?.value ?? "";
  const isAtBlanks = flags.get("d")?.value === " ";
  if (!only("dfcbs")) return false;
  if (/[,-]/.test(fields) && (isAtBlanks || !flags.has("d"))) return COLUMNS;
  if (isAtBlanks && /^\d+$/.test(fields) && lacksTabs(source)) return FIELDS;
  // Even the first field may be padded, as in `  eth0: 10`.
  return source.layout === "unknown" ? UNKNOWN_FIELDS : edited(source);
};

const TR_BLANKS: Record<string, string> = { "\\n": "\n", "\\012": "\n", "\\t": "\t", "[:blank:]": " \t" };

const trSet = (word: Word): string =>
  templateOf(word)
    .replace("[:space:]", " \t\n")
    .replace(/\\n|\\012|\\t|\[:blank:\]/g, (name) => TR_BLANKS[name] ?? name);

export const tr: OutputRule = ({ only, any, operands }, input) => {
  const [from = ANYTHING, to] = operands.map(trSet);
  if (to !== undefined && /^[ \t]+$/.test(to)) return from.includes("\n") && only("s") ? WORDS : COLUMNS;
  if (!only("ds") || /[\0]|\\(?!r)|\[:(?!upper|lower|digit)/.test(from + (to ?? ""))) return false;
  if (any("d")) return !from.includes("\n") && to === undefined && edited(input);
  if (to === undefined) return input;
  if (!/^\n+$/.test(to)) return !/\s/.test(from + to) && !/[*?]/.test(to) && input;
  const breaksAtBlanks = from.includes(" ") && (from.includes("\t") || lacksTabs(input));
  // A list from outside may have blanks after its separators: `web, db`.
  const isOneItemEach = breaksAtBlanks || (input.layout === "lines" && input.plain);
  return isOneItemEach ? { ...FIELDS, unterminated: input.unterminated } : UNKNOWN_FIELDS;
};

const ONE_PRINT = /^([^{}]*)\{\s*print\s*([^;{}]*?)\s*;?\s*\}\s*$/;

const FIELDS_OF_ONE_LINE = /^[^{};\n]*\{\s*print( *\$\d+,)+ *\$\d+ *; *exit *;? *\}\s*$/;

/** `;` and a newline start another rule, which prints whole lines. A changed field is rejoined with blanks. */
const DOES_MORE_THAN_SELECT = /\S\s*[;\n]|(?<![=!<>])=(?!=)|(NF|\$\w+)\s*(\+\+|--)|(\+\+|--)\s*(NF|\$)/;

/** An awk program with a word in place of each string, by what the string holds. */
const awkOutline = (program: string): string =>
  program.replace(/"(?:\\.|[^"\\])*"/g, (text) => (GLOB.test(text) ? "GLOB" : / |\\t/.test(text) ? "BLANK" : "TEXT"));

export const awk: OutputRule = ({ args, only, flags, operands: [word, file] }, input) => {
  const source = file ? UNKNOWN_OUTPUT : input;
  const program = templateOf(word);
  const setsSeparator = args.some((each) => /(\b|^-v)(O?[RF]S|FPAT|FIELDWIDTHS)\b/.test(templateOf(each)));
  if (!only("Fv") || setsSeparator || program === ANYTHING) return false;
  const outline = awkOutline(program);
  if (/\bprintf?\b[^;}]*GLOB/.test(outline)) return UNKNOWN_OUTPUT;
  // A comma stands for a blank.
  if (FIELDS_OF_ONE_LINE.test(program)) return WORDS;
  if (/\bprint\b[^;}(]*,|\bprintf?\b[^;}]*BLANK/.test(outline)) return COLUMNS;
  if (/sub *\(|system|getline/.test(program)) return false;
  if (!program.includes("{")) return !DOES_MORE_THAN_SELECT.test(outline.trim()) && source;
  const [, condition = "", printed = ""] = ONE_PRINT.exec(program) ?? [];
  if (!/^\$([1-9]\d*|NF)$/.test(printed) || /BEGIN|END/.test(condition)) return false;
  if (DOES_MORE_THAN_SELECT.test(awkOutline(condition))) return false;
  if (flags.has("F")) return source.layout === "unknown" ? UNKNOWN_FIELDS : edited(source);
  const hasFields = /^\s*(NF|\/\^?\w+\/)\s*$/.test(condition) || (source.layout === "lines" && !source.blank);
  // On a line of nothing but blanks, `$NF` is `$0`.
  if (printed === "$NF" && !hasFields && source.layout !== "lines") return UNKNOWN_FIELDS;
  return hasFields && /^\$(1|NF)$/.test(printed) ? LINES : FIELDS;
};

const SED_ADDRESS = String.raw`(?:(?:\d+|\$|/(?:\\.|[^/\\])*/),?){0,2}!?`;
const SED_FIELD = String.raw`(?:\\.|(?!\k<mark>)[^\\])*`;
const SED_COMMAND = new RegExp(
  String.raw`\s*${SED_ADDRESS}\s*(?:[dpq]|s(?<mark>[^\w\s\\])${SED_FIELD}\k<mark>(?<replacement>${SED_FIELD})\k<mark>[gpI\d]*)\s*(?:;|\n|$)`,
  "gy",
);

export const sed: OutputRule = (given, input) => {
  const { expressions, readsInput } = expressionsOf(given);
  const source = readsInput ? input : UNKNOWN_OUTPUT;
  const program = expressions.join(";");
  const commands = [...program.matchAll(SED_COMMAND)];
  if (!given.only("nErse") || commands.map(([text]) => text).join("") !== program) return false;
  const replacements = commands.flatMap(({ groups }) => groups?.replacement ?? []);
  const added = replacements.join("");
  if (GLOB.test(added)) return { ...UNKNOWN_OUTPUT, pattern: given.args.at(-1) };
  if (/[ \t]|\\t/.test(added)) return COLUMNS;
  if (/\0|\\[a-mo-z]/.test(added)) return false;
  if (/\n|\\n/.test(added)) return source.layout === "lines" && source.plain ? edited(source) : UNKNOWN_FIELDS;
  const copies = commands.filter(([text]) => /p[gI\d]*[\s;]*$/.test(text)).length + (given.any("n") ? 0 : 1);
  if (source.layout === "words" && copies > 1) return COLUMNS;
  const shape = replacements.length > 0 ? edited(source) : source;
  return commands.at(-1)?.[0].trim() === "/^$/d" && !given.any("n") && !/[pq]\b|p[gI\d]/.test(program)
    ? { ...shape, blank: false }
    : shape;
};

const JQ_JOINS = /(join\(" "\)|@tsv|"[^"|]* [^"|]*")\s*$/;

/** A key or a string may hold anything, so only a blank that the program adds is known. */
export const jq: OutputRule = ({ only, any, operands: [program] }) => {
  const text = literal(program) ?? "";
  if (!only("rMe --raw-output") || !any("r --raw-output")) return false;
  const joined = JQ_JOINS.exec(text)?.[0].replace(/\\\(.*?\)/g, "");
  return joined === undefined || GLOB.test(joined) ? UNKNOWN_FIELDS : COLUMNS;
};

export const xargs: OutputRule = ({ only, flags, operands }, input) => {
  const command = operands.map(templateOf).join(" ");
  if (/^echo \S+ /.test(command)) return !GLOB.test(command) && COLUMNS;
  if (!only("nr")) return false;
  // Quotes in the input keep blanks in an item.
  if (flags.get("n")?.value === "1")
    return /^(echo|basename|dirname)?$/.test(command) && (input.layout === "lines" ? FIELDS : UNKNOWN_FIELDS);
  return /^(echo)?$/.test(command) && COLUMNS;
};

export const uniq: OutputRule = (given, input) => (given.any("c --count") ? COLUMNS : selects("dui")(given, input));

export const cat: OutputRule = (given, input) => (given.any("nb") ? COLUMNS : selects("")(given, input));

export const paste: OutputRule = ({ flags }) =>
  /^\s*$/.test(flags.has("d") ? (flags.get("d")?.value ?? "?") : "") && COLUMNS;

/** BSD's `wc` pads even a single count with blanks. */
export const wc: OutputRule = ({ only, flags, operands }) =>
  flags.size === 1 && only("lwcm") && operands.length === 0 ? WORDS : COLUMNS;
