/** `npm run bench [section…]` prints the tables of docs/figures.md. */
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { resolvePaths } from "../src/workspace/given-paths.ts";
import { openWorkspace } from "../src/workspace/workspace.ts";
import { diff, isInstalled, type Job, type Measure, measure } from "./measure.ts";
import { COPY_OPTIONS, fetchPackages, packageAlone, PACKAGES, scratch } from "./packages.ts";
import { keystrokes, memoryOverEdits } from "./server.ts";
import { SHAPES } from "./shapes.ts";

const BARE_PARSE = fileURLToPath(new URL("bare-parse.js", import.meta.url));
const tree = fetchPackages();
const node = process.execPath;

const inSmallHeap = (job: Job): Job => ({ ...job, command: job.command.toSpliced(1, 0, "--max-old-space-size=1024") });

function print(title: string, results: Record<string, Measure>, base: string): void {
  console.log(`\n| ${title} | Seconds | Range | Ratio | Peak MB |\n| --- | --: | --: | --: | --: |`);
  const shown = (seconds: number): string => seconds.toFixed(seconds < 0.2 ? 3 : 2);
  for (const [name, { seconds, range, megabytes }] of Object.entries(results)) {
    const ratio = seconds / (results[base]?.seconds ?? NaN);
    console.log(
      `| ${name} | ${shown(seconds)} | ${range.map(shown).join("–")} | ${ratio.toFixed(1)} | ${megabytes.toFixed(0)} |`,
    );
  }
}

const oneFile = (name: string, text: string): string =>
  scratch(name, (folder) => writeFileSync(join(folder, "script.sh"), `#!/bin/bash\n${text}`));
const repeat = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => make(index)).join("");

/** Ten lines with four sites. */
const block = (index: number): string => `task_${index}() {
  local opts="-a -v" file found
  for file in $(ls *.conf); do
    cp $opts "$file" "$2"
  done
  found=($(find . -name '*.log'))
  echo "\${#found[@]} logs"
  eval "$1=\\$file_count"
}
task_${index} total backup
`;

async function scriptsIn(folder: string): Promise<string[]> {
  const workspace = await openWorkspace({
    paths: resolvePaths(["."], folder),
    exclusions: [],
    version: "work tree",
    shellIsGiven: false,
    presumeScripts: false,
    editRelated: false,
  });
  return workspace.selected.filter((path) => /^(bash|sh|undeclared)$/.test(workspace.open(path)?.kind ?? ""));
}

const bareParse = (cwd: string, paths: string[]): Job => ({ command: [node, BARE_PARSE, ...paths], cwd });

/** Another tool's job, if the tool is installed. */
const peer = (cwd: string, command: string, paths: string[]): Record<string, Job> =>
  isInstalled(command.split(" ")[0])
    ? { [command]: { command: [...command.split(" "), ...paths], cwd, tolerates: 2 } }
    : {};

/** Each package is a repository of its own, as a user has it. */
async function packages(): Promise<void> {
  const totals: Record<string, Measure> = {};
  const slowest: [string, Measure][] = [];
  for (const name of PACKAGES) {
    const cwd = packageAlone(name);
    const scripts = await scriptsIn(cwd);
    const results = measure(1, {
      "bare parse": bareParse(cwd, scripts),
      "shellshift diff": diff(cwd),
      ...peer(cwd, "shfmt -l", scripts),
      ...peer(cwd, "shellharden --transform", scripts),
    });
    slowest.push([name, results["shellshift diff"]]);
    for (const [job, { seconds, megabytes }] of Object.entries<Measure>(results)) {
      const sum = seconds + (totals[job]?.seconds ?? 0);
      totals[job] = { seconds: sum, range: [sum, sum], megabytes: Math.max(megabytes, totals[job]?.megabytes ?? 0) };
    }
  }
  print(`${PACKAGES.length} packages, one run each, summed`, totals, "bare parse");
  slowest.sort(([, a], [, b]) => b.seconds - a.seconds);
  const [middle] = slowest[slowest.length >> 1];
  print(
    "The slowest, and the median",
    Object.fromEntries(slowest.filter(([name], index) => index < 4 || name === middle)),
    middle,
  );
}

/** ShellCheck takes many minutes over all the scripts. */
async function sample(): Promise<void> {
  const paths = (await scriptsIn(tree)).filter((_, index) => index % 50 === 0);
  const copy = scratch("sample", (folder) => paths.forEach((path) => cpSync(join(tree, path), join(folder, path))));
  const jobs = {
    "bare parse": bareParse(copy, paths),
    "shellshift diff": diff(copy),
    ...peer(copy, "shellcheck -f diff", paths),
  };
  print(`Every 50th script (${paths.length} files)`, measure(1, jobs), "bare parse");
}

/** Of the packages' scripts with about 200 lines, the one with the most rewrites. */
const REAL_SCRIPT = "bash-completion/usr/share/bash-completion/completions/_nmcli";

function hooks(): void {
  const jobs = {
    "node -e 0": { command: [node, "-e", "0"], cwd: tree },
    "a real script of 200 lines, alone": diff(
      scratch("real", (folder) => cpSync(join(tree, REAL_SCRIPT), join(folder, "script.bash"))),
    ),
    "a made-up one with 80 rewrites": diff(oneFile("small", repeat(20, block))),
    "global-functions.sh, named inside rear": diff(packageAlone("rear"), "usr/share/rear/lib/global-functions.sh"),
  };
  print("One file, as in a hook", measure(11, jobs), "node -e 0");
}

function shapes(): void {
  for (const [title, { size, files }] of Object.entries(SHAPES)) {
    const job = (count: number): [string, Job] => {
      const folder = scratch(`shape-${count}`, (root) => {
        mkdirSync(join(root, "lib"));
        for (const [path, text] of Object.entries(files(count))) writeFileSync(join(root, path), text);
      });
      return [String(count), inSmallHeap(diff(folder))];
    };
    print(title, measure(1, Object.fromEntries([size, 2 * size].map(job))), String(size));
  }
}

function scaling(): void {
  const copies = (count: number): Job =>
    diff(
      scratch(`copies-${count}`, (folder) => {
        for (let copy = 0; copy < count; copy++)
          cpSync(join(tree, "resource-agents"), join(folder, `copy-${copy}`), COPY_OPTIONS);
      }),
    );
  const quiet = (count: number): Job =>
    diff(
      scratch(`quiet-${count}`, (folder) => {
        const text = `#!/bin/bash\n${repeat(200, (index) => `ls "step-${index}" | wc -l\n`)}`;
        for (let file = 0; file < count; file++) writeFileSync(join(folder, `${file}.sh`), text);
      }),
    );
  const long = (count: number): Job => diff(oneFile(`long-${count}`, repeat(count, block)));
  print("Copies of resource-agents", measure(1, { one: copies(1), ten: copies(10) }), "one");
  print("One file", measure(1, { "2,000 sites": long(500), "20,000 sites": long(5000) }), "2,000 sites");
  print("Files with no site", measure(1, { "1,000": quiet(1000), "10,000": quiet(10_000) }), "1,000");
}

function limits(): void {
  const bounded = (name: string, text: string): Job => inSmallHeap(diff(oneFile(name, `eval "$1=1"\n${text}`)));
  const jobs = {
    "a 60 MB script": bounded("huge", "echo a line of text\n".repeat(3_000_000)),
    "20,000 nested substitutions": bounded("deep", `${"echo $(".repeat(20_000)}true${")".repeat(20_000)}\n`),
    "a 40,000-stage pipeline with a syntax error": bounded("wide", `${"cat | ".repeat(40_000)})\n`),
  };
  print("Skipped at a limit", measure(1, jobs), "a 60 MB script");
}

const sections = { packages, hooks, sample, scaling, keystrokes, memory: memoryOverEdits, shapes, limits };
const wanted = process.argv.slice(2);
console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}`);
for (const [name, run] of Object.entries(sections)) if (wanted.length === 0 || wanted.includes(name)) await run();
