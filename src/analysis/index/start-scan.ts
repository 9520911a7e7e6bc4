/** How a file of any language starts or sources scripts, from its text alone. */
import { withoutCommentLines } from "../../text/lines.ts";
import { optionsSetBy } from "../commands/shell-options.ts";
import { optionsNamed, preScan, sourcedName } from "./pre-scan.ts";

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
  const code = withoutCommentLines(text.replaceAll("\\\n", " ")).replace(SHORT_FOR_SHOW, "");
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
