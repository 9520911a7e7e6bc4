/** A Bash release, as `major.minor`. */
export type BashVersion = `${number}.${number}`;

export const OLDEST_BASH: BashVersion = "3.0";

/**
 * What a rewrite may rely on that POSIX sh lacks, and the first Bash in which it is known to work. A comment says what an
 * older one does, where that is not an error.
 */
export const FEATURES = {
  "Bash syntax": OLDEST_BASH,
  "printf -v": "3.1",
  "+=": "3.1",
  mapfile: "4.0",
  "associative arrays": "4.0",
  "a change of case": "4.0",
  /** `{0..6..2}` stays as it is written. */
  "a step in braces": "4.0",
  /** An older Bash finds the closing `)` by counting parentheses and quotes. */
  "a case or a comment in $(…)": "4.0",
  /** The `echo -e` of macOS prints `\e` as it is, while its `printf` prints an escape. */
  "\\e in echo -e": "4.0",
  "a subscript in printf -v": "4.1",
  "a descriptor in a variable": "4.1",
  /** An older Bash does not exit when `((…))` is false. */
  "set -e after ((…))": "4.1",
  /** An older Bash expands the braces first, into several substitutions. */
  "braces in <(…)": "4.2",
  /** `local a` assigns an empty string, which becomes the first element. */
  "a bare local as an empty array": "4.2",
  /** `"${a[@]#x}"` is one word if `IFS` has no blank. */
  "editing each element under any IFS": "4.2",
  /** `"""$@"` is no word at all if there are no arguments. */
  "an empty string joined to a list": "4.2",
  "declare -g": "4.2",
  /** An older Bash keeps the descriptor open until the outermost function returns. */
  "<(…) in a function": "4.2",
  namerefs: "4.3",
  /** An older Bash finds the closing `)` by counting parentheses and quotes. */
  "a case or a comment in <(…)": "4.4",
  /** `readonly a=(…)` makes a local. */
  "a global readonly array in a function": "4.4",
  /** `ref[1]=x` is lost if the variable is unset. */
  "setting an element through a nameref": "4.4",
  /** An older Bash puts quotes round the parentheses, so what follows the `=` is a string. */
  "an array literal from declare -p": "4.4",
  "mapfile -d": "4.4",
  "@Q": "4.4",
  "an empty array under set -u": "4.4",
} as const satisfies Record<string, BashVersion>;

export type Feature = keyof typeof FEATURES;

export function compareVersions(a: BashVersion, b: BashVersion): number {
  const rank = (version: BashVersion): number => version.split(".").reduce((sum, part) => sum * 100 + Number(part), 0);
  return rank(a) - rank(b);
}

export function supports(target: BashVersion, feature: Feature): boolean {
  return compareVersions(target, FEATURES[feature]) >= 0;
}

const SPELLINGS: readonly [Feature, RegExp][] = [
  ["printf -v", /\bprintf -v /],
  ["+=", /[\w\]}]\+=/],
];

/** The features that most transforms write, and so are read from the new text and need no `fix.needs`. */
export const featuresIn = (text: string): Feature[] =>
  SPELLINGS.filter(([, spelling]) => spelling.test(text)).map(([feature]) => feature);

/** Built-in transforms name these themselves, as their edits may also move old code that has them. */
const RARER_SPELLINGS: readonly [Feature, RegExp][] = [
  ["mapfile", /\b(mapfile|readarray)\s/],
  ["mapfile -d", /\b(mapfile|readarray)( +-\w+)* +-t?d/],
  ["associative arrays", /\b(declare|typeset|local)( +-\w+)* +-\w*A/],
  ["declare -g", /\b(declare|typeset)( +-\w+)* +-\w*g/],
  ["namerefs", /\b(declare|typeset|local)( +-\w+)* +-\w*n/],
  ["a change of case", /\$\{\w+(\[[^\]]*\])?[,^]/],
  ["a descriptor in a variable", /\s\{\w+\}[<>]/],
  ["@Q", /\$\{\w+(\[[^\]]*\])?@[QEPAa]\}/],
];

export const allFeaturesIn = (text: string): Feature[] =>
  [...SPELLINGS, ...RARER_SPELLINGS].filter(([, spelling]) => spelling.test(text)).map(([feature]) => feature);
