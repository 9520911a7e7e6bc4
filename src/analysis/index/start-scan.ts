/** How a file of any language starts or sources scripts, from its text alone. */
import { lineStartAt, withoutCommentLines } from "../../text/lines.ts";
import { optionsEnabledBy } from "../commands/shell-options.ts";
import { optionsNamed, preScan, sourcedName } from "./pre-scan.ts";

const OPERAND = String.raw`(?:[^\s;&|<>(),]|\([^()\n]*\))+`;
const FLAGS = String.raw`(?:["', \t]+[-+]\w*[oO]["', \t]+\w+|["', \t]+(?:[-+]\w+|--[a-z-]+))*`;
const SHELL = String.raw`(?<![\w.-])(?<shell>bash|d?a?sh|\$[({]SHELL[)}]|\$\{?BASH\b\}?)(?<flags>${FLAGS})`;
/** `sudo -E`, `env`, `VERSION=1` or `/bin/` */
const BEFORE_SHELL = String.raw`(?:(?:sudo|env|-\w+|\w+=\S*) +){0,6}(?:/[\w/]*/)?`;
/** `bash -e ./build.sh`, also as a list in another language, `curl …/install.sh | sh` and `sh -c "$(curl …)"`. */
const STARTS = [
  new RegExp(String.raw`${SHELL}["']?(?:[, \t]+(?:< *)?(?<path>${OPERAND})|\]?$)`, "gm"),
  new RegExp(String.raw`\|(?<=(?<path>[\w.-]{1,100})["']? *\|) *${BEFORE_SHELL}${SHELL}(?![\w.-])`, "g"),
  new RegExp(String.raw`${SHELL} +"\$\([^()\n]*[/ ](?<path>[\w.][\w.-]*)["']?(?: +-\S*)*\)`, "g"),
];

/** In `ip addr sh $dev`, `sh` is no shell. */
const SHORT_FOR_SHOW = /\b(?:ip|tc|nmcli)(?: +(?!netns\b|vrf\b)[\w-]+){1,6} +sh\b/g;

/** Stands for the name of a script that is started as `sh "$step"`, or by a command that is kept in a variable. */
export const COMPUTED_NAME = "$";

const fixedName = (path: string): string => /^[\w.+@-]+(?![\w.+@$*-])/.exec(sourcedName(path))?.[0] ?? COMPUTED_NAME;

/** The files that a text of any kind starts through a shell, each with `sh` or with an option that it turns on. */
export function startsIn(text: string): { name: string; how: string }[] {
  const code = withoutCommentLines(text.replaceAll("\\\n", " ")).replace(SHORT_FOR_SHOW, "");
  const inherited = /\bexport +(\w+ +)*SHELLOPTS\b/.test(code) ? preScan(code).options : [];
  const starts = STARTS.flatMap((pattern) => [...code.matchAll(pattern)]).flatMap(({ groups = {}, 0: all }) => {
    const { shell, flags = "", path } = groups;
    // With nothing after it, `sh` is most often a word of prose.
    if (path === undefined && !flags && !all.endsWith("]")) return [];
    const name = fixedName(path ?? "");
    const options = optionsEnabledBy(flags.replace(/--[a-z-]+/g, "").match(/[-+\w]+/g) ?? []);
    return [...options, ...(/bash/i.test(shell ?? "") ? [] : ["sh"])].map((how) => ({ name, how }));
  });
  return [...starts, ...inherited.map((how) => ({ name: COMPUTED_NAME, how }))];
}

const MAKEFILE = /(^|\/)((GNU)?[Mm]akefile[^/]*|debian\/rules)$|\.mk$/;
const CI_STEP = /^[ \t-]*(run|script):/m;

/**
 * The files that a text sources in a shell which the analysis does not see, each with an option that the text turns on,
 * or with `sh` for `sh -c` and the recipe of a Makefile.
 * That is any `source` in a file that is not a script, and one in `bash -c '…'`.
 */
export function sourcedUnseenIn(path: string, text: string, isScript: boolean): { name: string; how: string }[] {
  const code = isScript ? (text.match(/sh +-\w*c .*/g) ?? []).join("\n") : text;
  const lines = [...code.matchAll(/(?:^|[\s;&"'@])(?:\.|source) +(\S.*)/g)];
  if (lines.length === 0) return [];
  const flags = [...code.matchAll(/(?:\bset|sh|SHELLFLAGS *:?=) +(-\w.*)/g)].flatMap(([, line = ""]) =>
    optionsNamed(line),
  );
  // CI servers stop a step at the first command that fails.
  const options = [...flags, ...(CI_STEP.test(code) ? ["errexit"] : [])].filter((option) => option !== "sh");
  const hasShRecipes = MAKEFILE.test(path) && !/^(export +)?SHELL *:?=.*bash/m.test(code);
  return lines.flatMap(({ 0: found, 1: operand = "", index }) => {
    const before = code.slice(lineStartAt(code, index + 1), index + 1);
    const isInSh = /(?<![\w.-])sh +-\w*c /.test(before) || (hasShRecipes && before.startsWith("\t"));
    const hows = isInSh && !found.includes("source ") ? [...options, "sh"] : options;
    return hows.map((how) => ({ name: fixedName(operand), how }));
  });
}
