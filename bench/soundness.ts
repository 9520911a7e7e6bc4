/**
 * `npm run soundness -- [--shellcheck] [options…]` migrates a copy of each real package, checks the result without
 * running it, and counts the verdicts. The options go to shellshift.
 */
import { spawnSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { BIN, CACHE, fetchPackages, makeRepository, PACKAGES } from "./packages.ts";

const withShellcheck = process.argv.includes("--shellcheck");
const options = ["--bash", "4.4", ...process.argv.slice(2).filter((argument) => argument !== "--shellcheck")];
const tree = fetchPackages();
const cwd = join(CACHE, "migrated");
const run = (command: string, args: string[], input?: Buffer) =>
  spawnSync(command, args, { cwd, input, maxBuffer: Infinity });
const shellshift = (...args: string[]) => run(process.execPath, [BIN, ...args, ...options]);

const count = (counts: Map<string, number>, key: string, by = 1): unknown =>
  counts.set(key, (counts.get(key) ?? 0) + by);
const verdicts = new Map<string, number>();
const addedWarnings = new Map<string, number>();
const faults: string[] = [];

/** ShellCheck's data-flow analysis takes minutes on the largest scripts, so those are left out. */
function warningsIn(path: string): string[] {
  if (run("cat", [path]).stdout.length > 100_000) return [];
  return [
    ...new Set(
      run("shellcheck", ["-s", "bash", "-f", "gcc", path])
        .stdout.toString()
        .match(/SC\d+(?=\]$)/gm),
    ),
  ];
}

function inspect(paths: string[]): { parses: boolean; warnings: string[] }[] {
  return paths.map((path) => ({
    parses: run("bash", ["-O", "extglob", "-n", path]).status === 0,
    warnings: withShellcheck ? warningsIn(path) : [],
  }));
}

for (const name of PACKAGES) {
  const fault = (text: string): unknown => faults.push(`${name}: ${text}`);
  rmSync(cwd, { recursive: true, force: true });
  cpSync(join(tree, name), cwd, { recursive: true, verbatimSymlinks: true });
  makeRepository(cwd);
  for (const { transform, verdict, reason } of JSON.parse(shellshift("check", "--format", "json").stdout.toString())
    .findings) {
    count(verdicts, `${transform} ${reason === "posix-sh" ? "sh" : verdict}`);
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
    for (const code of warnings) if (!before[index]?.warnings.includes(code)) count(addedWarnings, code);
  });
}

console.log("| Transform | Safe | Unsafe | Manual | In sh files |\n| --- | --: | --: | --: | --: |");
for (const transform of new Set([...verdicts.keys()].map((key) => key.split(" ")[0]).sort())) {
  console.log(
    `| ${transform} | ${["safe", "unsafe", "manual", "sh"].map((verdict) => verdicts.get(`${transform} ${verdict}`) ?? 0).join(" | ")} |`,
  );
}
if (withShellcheck) console.log("\nFiles with a ShellCheck warning of a kind that they did not have:", addedWarnings);
console.log(`\n${faults.length} faults in ${PACKAGES.length} packages`, ...faults.map((text) => `\n${text}`));
process.exitCode = faults.length > 0 ? 1 : 0;
