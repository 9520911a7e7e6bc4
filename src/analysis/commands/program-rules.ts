/** What commands other than text filters print, by their options. */
import { textOf, type Word } from "#syntax";
import { isOneArgument, literal, templateOf } from "#words";
import { type Arguments, readArguments } from "./arguments.ts";
import type { OutputRule, OutputShape } from "./output-shape.ts";
import { COLUMNS, GLOB, LINES, NO_OUTPUT, NUMBERS, UNKNOWN_OUTPUT, WORDS } from "./output-shape.ts";

/** The actions of `find` that decide what it prints. */
export const FIND_ACTION = /^-(f?print[0f]|fprint|f?ls|exec(dir)?|ok(dir)?)$/;
const PRINTS_ONE_NAME = /^-printf [\w/]*%[fpPh]\\n$|^-exec (basename|dirname)$/;
const PRINTS_COLUMNS = /^-ls |^-printf .*( |\\t)/;

export const find: OutputRule = ({ args }) => {
  const words = args.map(templateOf);
  const actions = words.flatMap((word, index) => (FIND_ACTION.test(word) ? [`${word} ${words[index + 1] ?? ""}`] : []));
  if (actions.some((action) => GLOB.test(action))) return UNKNOWN_OUTPUT;
  if (actions.some((action) => PRINTS_COLUMNS.test(action))) return COLUMNS;
  if (!actions.every((action) => PRINTS_ONE_NAME.test(action))) return UNKNOWN_OUTPUT;
  // `%P` is empty for a starting point, whatever its type, and `%h` for a name in `/`.
  const skipsStart = /-mindepth [1-9]/.test(words.join(" "));
  return { ...LINES, blank: actions.includes("-printf %h\\n") || (actions.includes("-printf %P\\n") && !skipsStart) };
};

/** A command that prints one name a line, given none but these options. */
export const listsWith =
  (allowed: string) =>
  ({ only }: Arguments): OutputShape | false =>
    only(allowed) && LINES;

const ONE_GIT_FIELD = /^(format:)?(%\((refname|objectname)(:\w+)?\)|%[Hh])$/;

function gitFormatted({ only, any, flags }: Arguments): OutputShape | false {
  const format = (flags.get("--format") ?? flags.get("--pretty"))?.value ?? "";
  if (any("--oneline") || format.includes(" ")) return COLUMNS;
  const onlySelects = only(
    "n0123456789 --format --pretty --sort --count --merged --reverse --no-merges --all --no-show-signature",
  );
  return onlySelects && ONE_GIT_FIELD.test(format) && { ...LINES, unterminated: format.startsWith("format:") };
}

/** For a command whose lines the user's git config can change, unless it is given this option. */
const unlessConfigured =
  (option: string, rule: (given: Arguments) => OutputShape | false) =>
  (given: Arguments): OutputShape | false => {
    const shape = rule(given);
    return (shape === COLUMNS || given.any(option)) && shape;
  };

const gitNames = ({ only, any }: Arguments): OutputShape | false =>
  any("--name-only") && only("r --name-only --cached --staged --diff-filter --relative --no-renames") && LINES;

export const GIT_RULES: Readonly<Record<string, (given: Arguments, subcommand?: Word) => OutputShape | false>> = {
  "ls-files": listsWith("cdmoi --cached --deleted --modified --others --ignored --exclude-standard --full-name"),
  "rev-list": listsWith("n0123456789 --all --reverse --max-count --no-merges --merges --first-parent --count --since"),
  "rev-parse": listsWith("q --short --verify --abbrev-ref --symbolic --branches --tags --remotes --all"),
  tag: unlessConfigured(
    "--no-column",
    ({ only, any, operands }) =>
      (operands.length === 0 || any("l --list")) &&
      only("l --list --sort --contains --merged --points-at --no-column") &&
      LINES,
  ),
  remote: ({ only, any, operands }) => operands.length === 0 && (any("v") ? COLUMNS : only("") && LINES),
  diff: gitNames,
  "ls-tree": gitNames,
  "for-each-ref": gitFormatted,
  // Names are indented, the current one has a `*`, and any format may give `(HEAD detached at v1)`.
  branch: ({ any }, subcommand) => (any("r --remotes --format") ? COLUMNS : { ...COLUMNS, pattern: subcommand }),
  log: unlessConfigured("--no-show-signature", gitFormatted),
  "show-ref": () => COLUMNS,
  status: () => COLUMNS,
};

export const git: OutputRule = ({ args }) => {
  const [subcommand, ...rest] = literal(args[0]) === "-C" ? args.slice(2) : args;
  const name = literal(subcommand) ?? "";
  const rule = Object.hasOwn(GIT_RULES, name) ? GIT_RULES[name] : undefined;
  return rule?.(readArguments(rest, "", true), subcommand) ?? false;
};

const EXPANSIONS = /\$\([^]*\)|`[^]*`|"?\$\{[^}]*\}"?|"\$\w+"/g;

/** The list of `compgen -W` is read as shell words, so quotes in it can make an item with a blank, or an empty one. */
function compgenItems(list: Word): { hasBlank: boolean; hasEmpty: boolean; hasPattern: boolean } {
  const fixedText = (literal(list) ?? textOf(list).slice(1, -1).replaceAll('\\"', '"')).replace(EXPANSIONS, "x");
  const quoted = [...fixedText.matchAll(/"[^"]*"|'[^']*'/g)].map(([text]) => text.slice(1, -1));
  return {
    hasBlank: fixedText.includes("\\ ") || quoted.some((text) => /\s/.test(text)),
    hasEmpty: quoted.includes(""),
    hasPattern: /(?<!\\)\*\.\w|\/\*/.test(fixedText),
  };
}

export const compgen: OutputRule = ({ flags }) => {
  if (flags.has("F") || flags.has("C")) return UNKNOWN_OUTPUT;
  const list = flags.get("W")?.word;
  const items = list && compgenItems(list);
  return {
    layout: items?.hasBlank ? "columns" : "lines",
    blank: items?.hasEmpty,
    pattern: items?.hasPattern ? list : undefined,
  };
};

const UNPADDED_NUMBER = /^[^%\s]*%(0\d+)?(\.\d+)?[fg][^%\s]*$/;

export const seq: OutputRule = ({ only, flags }) => {
  const [format, separator] = [flags.get("f"), flags.get("s")];
  const pattern = [format, separator].find((flag) => GLOB.test(flag?.value ?? ""))?.word;
  if (pattern) return { ...UNKNOWN_OUTPUT, pattern };
  // BSD's reads backslash escapes in both.
  const isReadable = [format, separator].every((flag) => !flag || /^[^\\\n]+$/.test(flag.value ?? ""));
  if (!only("wsf0123456789.") || !isReadable) return false;
  if (separator?.value === " ") return WORDS;
  if (/\s/.test(separator?.value ?? "") || !UNPADDED_NUMBER.test(format?.value ?? "%g")) return COLUMNS;
  return separator ? { ...NUMBERS, unterminated: true } : NUMBERS;
};

export const ls: OutputRule = ({ only, any, operands }) => {
  if (any("lgnoisCxm")) return COLUMNS;
  // Several directories come with headings and blank lines.
  const mayListSeveral = operands.length > 1 || !operands.every(isOneArgument);
  return only("1aAdtrSvXUcupLH") && { ...LINES, blank: !any("d") && mayListSeveral };
};

/** A command whose format, if it has a blank, shows that the output is a record. */
export const formatsRecord: OutputRule = ({ args }) =>
  args.some((word) => /%.*\s|\s.*%/.test(templateOf(word))) ? COLUMNS : UNKNOWN_OUTPUT;

export const date: OutputRule = (given, input) => {
  const { args } = given;
  const shape = args.length === 0 ? WORDS : formatsRecord(given, input);
  const isOneLine = args.length === 1 && /^\+(?:[^%\n]|%[-_:]?[a-mo-zA-Z])*$/.test(literal(args[0]) ?? "");
  return shape === COLUMNS && isOneLine ? WORDS : shape;
};

/** A command that prints the columns that `-o` names. */
export const namesColumns: OutputRule = ({ flags }) => {
  const columns = flags.get("o") ?? flags.get("--output");
  return (!columns || /[,+]/.test(columns.value ?? "")) && COLUMNS;
};

export const pgrep: OutputRule = ({ only, any }) => (any("la") ? COLUMNS : only("fxnoviuUPgG") && NUMBERS);

/** One line for each user. BSD's `id -p` prints several. */
export const describesUsers: OutputRule = ({ only, operands }) =>
  only("ugGnr") && operands.length <= 1 && operands.every(isOneArgument) ? WORDS : COLUMNS;

/** A command that prints nothing, unless the test says that it does. */
export const silentUnless =
  (prints: (given: Arguments) => boolean): OutputRule =>
  (given) =>
    !prints(given) && NO_OUTPUT;
