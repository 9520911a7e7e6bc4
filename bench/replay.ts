/**
 * `npm run replay -- [CLONES]` gives shellshift's verdict on lines that maintainers migrated by hand, in the commit
 * before each. `hand-migrations.tsv` lists them. CLONES is a folder with a clone of each project, as `OWNER/NAME` or as
 * `OWNER+NAME/repo`. Any that it lacks is cloned from its URL into the cache. The scripts are read, and never run.
 */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { VERDICTS } from "../src/engine/plan.ts";
import type { FindingRecord } from "../src/report/json.ts";
import { groupBy } from "../src/util/index.ts";
import { BIN } from "./measure.ts";
import { CACHE } from "./packages.ts";

/** The transforms that count as an answer to each idiom. */
const TRANSFORMS: Record<string, RegExp> = {
  eval: /^(eval-|array-return)/,
  ls: /^ls-/,
  capture: /^(array-|ls-)/,
  string: /^(command-|word-list)/,
};

const git = (...args: string[]): unknown => execFileSync("git", args, { stdio: ["ignore", "ignore", "inherit"] });

function cloneOf(url: string): string {
  const name = url.split("/").slice(-2).join("/");
  const cached = join(CACHE, "clones", name);
  const given = process.argv
    .slice(2)
    .flatMap((folder) => [name, `${name.replace("/", "+")}/repo`].map((path) => resolve(folder, path)));
  const found = [...given, cached].find((folder) => existsSync(folder));
  if (!found) git("clone", "-q", "--bare", url, cached);
  return found ?? cached;
}

function findingsIn(cwd: string): FindingRecord[] {
  const args = [BIN, "check", "-q", "-t", "all", "--bash", "4.4", "--format", "json"];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, maxBuffer: Infinity, encoding: "utf8" });
  if (!stdout) throw new Error(`shellshift failed: ${stderr}`);
  return JSON.parse(stdout).findings;
}

const sites = readFileSync(new URL("hand-migrations.tsv", import.meta.url), "utf8")
  .split("\n")
  .filter((row) => row && !row.startsWith("#"))
  .map((row) => row.split("\t"))
  .map(([url, commit, idiom, path, line]) => ({ url, commit, idiom, path, line: Number(line), verdict: "unseen" }));

const tree = join(CACHE, "replayed");
for (const [url, ofProject] of groupBy(sites, (site) => site.url)) {
  rmSync(tree, { recursive: true, force: true });
  git("clone", "-q", "--shared", "--no-checkout", cloneOf(url), tree);
  for (const [commit, group] of groupBy(ofProject, (site) => site.commit)) {
    // A partial copy of a history may lack some files. shellshift names those, and goes on.
    spawnSync("git", ["-C", tree, "checkout", "-qf", `${commit}^`]);
    const findings = findingsIn(tree);
    for (const site of group) {
      if (!existsSync(join(tree, site.path))) throw new Error(`${url} has no ${site.path} before ${commit}`);
      const touches = ({ path, line, endLine }: FindingRecord["edits"][number]): boolean =>
        path === site.path && line <= site.line && site.line <= endLine;
      const answers = findings.filter(
        (each) => TRANSFORMS[site.idiom].test(each.transform) && [each, ...each.edits].some(touches),
      );
      site.verdict = VERDICTS.find((verdict) => answers.some((each) => each.verdict === verdict)) ?? "unseen";
    }
  }
}

console.log("| Idiom | Lines | Safe | Unsafe | Manual | Not reported |\n| --- | --: | --: | --: | --: | --: |");
for (const [idiom, group] of [...groupBy(sites, (site) => site.idiom), ["all", sites] as const]) {
  const counts = [...VERDICTS, "unseen"].map((verdict) => group.filter((site) => site.verdict === verdict).length);
  console.log(`| ${idiom} | ${group.length} | ${counts.join(" | ")} |`);
}
