/**
 * `npm run soundness -- [options…]` migrates a copy of each real package, checks the result without running it, and
 * counts the verdicts. The options go to shellshift. With none, no file may gain a ShellCheck warning.
 */
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BIN } from "./measure.ts";
import { CACHE, COPY_OPTIONS, fetchPackages, PACKAGES, scratch } from "./packages.ts";

const withShellcheck = process.argv.length === 2;
const options = ["--bash", "4.4", ...process.argv.slice(2)];
const tree = fetchPackages();
const folder = withShellcheck ? "migrated" : "migrated-with-options";
const cwd = join(CACHE, folder);
const run = (command: string, args: string[], input?: Buffer) =>
  spawnSync(command, args, { cwd, input, maxBuffer: Infinity });
const shellshift = (...args: string[]) => run(process.execPath, [BIN, ...args, ...options]);

const count = (counts: Map<string, number>, key: string, by = 1): unknown =>
  counts.set(key, (counts.get(key) ?? 0) + by);
const verdicts = new Map<string, number>();
const faults: string[] = [];

/** How often ShellCheck gives each warning for a file. */
function warningsIn(path: string): Map<string, number> {
  const { status, stdout, error } = run("shellcheck", ["-s", "bash", "-f", "gcc", path]);
  if (status !== 0 && status !== 1) throw new Error(`shellcheck failed on ${path}`, { cause: error });
  const counts = new Map<string, number>();
  const text = readFileSync(join(cwd, path), "latin1");
  for (const [, message = "", code = ""] of stdout.toString().matchAll(/: \w+: (.*) \[(SC\d+)\]$/gm)) {
    // Two warnings are about code that was there before. SC2317 is given once for each command of a function that seems
    // unused. SC2154 is given for a name that another file sets, once it is no longer inside an array's parentheses.
    const isSetElsewhere = code === "SC2154" && !new RegExp(`(?<![$\\w{])${message.split(" ")[0]}\\b`).test(text);
    if (code !== "SC2317" && !isSetElsewhere) count(counts, code);
  }
  return counts;
}

function inspect(paths: string[]): { parses: boolean; warnings: Map<string, number> }[] {
  return paths.map((path) => ({
    parses: run("bash", ["-O", "extglob", "-n", path]).status === 0,
    warnings: withShellcheck ? warningsIn(path) : new Map(),
  }));
}

for (const name of PACKAGES) {
  const fault = (text: string): unknown => faults.push(`${name}: ${text}`);
  scratch(folder, (root) => cpSync(join(tree, name), root, COPY_OPTIONS));
  for (const { transform, verdict, reason, wordy } of JSON.parse(
    shellshift("check", "--format", "json").stdout.toString(),
  ).findings) {
    count(verdicts, `${transform} ${reason === "posix-sh" ? "sh" : verdict}`);
    if (wordy && verdict === "safe") count(verdicts, `${transform} wordy`);
    if (reason === "internal-error" || reason === "broken-rewrite") fault(`${transform} gave ${reason}`);
  }
  const patch = shellshift("diff").stdout;
  if (patch.length > 0 && run("git", ["apply", "--cached", "--whitespace=nowarn"], patch).status !== 0)
    fault("the patch does not apply");
  const changed = run("git", ["diff", "--name-only", "-z"]).stdout.toString().split("\0").filter(Boolean);
  const before = inspect(changed);
  if (shellshift("apply").status !== 0) fault("apply failed");
  if (run("git", ["diff", "--quiet"]).status !== 0) fault("apply wrote something other than the patch");
  if (shellshift("diff").stdout.length > 0) fault("a second run finds more");
  inspect(changed).forEach(({ parses, warnings }, index) => {
    if (!parses && before[index]?.parses) fault(`Bash rejects ${changed[index]}`);
    for (const [code, times] of warnings)
      if (times > (before[index]?.warnings.get(code) ?? 0)) fault(`${changed[index]} gains ${code}`);
  });
}

console.log(
  "| Transform | Safe | Of those, wordy | Unsafe | Manual | In sh files |\n| --- | --: | --: | --: | --: | --: |",
);
for (const transform of new Set([...verdicts.keys()].map((key) => key.split(" ")[0]).sort())) {
  console.log(
    `| ${transform} | ${["safe", "wordy", "unsafe", "manual", "sh"].map((verdict) => verdicts.get(`${transform} ${verdict}`) ?? 0).join(" | ")} |`,
  );
}
console.log(`\n${faults.length} faults in ${PACKAGES.length} packages`, ...faults.map((text) => `\n${text}`));
process.exitCode = faults.length > 0 ? 1 : 0;
