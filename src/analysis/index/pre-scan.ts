/** What a file seems to define and to source, from its text alone. It tells whether the file is worth parsing. */

import { optionsSetBy } from "../commands/shell-options.ts";

const COMMAND_START = String.raw`(?:^|[;&|({!)\x60]|\b(?:then|do|else|if|elif|while|until|time|builtin|command))[ \t]*`;
/** `DEBUG=1 . lib.sh`, or `2>/dev/null . lib.sh` */
const BEFORE_NAME = String.raw`(?:\w=\S{0,200}|\w="[^"\n]{0,200}"|\w='[^'\n]{0,200}'|2>\S{1,200})[ \t]+`;
const SOURCE_LINE = new RegExp(
  String.raw`(?:\.|source)(?=[ \t])(?<=(?:${COMMAND_START}|${BEFORE_NAME})\\?(?:\.|source))[ \t]+(\S[^\n]*)`,
  "gm",
);
const EMPTY_PARENTHESES = /\([ \t]*\)(?<=([\w:.+@/-]{1,200})[ \t]*\([ \t]*\))/g;
const NAMED_BY_KEYWORD = /\b(?:function|alias)[ \t]+([\w:.+@/-]+)/g;

const PATH_STEM = /[$*](?<=\/([\w.]{1,50})(?:"?\/[\w.-]{0,50}|-)"?[$*])/g;
const FIRST_FOLDER = /[$*](?<=[\s"=(]([\w.]{1,50})\/[\w.-]{0,50}"?[$*])/g;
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

export function sourcedName(operand: string): string {
  const path = operand.replace(/\$\([^)]*\)+|`[^`]*`|\$\{[^}]*\}/g, "$").split(/[\s;&|)]/)[0] ?? "";
  return path.slice(path.lastIndexOf("/") + 1).replace(/["']/g, "");
}

export function optionsNamed(line: string): string[] {
  if (/^(-[a-z]* *)?"?-?\$/.test(line)) return [ANY_OPTION];
  const words = line.match(/[-\w]+/g) ?? [];
  return words.flatMap((word) => (word.startsWith("-") ? [...optionsSetBy([word]).keys()] : word));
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
    pathStems: [...captures(PATH_STEM), ...captures(FIRST_FOLDER)],
    options: [...captures(OPTION_LINE).flatMap(optionsNamed), ...(text.includes("@test") ? ["errexit"] : [])],
  };
}
