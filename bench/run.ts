/** `npm run bench [section…]` prints the tables of docs/figures.md. */
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { resolvePaths } from "../src/workspace/given-paths.ts";
import { openWorkspace } from "../src/workspace/workspace.ts";
import { isInstalled, type Job, type Measure, measure } from "./measure.ts";
import { AS_IT_IS, CACHE, diff, fetchPackages, packageAlone, scratch } from "./packages.ts";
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

async function wholeTree(): Promise<void> {
  const workspace = await openWorkspace({
    paths: resolvePaths(["."], tree),
    exclusions: [],
    version: "work tree",
    shellIsGiven: false,
    presumeScripts: false,
    editRelated: false,
  });
  const scripts = workspace.selected.filter((path) => /^(bash|sh|undeclared)$/.test(workspace.open(path)?.kind ?? ""));
  const texts = scripts.map((path) => readFileSync(join(tree, path), "latin1"));
  const lines = texts.reduce((sum, text) => sum + text.split("\n").length, 0);
  console.log(`\n${scripts.length} scripts, ${lines} lines, ${(texts.join("").length / 1e6).toFixed(1)} MB`);
  const bare = (paths: string[]): Job => ({ command: [node, BARE_PARSE, ...paths], cwd: tree });
  const peer = (tool: string, ...args: string[]): Record<string, Job> =>
    isInstalled(tool)
      ? {
          [[tool, ...args.filter((arg) => !arg.includes("/"))].join(" ")]: {
            command: [tool, ...args],
            cwd: tree,
            tolerates: 2,
          },
        }
      : {};
  const roots = join(CACHE, "roots.json");
  writeFileSync(roots, JSON.stringify({ roots: ["*"] }));
  const jobs = {
    "bare parse": bare(scripts),
    "shellshift diff, each package a root": diff(tree, "--config", roots),
    "shellshift diff, one root, 1 GB heap": inSmallHeap(diff(tree)),
    ...peer("shfmt", "-l", ...scripts),
    ...peer("shellharden", "--transform", ...scripts),
  };
  print("All packages as one tree", measure(1, jobs), "bare parse");

  const sample = scripts.filter((_, index) => index % 50 === 0);
  const copy = scratch("sample", (folder) => sample.forEach((path) => cpSync(join(tree, path), join(folder, path))));
  const sampled = {
    "bare parse": bare(sample),
    "shellshift diff": diff(copy),
    // Over all the scripts, its diff of the longest takes half a minute and 10 GB.
    ...peer("shfmt", "-d", ...sample),
    ...peer("shellcheck", "-f", "diff", ...sample),
  };
  print(`Every 50th script (${sample.length} files)`, measure(3, sampled), "bare parse");
}

/** Of the packages' scripts with about 200 lines, the one with the most rewrites. */
const REAL_SCRIPT = "bash-completion/usr/share/bash-completion/completions/_nmcli";

function smallRuns(): void {
  const dense = repeat(20, block);
  const jobs = {
    "node -e 0": { command: [node, "-e", "0"], cwd: tree },
    "a real script": diff(scratch("real", (folder) => cpSync(join(tree, REAL_SCRIPT), join(folder, "script.bash")))),
    "a made-up one with 80 rewrites": diff(oneFile("small", dense)),
  };
  print("One file of 200 lines, alone", measure(31, jobs), "node -e 0");

  const repository = scratch("hooked", (folder) => {
    cpSync(join(tree, "bash-completion"), join(folder, "bash-completion"), AS_IT_IS);
    writeFileSync(join(folder, "quiet.sh"), `#!/bin/bash\n${repeat(200, (index) => `echo "step ${index}"\n`)}`);
  });
  const hooked = {
    "the real script, alone": jobs["a real script"],
    "a script with no site": diff(repository, "quiet.sh"),
    "the real script": diff(repository, REAL_SCRIPT),
  };
  print("One file named inside bash-completion", measure(7, hooked), "the real script, alone");
}

function packages(): void {
  const names = ["pass", "dehydrated", "testssl.sh", "rear", "bash-completion"];
  print("One package", measure(3, Object.fromEntries(names.map((name) => [name, diff(packageAlone(name))]))), "pass");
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
          cpSync(join(tree, "resource-agents"), join(folder, `copy-${copy}`), AS_IT_IS);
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
  print("Copies of resource-agents", measure(3, { one: copies(1), ten: copies(10) }), "one");
  print("One file", measure(3, { "2,000 sites": long(500), "20,000 sites": long(5000) }), "2,000 sites");
  print("Files with no site", measure(3, { "1,000": quiet(1000), "10,000": quiet(10_000) }), "1,000");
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

const sections = {
  packages,
  tree: wholeTree,
  small: smallRuns,
  keystrokes,
  memory: memoryOverEdits,
  scaling,
  shapes,
  limits,
};
const wanted = process.argv.slice(2);
console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}`);
for (const [name, run] of Object.entries(sections)) if (wanted.length === 0 || wanted.includes(name)) await run();
