/** Reads a script's tests of `BASH_VERSINFO` and `BASH_VERSION` from its text, as most such scripts need no parse. */
import { withoutCommentLines } from "../../text/lines.ts";
import { type BashVersion, compareVersions, OLDEST_BASH } from "./features.ts";

interface VersionTest {
  /** The first Bash on the newer side of the test. */
  boundary: BashVersion;
  /** Whether older shells are turned away. If not, the script has a branch for them. */
  refuses: boolean;
  line: number;
}

const LINES_IN_VIEW = 16;

const OPERATOR = String.raw`(-[lg][te]|-eq|-ne|[<>!=]=|[<>=])`;
const COMPLAINT = /\b(?:requires?d?|needs?|unsupported|not supported|too old|upgrade)\b/i;
/** What runs only if something else fails or holds, and so not for every shell that takes the branch. */
const CONDITIONAL = /(?:\|\||(?:\]|\)\)) *&&)\s*(?:\{[^}]*\}|[^\n;]*)|(?:^|;)\s*if\b[^]*/gm;

/** In the order in which they are tried. Quotes are already gone. */
const SPELLINGS: readonly [RegExp, string][] = [
  [/\$\{BASH_VERSINFO\[1\][^}]*\}|\bBASH_VERSINFO\[1\]/g, "@minor"],
  [/\$\{BASH_VERSINFO(?:\[0\])?(?::?-\w*)?\}|\$?\bBASH_VERSINFO(?:\[0\]|\b(?!\[))/g, "@major"],
  [/\$\{BASH_VERSION(?:%%\.\*|%%\[[!^]0-9\]\*|:0?:1|\/\.\*\/?)\}/g, "@major"],
  [/\$\{BASH_VERSION(?::?-|:0?:3|%\.\*)?\}|\$BASH_VERSION\b|@major\.@minor/g, "@dotted"],
  [/@major *\* *10+ *\+ *@minor\)?|@major@minor/g, "@joined"],
];

/** The tests that say which Bash a script runs on. */
export function versionTestsIn(text: string): VersionTest[] {
  if (!text.includes("BASH_VERSI")) return [];
  const lines = normalised(text).split("\n");
  const tests: VersionTest[] = [];
  for (let index = 0; index < lines.length; index++) {
    if (!/@(?:major|dotted|joined)/.test(lines[index] ?? "")) continue;
    const view = lines.slice(index, index + LINES_IN_VIEW);
    const conditionLength = view.findIndex((line) => !/(?:\\|&&|\|\|)\s*$/.test(line)) + 1 || 1;
    const condition = view.slice(0, conditionLength).join(" ").replaceAll("\\", "");
    const blockLength = /\b(?:if|elif|case)\b|\{\s*$/.test(condition)
      ? view.findIndex((line) => /\b(?:fi|esac)\b|^\s*\}/.test(line)) + 1 || view.length
      : conditionLength;
    const block = view.slice(0, blockLength).join("\n");
    const boundary = /\bcase +@/.test(condition) ? caseBoundary(block) : comparedBoundary(condition);
    if (boundary) {
      const known = compareVersions(boundary, OLDEST_BASH) < 0 ? OLDEST_BASH : boundary;
      tests.push({ boundary: known, refuses: refuses(block), line: index + 1 });
    }
    index += conditionLength - 1;
  }
  tests.sort((a, b) => compareVersions(a.boundary, b.boundary));
  // No branch is reached by a shell that the same script refuses.
  const refusal = tests.findLast((test) => test.refuses);
  return refusal ? [refusal] : tests;
}

/** The text with one spelling for each part of the version, also where a variable holds it. */
function normalised(text: string): string {
  const code = withoutCommentLines(text).replace(/["']/g, "");
  let result = SPELLINGS.reduce((current, [pattern, token]) => current.replace(pattern, token), code);
  for (const [, name = "", token = ""] of result.matchAll(
    /\b(\w+)=(?:\$\(\( *)?(@(?:major|minor|joined))(?![.@\w])/g,
  )) {
    result = result.replace(new RegExp(String.raw`\$\{${name}\}|\$?\b${name}\b(?!=)`, "g"), token);
  }
  return result;
}

/** Whether a branch of the test ends the script. A `return` that is indented may only end a function. */
function refuses(block: string): boolean {
  const branches = /(?:\bthen\b|\bin\s|\{\s)([^]*)/.exec(block)?.[1]?.replace(CONDITIONAL, "") ?? block;
  const leaves = /^\s/.test(block) ? "exit" : "(?:exit|return)";
  const fails = new RegExp(String.raw`(?:\b|_)(?:die|fatal|abort)|\b${leaves} +(?:[1-9]|\$\{?[A-Z])`);
  const stops = new RegExp(String.raw`\b${leaves}\b|(?:^|[;&|])\s*\w*(?:err|fail)\w* `, "m");
  return (
    fails.test(branches) || /\bexit *(?:;|$)/m.test(branches) || (COMPLAINT.test(branches) && stops.test(branches))
  );
}

/** The first version on the newer side of a condition. Which side is the true one does not matter. */
function comparedBoundary(condition: string): BashVersion | undefined {
  const comparison = (token: string): { value: string; step: number; exact: boolean } | undefined => {
    const [, operator = "", value] =
      new RegExp(String.raw`@${token} *${OPERATOR} *(\d+(?:\.\d+)?)`).exec(condition) ?? [];
    if (value === undefined) return undefined;
    return { value, step: /^(?:-le|-gt|<=|>)$/.test(operator) ? 1 : 0, exact: /^(?:-eq|-ne|[!=]?=)$/.test(operator) };
  };
  const [major, minor, joined, dotted] = ["major", "minor", "joined", "dotted"].map(comparison);
  if (joined) return `${Number(joined.value[0])}.${Number(joined.value.slice(1)) + joined.step}`;
  if (major && minor) return `${Number(major.value)}.${Number(minor.value) + (minor.exact ? 1 : minor.step)}`;
  const lone = major ?? dotted;
  if (!lone) return patternBoundary(/@dotted *(?:[!=]?=|=~) *\^?(\S+)/.exec(condition)?.[1] ?? "");
  const [first = 0, second] = lone.value.split(".").map(Number);
  if (lone.exact) return patternBoundary(lone.value);
  // As text, `4.2.1(1)-release` is above `4.2`, so the operator makes no difference.
  return major ? `${first + lone.step}.0` : `${first}.${second ?? 0}`;
}

function caseBoundary(block: string): BashVersion | undefined {
  const patterns = /\bin\s+\(?([^)]*)\)/.exec(block)?.[1]?.split("|") ?? [];
  const boundaries = patterns.flatMap((pattern) => patternBoundary(pattern.trim()) ?? []);
  return boundaries.sort(compareVersions).at(/^\s*\[?[4-9]/.test(patterns[0] ?? "") ? 0 : -1);
}

/** A pattern such as `3.*`, `4.[0-2]*` or `[4-9]*` lists either the old versions or the new ones. */
function patternBoundary(pattern: string): BashVersion | undefined {
  const [, majors, minors] = /^(\d|\[[\d-]+\])(?:\\?\.(\d|\[[\d-]+\]))?/.exec(pattern) ?? [];
  const range = (digits: string): number[] => (digits.match(/\d/g) ?? []).map(Number);
  if (!majors) return undefined;
  const [lowest, highest] = [Math.min(...range(majors)), Math.max(...range(majors))];
  if (highest <= 3) return `${highest + 1}.0`;
  if (!minors) return `${lowest}.0`;
  const listsNewOnes = Math.max(...range(minors)) >= 4;
  return `${lowest}.${listsNewOnes ? Math.min(...range(minors)) : Math.max(...range(minors)) + 1}`;
}
