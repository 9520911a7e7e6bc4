/** What common commands print, by their flags. Anything that is not listed here is unknown. */
import { textOf } from "../syntax/script.ts";
import type { Word } from "../syntax/tree.ts";
import { hasPattern, literal } from "../syntax/words.ts";
import { readArguments, type Arguments } from "./invocation.ts";

export interface Shape {
  /** `lines` is one item a line, `words` is one line of them, and `columns` is several on each of several lines. */
  layout: "nothing" | "lines" | "words" | "columns" | "unknown";
  /** A line may be empty. */
  blank?: boolean;
  /** The last line may lack its newline. */
  unterminated?: boolean;
  /** No item can hold a blank or a pattern, so reading lines gives exactly what splitting gave. */
  plain?: boolean;
}

export const UNKNOWN: Shape = { layout: "unknown", blank: true, unterminated: true };
export const NOTHING: Shape = { layout: "nothing", plain: true };
const LINES: Shape = { layout: "lines" };
const NUMBERS: Shape = { layout: "lines", plain: true };
const FIELDS: Shape = { layout: "lines", blank: true };
const WORDS: Shape = { layout: "words" };
const COLUMNS: Shape = { layout: "columns" };

/** `input` is the shape of the command's standard input. */
type Rule = (args: readonly Word[], input: Shape) => Shape;

function withFlags(
  valued: string,
  decide: (given: Arguments & { only: (allowed: string) => boolean }, input: Shape) => Shape | false,
): Rule {
  return (args, input) => {
    const given = readArguments(args, valued, { permute: true });
    const only = (allowed: string): boolean =>
      [...given.flags.keys()].every((flag) =>
        flag.length === 1 ? allowed.replace(/ -.*/, "").includes(flag) : allowed.split(" ").includes(flag),
      );
    return decide({ ...given, only }, input) || UNKNOWN;
  };
}

/** A command that passes on some of its input's lines, unchanged. */
const selects = (allowed: string, valued = ""): Rule =>
  withFlags(valued, ({ only, operands }, input) => only(allowed) && operands.length === 0 && input);

const grep = withFlags("emf", ({ only, flags, operands }, input) => {
  const pattern = flags.has("e") ? flags.get("e")?.value : literal(operands[0]);
  const readsInput = operands.length === (flags.has("e") || flags.has("f") ? 0 : 1);
  if (!only("EFPGaivwxsmeflLrRchoIq --color --include --exclude --exclude-dir")) return false;
  if (flags.has("q")) return NOTHING;
  if (flags.has("l") || flags.has("L")) return LINES;
  if (flags.has("c")) return readsInput && NUMBERS;
  if (flags.has("o")) {
    const cannotMatchBlank =
      pattern !== undefined &&
      !/[ \t]|(?<!\\)\.|\[\^|\\[sWD]|:(space|blank|print):/.test(
        pattern.replace(/\[\^[^\]]* [^\]]*\]|\[[\w.-]+\]/g, ""),
      );
    return (cannotMatchBlank || (readsInput && input.layout === "lines")) && LINES;
  }
  const dropsBlank = flags.has("v")
    ? pattern === "^$"
    : pattern === "." || (/^\^?[\w-]+(?![*?\\{])/.test(pattern ?? "") && !pattern?.includes("|"));
  return readsInput && { ...input, unterminated: false, blank: input.blank && !dropsBlank };
});

const cut = withFlags("dfcb", ({ only, flags, operands }, input) => {
  const field = flags.get("f")?.value ?? "";
  const isOneField = /^\d+$/.test(field);
  if (!only("dfcbs")) return false;
  // The first field is a name. A later one may be anything, unless blanks are what separate the fields.
  if (isOneField && (flags.get("d")?.value === " " || (field === "1" && input.layout !== "columns"))) return FIELDS;
  return operands.length === 0 && input.layout === "lines" && FIELDS;
});

const tr = withFlags("", ({ only, flags, operands }, input) => {
  const [from, to] = operands.map((word) =>
    literal(word)
      ?.replace(/\\n|\\012/g, "\n")
      .replace(/\\t/g, "\t")
      .replace(/\[:(space|blank):\]/, " \t"),
  );
  if (!only("ds") || from === undefined || /\\|\[:(?!upper|lower|digit)/.test(from + (to ?? ""))) return false;
  if (flags.has("d")) return !from.includes("\n") && { ...input, blank: true };
  if (to === undefined) return operands.length === 1 && input;
  if (/^\n+$/.test(to))
    return (from.includes(" ") || input.layout === "lines") && { ...FIELDS, unterminated: input.unterminated };
  if (/^ +$/.test(to)) return from.includes("\n") ? WORDS : COLUMNS;
  return !/\s/.test(from + to) && input;
});

const awk = withFlags("Fv", ({ only, flags, operands: [program, file] }, input) => {
  const printed = /^[^{}]*\{\s*print\s*([^;{}]*?)\s*;?\s*\}\s*$/.exec(literal(program) ?? "")?.[1];
  if (
    !only("Fv") ||
    printed === undefined ||
    /BEGIN|END|ORS/.test(literal(program) ?? "") ||
    /^O?[RF]S=/.test(flags.get("v")?.value ?? "")
  )
    return false;
  if (printed.includes(",")) return !/[(">|]/.test(printed) && !flags.has("v") && COLUMNS;
  if (!/^\$([1-9]\d*|NF)$/.test(printed)) return false;
  return (
    (!flags.has("F") || (printed === "$1" && input.layout !== "columns") || (!file && input.layout === "lines")) &&
    FIELDS
  );
});

const sed = withFlags("e", ({ only, flags, operands }, input) => {
  const program = flags.get("e")?.value ?? literal(operands[0]) ?? "";
  if (!only("nErse") || operands.length !== (flags.has("e") ? 0 : 1) || input.layout !== "lines") return false;
  if (/^(\d+(,[\d$]+)?|\$|\/[^/]*\/)!?[dp]$/.test(program))
    return { ...input, blank: input.blank && program !== "/^$/d" };
  const replacement = /^s([^\w\s\\])(?:\\.|(?!\1)[^\\])*\1((?:\\.|(?!\1)[^\\])*)\1[gpI]*$/.exec(program)?.[2];
  return replacement !== undefined && !/\s|\\[nt]/.test(replacement) && { ...FIELDS, unterminated: input.unterminated };
});

const jq = withFlags("", ({ only, flags, operands: [program] }) => {
  const filter = literal(program) ?? "";
  // Strings that are picked out of an array come one to a line. `.[]` alone may give whole objects.
  const picksStrings = /^(keys(_unsorted)? *(\[\]|\| *\.\[\])|[\w.]*\[\]\??( *\| *)?(\.\w+)+)$/.test(filter);
  return only("rMe --raw-output") && (flags.has("r") || flags.has("--raw-output")) && picksStrings && FIELDS;
});

const find: Rule = (args) => {
  const words = args.map((word) => literal(word) ?? "");
  const actions = words.flatMap((word, index) =>
    /^-(f?print[0f]|fprint|f?ls|exec(dir)?|ok(dir)?)$/.test(word) ? [`${word} ${words[index + 1] ?? ""}`] : [],
  );
  if (actions.some((action) => !/^-printf %[fpPh]\\n$|^-exec (basename|dirname)$/.test(action))) return UNKNOWN;
  return {
    ...LINES,
    blank: actions.some((action) => action.includes("%P")) && !words.includes("-mindepth") && !words.includes("f"),
  };
};

const GIT_LISTS: Record<string, string> = {
  "ls-files": "cdmoi --cached --deleted --modified --others --ignored --exclude-standard --full-name --exclude",
  "rev-list": "n0123456789 --all --reverse --max-count --no-merges --merges --first-parent --count --since --until",
  "rev-parse": "q --short --verify --abbrev-ref --symbolic --symbolic-full-name --branches --tags --remotes --all",
  tag: "l --list --sort --contains --merged --points-at",
  remote: "",
};

const git: Rule = ([subcommand, ...args], input) =>
  withFlags("", ({ only, flags, operands }) => {
    const name = literal(subcommand) ?? "";
    if (flags.has("--name-only"))
      return (
        /^(diff|ls-tree)$/.test(name) &&
        only("r --name-only --cached --staged --diff-filter --relative --no-renames") &&
        LINES
      );
    if (/^(for-each-ref|branch)$/.test(name))
      return /^%\((refname|objectname)(:\w+)?\)$/.test(flags.get("--format")?.value ?? "") && LINES;
    const lists =
      name === "remote"
        ? operands.length === 0
        : name !== "tag" || operands.length === 0 || flags.has("l") || flags.has("--list");
    return Object.hasOwn(GIT_LISTS, name) && lists && only(GIT_LISTS[name] ?? "") && LINES;
  })(args, input);

const compgen: Rule = (args) => {
  const { flags } = readArguments(args, "oAGWFCXPS");
  if (flags.has("F") || flags.has("C")) return UNKNOWN;
  const hasBlank = (flag: string): boolean => /\s/.test(literal(flags.get(flag)?.word) ?? "");
  const list = flags.get("W")?.word;
  const spelled = list
    ? (literal(list) ?? textOf(list).slice(1, -1).replaceAll('\\"', '"')).replace(
        /\$\([^]*\)|`[^]*`|"?\$\{[^}]*\}"?|"\$\w+"/g,
        "x",
      )
    : "";
  const quotesBlank =
    /\\ /.test(spelled) ||
    [...spelled.matchAll(/"([^"]*)"|'([^']*)'/g)].some((match) => /^$|\s/.test(match[1] ?? match[2] ?? ""));
  return hasBlank("P") || hasBlank("S") || quotesBlank ? COLUMNS : LINES;
};

const namesOneEach = (allowed: string, valued = ""): Rule => withFlags(valued, ({ only }) => only(allowed) && LINES);

export const SHAPE_RULES: Readonly<Record<string, Rule>> = {
  compgen,
  find,
  git,
  grep,
  egrep: grep,
  fgrep: grep,
  cut,
  tr,
  awk,
  gawk: awk,
  sed,
  jq,
  seq: withFlags("sf", ({ flags }) =>
    flags.has("f") ? false : !flags.has("s") ? NUMBERS : flags.get("s")?.value === " " && WORDS,
  ),
  // Several directories come with headings and blank lines.
  ls: withFlags(
    "I",
    ({ only, flags, operands }) =>
      only("1aAdtrSvXUcupFLHI") && {
        ...LINES,
        blank: !flags.has("d") && (operands.length > 1 || operands.some(hasPattern)),
      },
  ),
  sort: selects("ubdfghinrsVRMkt --unique --reverse --numeric-sort --version-sort", "kt"),
  uniq: withFlags(
    "",
    ({ only, flags, operands }, input) => operands.length === 0 && (flags.has("c") ? COLUMNS : only("dui") && input),
  ),
  head: selects("n0123456789", "n"),
  tail: selects("n0123456789", "n"),
  cat: selects(""),
  tac: selects(""),
  rev: selects(""),
  shuf: selects("n", "n"),
  basename: namesOneEach("as", "s"),
  dirname: namesOneEach(""),
  realpath: namesOneEach("emsLP"),
  readlink: namesOneEach("efm"),
  which: namesOneEach("a"),
  pgrep: withFlags("uUPgG", ({ only }) => only("fxnoviuUPgG") && NUMBERS),
  pidof: () => WORDS,
  id: withFlags("", ({ only, flags }) => only("Ggunr") && flags.size > 0 && WORDS),
  uname: () => WORDS,
  wc: () => COLUMNS,
  df: () => COLUMNS,
  du: withFlags("d", ({ flags }) => !flags.has("0") && !flags.has("--null") && COLUMNS),
  xargs: (args) =>
    args.length === 0 ? COLUMNS : /^-n ?1( basename| dirname)?$/.test(args.map(literal).join(" ")) ? FIELDS : UNKNOWN,
};
