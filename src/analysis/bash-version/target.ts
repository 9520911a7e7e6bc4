/** The oldest Bash that a repository says it supports. */
import { withoutCommentLines } from "../../text/lines.ts";
import type { Repository, RepositoryFile } from "../db/repository.ts";
import { type BashVersion, compareVersions, OLDEST_BASH } from "./features.ts";
import { versionTestsIn } from "./version-tests.ts";

export interface Target {
  version: BashVersion;
  /** Completes "Target: Bash 4.4, because …". */
  why: string;
}

const DEFAULT: Target = { version: "4.4", why: "nothing in the repository asks for another" };

const MACOS_BASH: BashVersion = "3.2";

const NAMES_MACOS = /(?<!australia\/)\bdarwin|\bsw_vers\b/;
/** With a capital it is also a city, so it has to be compared or matched, in a script that asks for the system. */
const TESTS_FOR_DARWIN =
  /(?:\s(?:[!=]?=|=~)\s+|\bgrep\b.*\s)["'*^(]*Darwin|(?:^|\bin\s|;;|\|)[\s("'*]*Darwin[^\s()]*\s*[|)]/m;
const ASKS_FOR_SYSTEM = /\buname\b|\$\{?(?:\w*_)?(?:os|platform|sys|kernel|machine|host|uname)/i;

const CI_FILE =
  /^(?:\.github\/workflows\/[^/]+|\.circleci\/config|\.?(?:travis|cirrus|gitlab-ci|appveyor|azure-pipelines))\.ya?ml$/;
const GUIDE = /^(?:readme|(?:docs?\/(?:.*\/)?)?(?:install|setup|getting.started))[\w-]*(?:\.(?:md|rst|txt|adoc))?$/i;
const MENTIONS_MACOS = /\b(?:mac ?os|os ?x)\b|\bbrew install\b/i;
const RULES_OUT = /\b(?:not|no|unsupported|untested)\b|n't\b/i;
const INSTALLS_BASH = /\b(?:brew|port) install\b.* bash(?![\w-])/;

/** What fails on the Bash 3.2 of macOS. */
const NEWER_THAN_3_2 = new RegExp(
  [
    /\b(?:mapfile|readarray|coproc)[ \t]/,
    /\b(?:declare|local|typeset|readonly)(?:[ \t]+-\w+)*?[ \t]+-[a-z]*[Aglnu]/,
    /\$\{!?\w+(?:\[[^\]\n]*\])?(?:,|\^|@[A-Za-z]\})/,
    /\bshopt[ \t]+-s[ \t\w]*\b(?:globstar|lastpipe|inherit_errexit)\b/,
    /\[\[[ \t]+(?:![ \t]+)?-v[ \t]|\bwait[ \t]+-n\b|\bexec[ \t]+\{\w+\}[<>]/,
    /&>>|[ \t]\|&[ \t]|;;?&[ \t]*$/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "m",
);

function catersForMacos(text: string): boolean {
  if (!/arwin|sw_vers/.test(text)) return false;
  const code = withoutCommentLines(text).replace(/\s#.*/g, "");
  return NAMES_MACOS.test(code) || (TESTS_FOR_DARWIN.test(code) && ASKS_FOR_SYSTEM.test(code));
}

/** Whether a file is a CI file or a guide that has the scripts run by the Bash that comes with macOS. */
function runsOnMacos(repository: Repository, path: string): boolean {
  const isCi = CI_FILE.test(path);
  const text = ((isCi || GUIDE.test(path)) && repository.open(path)?.read()) || "";
  const lines = (isCi ? withoutCommentLines(text) : text).split("\n");
  return !INSTALLS_BASH.test(text) && lines.some((line) => MENTIONS_MACOS.test(line) && !RULES_OUT.test(line));
}

/** `scripts` are the repository's own: what generated or vendored code supports says nothing about it. */
export function inferTarget(scripts: readonly RepositoryFile[], repository?: Repository): Target {
  let macFile: string | undefined;
  const tests = scripts.flatMap((file) => {
    const text = file.read();
    if (!macFile && catersForMacos(text)) macFile = file.path;
    return versionTestsIn(text).map((test) => ({ ...test, file }));
  });
  // A script that tests the version may keep what is newer to one branch.
  const usesNewer = (): boolean =>
    scripts.some(
      (file) => !tests.some((test) => test.file === file) && NEWER_THAN_3_2.test(withoutCommentLines(file.read())),
    );

  // A branch for a Bash newer than the default does not rule the default out.
  const [oldest] = tests
    .filter(({ refuses, boundary }) => refuses || compareVersions(boundary, DEFAULT.version) <= 0)
    .sort((a, b) => compareVersions(a.boundary, b.boundary) || Number(a.refuses) - Number(b.refuses));
  if (oldest) {
    const { boundary, refuses, file, line } = oldest;
    if (refuses) return { version: boundary, why: `${file.path}:${line} refuses an older one` };
    // A fallback does not say how far back it goes.
    const usual = compareVersions(boundary, "4.0") > 0 && usesNewer() ? "4.0" : MACOS_BASH;
    const version = compareVersions(boundary, MACOS_BASH) > 0 ? usual : OLDEST_BASH;
    return { version, why: `${file.path}:${line} caters for it` };
  }
  macFile ??= repository?.paths().find((path) => runsOnMacos(repository, path));
  if (!macFile || usesNewer()) return DEFAULT;
  return { version: MACOS_BASH, why: `${macFile} caters for macOS and no script uses anything newer` };
}
