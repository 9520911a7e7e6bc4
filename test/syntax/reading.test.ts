import { spawnSync } from "node:child_process";
import { beforeAll, describe, expect, test } from "vitest";
import { loadGrammar } from "../../src/syntax/parser/grammar.ts";
import { Script, textOf } from "../../src/syntax/script.ts";

const bashAccepts = (text: string) => spawnSync("bash", ["-O", "extglob", "-n"], { input: text }).status === 0;
const inOrder = (nodes) => [...nodes].sort((a, b) => a.start - b.start);

/** Text that tree-sitter-bash misreads on its own, with the variables that it expands and the commands that it runs. */
const READINGS = [
  ["echo $((8#$mode + 0x${hex})) $[$old]", "mode hex old", "echo"],
  ["for ((n = $from; n < 9; n = $(($n * 2)))); { tick; }", "from n", "tick"],
  ["log=$root/$app/$1.log", "root app 1", ""],
  ["out=$(probe) 2>&-\nuse $out", "out", "probe use"],
  ["if out=$(probe) >/dev/null; then use; fi", "", "probe use"],
  ["one=1 two=2\n\\use $one", "one", "\\use"],
  ["first=`probe`\n`second $arg`", "arg", "probe `second $arg` second"],
  ["v=`probe # why`\nuse $v", "v", "probe use"],
  ["v=`outer \\`inner \\$deep\\``", "deep", "outer inner"],
  [": ${v=`probe $arg | filter`}", "v arg", ": probe filter"],
  ["case $v in ?*' '*$tail) hit;& *)miss;; esac", "v tail", "hit miss"],
  ["case $v in (a) hit;;& b) ;; c) last\nesac", "v", "hit last"],
  ["v=$(case $k in a) hit ;; esac)", "k", "hit"],
  ["us\\\ne $lo\\\nng", "long", "us\\\ne"],
  ["coproc WORKER { serve; }", "", "serve"],
  ['use "${v:-a (b $inner)}" "${1:-$_hidden}" "5$ $w"', "v inner 1 _hidden w", "use"],
  ["((first; second) | third)", "", "first second third"],
  ["! { time -p probe; }", "", "probe"],
  ["eval list=(a $item) $1=\\$$2", "item 1 2", "eval"],
  ["use dir/!(a|$skip); [[ $v == --@(a|$alt)* ]]", "skip v alt", "use"],
  ["[[ $v =~ ^\\[([^]]* $mid)$ && $w < $z ]]", "v mid w z", ""],
  ["for arg do use $arg; done", "arg", "use"],
  ["{ if probe; then use; fi }", "", "probe use"],
  ["cat <<-END; cat <<'RAW'\n\t  $kept $((1 + $sum)) `probe`\n\tEND\n$raw\nRAW\nuse", "kept sum", "cat cat probe use"],
  ["cat <<END>out &\nENDING $one\n END\nEND\nuse", "one", "cat use"],
  ['cat <<E"N"D 2>&1 | filter $arg\n$raw\nEND', "arg", "cat filter"],
  [": <<=pod\nprose $v\n=pod\nuse", "v", ": use"],
  ["use ${v#$head} ${v%/$tail} ${v//$old/\\&$new} ${v:$at:~0}", "v head v tail v old new v at", "use"],
  ["a | b | c $last || d $other", "last other", "a b c d"],
  ["a |& b | c | d && e | f | g $v || { h; }", "v", "a b c d e f g h"],
  ["a | b | c\nv=1\nuse 2>/dev/null", "", "a b c use"],
  ['use "$1_suffix" $10 $"hello $who"', "1 1 who", "use"],
  ["exec {fd}<>file; [ $a $op \\( $b \\) ]", "a op b", "exec ["],
  ["count=$(filter end$)", "", "filter"],
  ["list=\\\n(a # why\n $b)", "b", ""],
  ["f() for x in $all; do use; done", "all", "use"],
  ["use \"${v:-'}'$inner}\" $'it\\'s $raw'", "v inner", "use"],
];

describe.each(["native", "wasm"] as const)("with the %s binding", (binding) => {
  let loaded;
  beforeAll(async () => {
    loaded = await loadGrammar(binding);
  });

  test("that binding is the one in use", () => expect(loaded).toBe(binding));

  test.each(READINGS)("%j", (text, variables, commands) => {
    const script = new Script("test", `${text}\n`);
    expect(bashAccepts(script.text)).toBe(true);
    expect(script.opaque).toEqual([]);
    expect(
      inOrder(script.all("parameter"))
        .map(({ name }) => name)
        .join(" "),
    ).toBe(variables);
    expect(
      inOrder(script.all("simple").flatMap(({ words }) => words.slice(0, 1)))
        .map(textOf)
        .join(" "),
    ).toBe(commands);
  });
});

test("every mix of four operators keeps each command, and pipes bind tightest", async () => {
  await loadGrammar();
  const extend = (lines, name) => lines.flatMap((line) => ["|", "&&", "||"].map((join) => `${line} ${join} ${name}`));
  for (const line of ["b", "c", "d", "e"].reduce(extend, ["a"])) {
    const script = new Script("test", `${line}\n`);
    const pipelines = line.split(/ && | \|\| /).filter((link) => link.includes("|"));
    expect(inOrder(script.all("simple")).map(textOf).join("")).toBe("abcde");
    expect(inOrder(script.all("pipeline")).map(textOf)).toEqual(pipelines);
  }
});

test("a redirection belongs to one command and takes one word", async () => {
  await loadGrammar();
  const [probe, read] = new Script("test", "probe && ! read <input first second | sort\n").all("simple");
  expect(probe.redirects).toEqual([]);
  expect(read.words.map(textOf)).toEqual(["read", "first", "second"]);
  expect([read.parent.type, read.parent.parent.type, read.parent.parent.parent.type]).toEqual([
    "pipeline",
    "modified",
    "chain",
  ]);
});

test.each([
  "if probe; then fi",
  "while do use; done",
  "{ }",
  "probe &&",
  "probe | ; use",
  "use )",
  "echo 'open",
  "case a in b) esac esac",
  "f() ;",
])("rejects %j as Bash does, and keeps what came before", async (text) => {
  await loadGrammar();
  const script = new Script("test", `before\n${text}\n`);
  expect(bashAccepts(script.text)).toBe(false);
  expect(script.problem?.kind).toBe("syntax");
  expect(textOf(script.root.items[0])).toBe("before");
  expect(script.opaque.at(-1).end).toBe(script.text.length);
});

test("an error that Bash would meet only at run time makes just that text opaque", async () => {
  await loadGrammar();
  const script = new Script("test", "use `probe )` ${.odd}\nafter\n");
  expect(script.problem).toBeUndefined();
  expect(script.opaque.map(({ start, end }) => script.text.slice(start, end))).toEqual(["`probe )`", "${.odd}"]);
  expect(script.root.items).toHaveLength(2);
});
