/** What a file seems to define and to source, from its text alone. It tells whether the file is worth parsing. */

import { optionsSetBy } from "../commands/builtins.ts";

const COMMAND_START = String.raw`(?:^|[;&|({!)\x60]|\b(?:then|do|else|if|elif|while|until|time|builtin|command))[ \t]*`;
/** `DEBUG=1 . lib.sh`, or `2>/dev/null . lib.sh` */
const BEFORE_NAME = String.raw`(?:\w=\S{0,200}|\w="[^"\n]{0,200}"|\w='[^'\n]{0,200}'|2>\S{1,200})[ \t]+`;
const SOURCE_LINE = new RegExp(
  String.raw`(?:\.|source)(?=[ \t])(?<=(?:${COMMAND_START}|${BEFORE_NAME})(?:\.|source))[ \t]+(\S[^\n]*)`,
  "gm",
);
const EMPTY_PARENTHESES = /\([ \t]*\)(?<=([\w:.+@/-]{1,200})[ \t]*\([ \t]*\))/g;
const NAMED_BY_KEYWORD = /\b(?:function|alias)[ \t]+([\w:.+@/-]+)/g;

const PATH_STEM = /[$*](?<=\/([\w.]{1,50})(?:"?\/[\w.-]{0,50}|-)"?[$*])/g;
const BATS_LOAD = /^[ \t]*load[ \t]+(\S.*)/gm;
const OPTION_LINE = /(?:^#!|\b(?:set|shopt)[ \t])((?:.*\\\n)*.*)/g;

/** Among the options, for a `set` whose flags are computed. */
export const ANY_OPTION = "*";

interface PreScan {
  /** Functions and aliases. */
  commands: string[];
  /** The file names that are written out where it sources something. */
  sourcedNames: string[];
  /** It also sources a file whose name is computed. */
  sourcesComputed: boolean;
  /** The folders and the starts of names with which it builds paths: `steps` in `steps/$1`, `git` in `git-$1`. */
  pathStems: string[];
  /** The shell options that it may turn on, among other words. */
  options: string[];
}

function sourcedName(operand: string): string {
  const path = operand.replace(/\$\([^)]*\)+|`[^`]*`|\$\{[^}]*\}/g, "$").split(/[\s;&|)]/)[0] ?? "";
  return path.slice(path.lastIndexOf("/") + 1).replace(/["']/g, "");
}

function optionsNamed(line: string): string[] {
  if (/^(-[a-z]* *)?"?-?\$/.test(line)) return [ANY_OPTION];
  const words = line.match(/[-\w]+/g) ?? [];
  return words.flatMap((word) => (word.startsWith("-") ? [...optionsSetBy([word]).keys()] : word));
}

const OPERAND = String.raw`(?:[^\s;&|<>(),]|\([^()\n]*\))+`;
const SHELL = String.raw`(?<![\w.-])(?<shell>bash|d?a?sh|\$[({]SHELL[)}])(?<flags>(?:["', \t]+[-+]\w*[oO]["', \t]+\w+|["', \t]+[-+]\w+)*)`;
/** `bash -e ./build.sh`, also as a list in another language, and `curl …/install.sh | sh`. */
const STARTS = [
  new RegExp(String.raw`${SHELL}["']?(?:[, \t]+(?:< *)?(?<path>${OPERAND})|\]?$)`, "gm"),
  new RegExp(String.raw`\|(?<=(?<path>[\w.-]{1,100})["']? *\|) *(?:sudo )?${SHELL}(?![\w.-])`, "g"),
];

/** In `ip addr sh $dev`, `sh` is no shell. */
const SHORT_FOR_SHOW = /\b(?:ip|tc|nmcli)(?: +(?!netns\b|vrf\b)[\w-]+){1,6} +sh\b/g;

/** Stands for the name of a script that is started as `sh "$step"`, or by a command that is kept in a variable. */
export const COMPUTED_NAME = "$";

const fixedName = (path: string): string => /^[\w.+@-]+(?![\w.+@$*-])/.exec(sourcedName(path))?.[0] ?? COMPUTED_NAME;

/** The files that a text of any kind starts through a shell, each with `sh` or with an option that it turns on. */
export function startsIn(text: string): { name: string; how: string }[] {
  const code = text
    .replaceAll("\\\n", " ")
    .replace(/^[ \t]*#.*/gm, "")
    .replace(SHORT_FOR_SHOW, "");
  const inherited = /\bexport +SHELLOPTS\b/.test(code) ? preScan(code).options : [];
  const starts = STARTS.flatMap((pattern) => [...code.matchAll(pattern)]).flatMap(({ groups = {}, 0: all }) => {
    const { shell, flags = "", path } = groups;
    // With nothing after it, `sh` is most often a word of prose.
    if (path === undefined && !flags && !all.endsWith("]")) return [];
    const name = fixedName(path ?? "");
    const options = [...optionsSetBy(flags.match(/[-+\w]+/g) ?? [])].flatMap(([option, on]) => (on ? option : []));
    return [...options, ...(shell === "bash" ? [] : ["sh"])].map((how) => ({ name, how }));
  });
  return [...starts, ...inherited.map((how) => ({ name: COMPUTED_NAME, how }))];
}

const CI_STEP = /^[ \t-]*(run|script):/m;

/**
 * The files that a text sources in a shell which the analysis does not see, each with an option that the text turns on.
 * That is any `source` in a file that is not a script, and one in `bash -c '…'`.
 */
export function sourcedUnseenIn(text: string, isScript: boolean): { name: string; how: string }[] {
  const code = isScript ? (text.match(/sh +-\w*c .*/g) ?? []).join("\n") : text;
  const lines = [...code.matchAll(/(?:^|[\s;&"'@])(?:\.|source) +(\S.*)/g)];
  if (lines.length === 0) return [];
  const flags = [...code.matchAll(/(?:\bset|sh|SHELLFLAGS *:?=) +(-\w.*)/g)].flatMap(([, line = ""]) =>
    optionsNamed(line),
  );
  // CI servers stop a step at the first command that fails.
  const options = [...flags, ...(CI_STEP.test(code) ? ["errexit"] : [])].filter((option) => option !== "sh");
  return lines.flatMap(([, operand = ""]) => options.map((how) => ({ name: fixedName(operand), how })));
}

export const maySource = (text: string): boolean => text.search(SOURCE_LINE) >= 0 || text.search(BATS_LOAD) >= 0;

export function preScan(text: string): PreScan {
  const captures = (pattern: RegExp, within = text): string[] =>
    Array.from(within.matchAll(pattern), (match) => match[1] ?? "");
  const names = captures(SOURCE_LINE)
    .flatMap((line) => [line, ...captures(SOURCE_LINE, line)])
    .map(sourcedName)
    .concat(captures(BATS_LOAD).flatMap((line) => [sourcedName(line), `${sourcedName(line)}.bash`]));
  const sourcedNames = names.filter((name) => !/[$*?[]|^\\$|^--$/.test(name));
  return {
    commands: [...captures(EMPTY_PARENTHESES), ...captures(NAMED_BY_KEYWORD)],
    sourcedNames,
    sourcesComputed: sourcedNames.length < names.length,
    pathStems: captures(PATH_STEM),
    options: [...captures(OPTION_LINE).flatMap(optionsNamed), ...(text.includes("@test") ? ["errexit"] : [])],
  };
}
