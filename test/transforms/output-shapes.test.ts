/** Runs the commands in the table of output shapes, and compares what they print with what the table claims. */
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { textOf } from "#syntax";
import { inputTargets } from "../../src/analysis/commands/builtins.ts";
import type { OutputShape } from "../../src/analysis/commands/output-shape.ts";
import { GIT_RULES } from "../../src/analysis/commands/program-rules.ts";
import { argumentsOf, COMMANDS, factsOf } from "../../src/analysis/commands/table.ts";
import { outputOf } from "../../src/analysis/output/statement-output.ts";
import { startsOf } from "../../src/analysis/sources/starts.ts";
import { BASH } from "../../src/testing/real-bash.ts";
import { databaseOf } from "../support/toy-plan.ts";

/** No name here has a blank, so a blank in any output is the command's own. */
const SETUP = String.raw`
mkdir -p src/deep docs empty
touch src/a.c src/b.c src/deep/c.c docs/x.md .hidden
ln -s src link
printf 'ann 1 red\n\nbob  2\ncy\n' >table
printf 'ann:1:x\n\nbob::y\ncy' >records
echo '{"hosts":[{"name":"a","port":1},{"name":"","port":2}]}' >data.json
if command -v git; then
  git init -q . && git add . && git commit -qm 'First commit' && git tag v1 && git branch topic
  git remote add origin ../origin.git
  echo more >>docs/x.md
fi`;

/** Lines of `layout command`. A `?` after the layout means that the sample prints an empty line. */
const SAMPLES: Record<string, string> = {
  compgen: String.raw`
    lines compgen -W 'start stop' -- st
    lines compgen -f -X '*.md' -P ./ -- src/
    lines compgen -A builtin
    columns compgen -W 'start stop' -S ' ='
    columns compgen -W '"a b" c'
    unknown compgen -C 'echo a b' x`,
  find: String.raw`
    lines find src -name '*.c'
    lines find src -mindepth 1 -printf '%P\n'
    lines? find table -type f -printf '%P\n'
    lines? find /usr -maxdepth 0 -printf '%h\n'
    lines? find src -printf '%P\n'
    lines? find src ! -type f -printf '%P\n'
    lines find src -type f -exec basename {} \;
    columns find src -printf '%s %p\n'
    columns find src -ls
    unknown find src -printf '%p %p/*.c\n'
    unknown find src -print0
    unknown find src -exec echo {} +`,
  git: String.raw`
    lines git ls-files
    lines git -C src ls-files --full-name
    unknown git ls-files --stage
    lines git rev-list --all
    unknown git rev-list --parents HEAD
    lines git rev-parse --abbrev-ref HEAD
    lines git tag --no-column --list 'v*'
    unknown git tag
    unknown git tag -n
    lines git remote
    columns git remote -v
    lines git diff --name-only
    unknown git diff --name-status
    lines git ls-tree -r --name-only HEAD
    lines git for-each-ref --format='%(refname:short)'
    columns git branch --format='%(refname) '
    columns git branch
    lines git log --no-show-signature --pretty=format:%h
    unknown git log --format=%h
    unknown git log --format=%h --stat
    columns git log --oneline
    columns git show-ref
    columns git status --porcelain`,
  seq: String.raw`
    lines seq -w 8 10
    lines seq -2 0
    lines seq -f 'n%02g' 2
    columns seq -f '%3g' 2
    columns seq -f '%+4g' 2
    unknown seq -f '%g*' 2
    unknown seq -s '\t' 2
    words seq -s ' ' 3
    unknown seq --separator=' ' 3`,
  ls: String.raw`
    lines ls -A src
    lines ls -d src docs
    lines? ls src docs
    columns ls -l
    columns ls -m
    unknown ls -$1
    unknown ls -I src docs
    unknown ls -R`,
  grep: String.raw`
    lines grep -rl ann table records
    lines grep -c ann table records
    lines grep -oE '[a-z]+' table
    unknown grep -o -e 'n 1' -e bob table
    unknown grep -o 'a.*' table
    unknown grep -o '[^ ]*' table
    unknown grep -oP 'n\x201' table
    unknown grep -ro --exclude-dir docs 'n 1' .
    lines grep -rl --exclude-dir .git ann .
    nothing grep -q ann table
    columns grep 'ann 1' table
    lines awk '{ print $1 }' table | grep -v '^$'
    lines awk '{ print $1 }' table | grep ^b
    lines? awk '{ print $1 }' table | grep -e '' -e ann
    unknown seq 3 | grep -r ann`,
  egrep: "lines seq 12 | egrep '1|2'",
  fgrep: "lines seq 12 | fgrep 1",
  cut: String.raw`
    lines? echo 'a  b' | cut -d ' ' -f2
    unknown cut -d ' ' -f2 table
    unknown cut -d: -f1 records
    lines? seq 9 10 | cut -c2
    columns cut -d ' ' -f1,2 table
    words echo 'a b:c' | cut -d: -f1
    unknown cut -d: -f2 records`,
  tr: String.raw`
    unknown tr ' ' '\n' <table
    lines? echo 'a  b' | tr ' ' '\n'
    unknown echo "$1" | tr , '\n'
    unknown seq 3 | tr 1 '*'
    lines? tr '[:space:]' '\n' <table
    lines? echo a::b | tr : '\n'
    lines ls src | tr a-z A-Z
    lines? seq 2 | tr -d 1
    columns printf 'a\tb c\n' | tr ' ' '\n'
    words seq 3 | tr '\n' ' '
    columns tr : ' ' <records
    unknown seq 3 | tr -c 1 x`,
  awk: String.raw`
    lines? awk '{ print $2 }' table
    lines awk 'NF { print $1 }' table
    lines awk '/^ann/ { print $NF }' table
    unknown awk -F: '{ print $1 }' records
    unknown awk 'sub(/n/, " ", $1) { print $1 }' table
    lines seq 3 | awk '!seen[$0]++'
    columns awk '{ print $1, $2 }' table
    columns awk '{ print "-n", $1 }' table
    columns awk '{ printf "%s ", $1 }' table
    unknown awk -v FS=, -v n=1 '{ print $1 }' table
    unknown awk '{ print $NF }' table
    unknown awk -vORS=' ' '{ print $1 }' table
    unknown awk -v 'FPAT=[^,]+' '{ print $1 }' table
    unknown awk 'NR == 1; NR > 1 { print $1 }' table
    unknown awk '$1 = $0 { print $1 }' table
    unknown find src | awk -F/ 'NF--'
    unknown awk '{ print $1, "*.c" }' table
    lines? awk '$1 != "a;b=c" { print $2 }' table
    unknown awk '{ print }' table`,
  gawk: "lines? gawk '{ print $3 }' table",
  sed: String.raw`
    lines seq 5 | sed -n '2,4p'
    lines? seq 3 | sed 's/2//'
    lines seq 3 | sed 's/2//; /^$/d'
    lines? echo a,,b | sed 's/,/\n/g'
    columns seq 3 | sed -e 's/1/1 1/' -e 's/2/0/'
    unknown seq 3 | sed 'N; s/\n/ /'
    lines? printf '1\n\n2\n\n3\n' | sed '1,/^$/d'
    unknown echo "$1" | sed 's/,/\n/g'
    lines? printf '1\n\n2\n' | sed '2q; /^$/d'
    columns echo a b | sed 's/a/c/p'
    words echo a b | sed -n 's/a/c/p'
    unknown sed 1d table`,
  jq: String.raw`
    unknown jq -r 'keys[]' data.json
    unknown jq -r '.hosts[].name' data.json
    columns jq -r '.hosts[] | "\(.name) \(.port)"' data.json
    unknown jq -r '.hosts[] | "\(.name) *.c"' data.json
    unknown jq -r '.hosts[]' data.json`,
  xargs: String.raw`
    columns seq 3 | xargs
    unknown xargs -n1 <table
    lines? seq 0 | xargs -n 1
    lines find src | xargs -n1 basename
    columns seq 3 | xargs -I {} echo n {}
    unknown seq 3 | xargs -I {} echo {} '{}/*'
    columns seq 3 | xargs echo -n 1
    unknown seq 3 | xargs printf '%s,'`,
  sort: "lines seq 3 | sort -rn -k 1\nunknown sort table\nunknown seq 3 | sort -z",
  uniq: "lines seq 3 | uniq -u\ncolumns seq 3 | uniq -c",
  head: "lines seq 3 | head -n 2\nlines seq 3 | head -1\nunknown head table records",
  tail: "lines seq 3 | tail -n +2\nunknown seq 3 | tail -v",
  cat: "lines seq 3 | cat\ncolumns seq 3 | cat -n\nunknown cat table",
  nl: "columns nl table",
  tac: "lines seq 3 | tac",
  rev: "lines seq 9 11 | rev",
  shuf: "lines seq 3 | shuf -n 2",
  paste: "columns seq 4 | paste - -\ncolumns seq 3 | paste -sd ' '\nunknown seq 3 | paste -sd,",
  wc: "words wc -l <table\ncolumns wc <table\ncolumns wc -l table records",
  basename: "lines basename -s .c src/a.c src/b.c\nunknown basename -z src",
  dirname: "lines dirname src/a.c table",
  realpath: "lines realpath -e /usr /",
  readlink: "lines readlink link",
  which: "lines which -a sh",
  pgrep: "lines pgrep -P $PPID\ncolumns pgrep -l -P $PPID",
  pidof: 'words pidof "${BASH##*/}"',
  id: "words id\nwords id -G\ncolumns id root root",
  groups: "words groups root\ncolumns groups root root",
  uname: "words uname -sm",
  getopt: "columns getopt ab: -a -b x y",
  df: "columns df .",
  du: "columns du src",
  ps: "columns ps -p $$",
  cksum: "columns cksum table",
  md5sum: "columns md5sum table records",
  sha1sum: "columns sha1sum table",
  sha256sum: "columns sha256sum table",
  printf: String.raw`
    lines printf '%02d\n' 1 2
    columns printf '%02s\n' 1 2
    unknown printf '%b ' 'a\nb'`,
  export: "nothing export A=1\nunknown export\nunknown export -p\nunknown export $NAMES",
  readonly: "nothing readonly A\nunknown readonly -p",
  declare: "nothing declare -i n\nunknown declare -x",
  local: "unknown local\nunknown local -p n",
  shopt: "nothing shopt -s extglob\nunknown shopt -s",
  chmod: "nothing chmod -R u+r src\nunknown chmod --changes u+r table",
  echo: String.raw`
    nothing echo a >&2
    lines echo a >&1
    unknown echo a 3>&1 1>&2 2>&3
    unknown echo a >&$1
    unknown echo a > >(cat)
    unknown echo a |& sort`,
  date: "words date\nwords date '+%H %M'\nunknown date +%c",
  findmnt: "columns findmnt -o TARGET,FSTYPE\nunknown findmnt -n -o TARGET",
  lsblk: "columns lsblk -o NAME,SIZE\nunknown lsblk -n -o NAME",
  lsmod: "columns lsmod",
  stat: "columns stat -c '%s %n' table\nunknown stat table",
};

const samplesOf = (name: string) =>
  SAMPLES[name]
    .trim()
    .split("\n")
    .map((line) => {
      const [, layout, mark, command] = /^\s*(\w+)(\??) (.*)$/.exec(line);
      return { layout, printsEmptyLine: mark === "?", command };
    });

const cwd = fs.mkdtempSync(join(tmpdir(), "shellshift-shapes-"));
const identity = ["AUTHOR", "COMMITTER"].flatMap((role) => [
  [`GIT_${role}_NAME`, "Tester"],
  [`GIT_${role}_EMAIL`, "tester@example.com"],
]);
const env = { PATH: process.env.PATH, HOME: cwd, LC_ALL: "C", ...Object.fromEntries(identity) };
const run = (code: string) => spawnSync(BASH, ["-c", `${code}\nexit`], { cwd, env, encoding: "utf8" });

beforeAll(() => void run(SETUP));
afterAll(() => fs.rmSync(cwd, { recursive: true }));

function claimFor(command: string): OutputShape {
  const db = databaseOf({ "sample.sh": `#!/bin/bash\n${command}\n` });
  return outputOf(db, db.script("sample.sh").root.items[0]);
}

/** The layout that output has, at its most exact. */
function layoutOf(output: string): string {
  if (output === "") return "nothing";
  if (!/[ \t]/.test(output)) return "lines";
  return output.trimEnd().includes("\n") ? "columns" : "words";
}

test("every entry of the table has a sample", () => {
  const printsItems = ([name, { output }]) => output && claimFor(`${name} -s x`).layout !== "nothing";
  const printing = [...COMMANDS].filter(printsItems).map(([name]) => name);
  expect(printing.filter((name) => !(name in SAMPLES))).toEqual([]);
  const subcommands = new Set(samplesOf("git").map(({ command }) => command.split(" ")[1]));
  expect(Object.keys(GIT_RULES).filter((name) => !subcommands.has(name))).toEqual([]);
});

describe.each(Object.keys(SAMPLES))("%s", (name) => {
  const isInstalled = run(`type ${name}`).status === 0;

  test.for(samplesOf(name))("$command is $layout", ({ command, layout, printsEmptyLine }, { skip }) => {
    const shape = claimFor(command);
    expect(command).toContain(name);
    expect(shape.layout).toBe(layout);
    if (layout === "unknown") return;
    skip(!isInstalled, `${name} is not installed`);

    const { stdout } = run(command);
    skip(stdout === "" && /^ls(blk|mod)$/.test(name), "this machine shows no devices or modules");
    // Words may turn out to be one word, and columns one line.
    const allowed = { words: ["words", "lines"], columns: ["columns", "words"] }[layout] ?? [layout];
    expect(allowed).toContain(layoutOf(stdout));
    if (layout === "words") expect(stdout.trimEnd()).not.toContain("\n");
    if (layout !== "lines") return;
    expect(/^\n|\n\n/.test(stdout)).toBe(printsEmptyLine);
    if (printsEmptyLine) expect(shape.blank).toBe(true);
    if (!stdout.endsWith("\n")) expect(shape.unterminated).toBe(true);
    if (shape.plain) expect(stdout).not.toMatch(/[*?[]/);
  });
});

const commandIn = (code: string) =>
  databaseOf({ "sample.sh": `#!/bin/bash\n${code}\n` })
    .script("sample.sh")
    .all("simple")[0];

describe("standard input", () => {
  const reads = (code: string) => factsOf(commandIn(code)).readsInput(argumentsOf(commandIn(code)));

  test.for([
    "ssh -oStrictHostKeyChecking=no host uptime",
    "ssh host tail -n 1 log",
    "grep --max-count 1 ann",
    "grep -C 1 ann",
    "grep -f - table",
    "head --lines 1",
    "tail -s 1",
    "sed -l 5 l",
    "gawk -i library 1",
    `awk '{ system("cat") }' table`,
    `awk '{ getline answer <"-" }' table`,
    "xz -T 2",
    "cksum -a md5",
    "file -",
    "date -f -",
    "du --files0-from=-",
  ])("%s may read it", (code) => expect(reads(code)).toBe(true));

  test.for([
    "ssh -p 22 -n host uptime",
    "grep --max-count=1 ann table",
    "cut -d - -f 1 table",
    "xz -T 2 table",
    "date -d now",
  ])("%s does not", (code) => expect(reads(code)).toBe(false));
});

/** `$value` is the value of the option before it, and `$other` is not. */
test.for([
  "sudo -u $value rm -r $other",
  "env -u $value sort -u $other",
  "xargs -P $value -J $value grep -n $other",
  "ssh -i $value host ls -l $other",
  "flock -w $value lock grep -w $other",
  "nsenter -t $value -m/proc/1/ns/mnt $other",
  "sed -e $value -i.save $other",
  "sed -l $other",
  "ls -I $other",
  "stat -c $value -f $other -t $other",
  "date -r $value -v $value -j $other -Ihours $other",
  "mktemp -p $value -t $other",
  "install -m $value -D $other -S $other",
  "cp -t $value -S $other",
  "ps -o $value -p $other",
  "tar -czf $value -s $other -L $other",
  "make -C $value -j $other",
  "mysql -u $value -p $other -pphrase $other",
  "gcc -o $value -flto $other -MD $other -Wl,-z,relro $other",
  "curl -sSo $value -L $other",
  "wget -qO $value -nd $other",
  "rsync -ave $value -t $other",
])("the values in %s", (code) => {
  const { args, operands } = argumentsOf(commandIn(code));
  const expansions = args.filter((word) => textOf(word).startsWith("$"));
  expect(expansions.map((word) => (operands.includes(word) ? "$other" : "$value"))).toEqual(expansions.map(textOf));
});

test("a script named after a program that is often wrapped keeps its callers", () => {
  const db = databaseOf({
    "bin/mysql": '#!/bin/bash\necho "$1"\n',
    "main.sh": "#!/bin/bash\nflock lock bin/mysql a\n",
  });
  expect(startsOf(db, "bin/mysql")).toHaveLength(1);
});

test.for([
  ["wc -l", "numbers"],
  ['expr "$1" + 1', "number"],
  ['expr "$1" "|" 1 + 1', false],
  [String.raw`expr match "$1" '\(. - .\)'`, false],
] as const)("%s prints %s", ([code, kind]) => {
  expect(factsOf(commandIn(code)).prints(argumentsOf(commandIn(code)))).toBe(kind);
});

test("wait fills only the variable that -p names", () => {
  expect(inputTargets(commandIn("wait -n -p finished $job")).map(textOf)).toEqual(["finished"]);
  expect(inputTargets(commandIn("wait $job"))).toEqual([]);
});
