import { beforeAll, describe, expect, test } from "vitest";
import { defineTransform, migrate, textOf } from "../../src/index.ts";
import { loadGrammar } from "../../src/syntax/parser/grammar.ts";
import { bash } from "../support/scripts.ts";

const WHICH = `(command name: (command_name) @name (#eq? @name "which")) @site`;

async function run(query, lines, check = ({ captures, fix }) => fix.replace(captures.name, "type")) {
  const transform = defineTransform({ id: "probe", summary: "Probe", query, check });
  const { files, findings, warnings } = await migrate({ files: { "a.sh": bash(...lines) }, transforms: [transform] });
  expect(warnings).toEqual([]);
  return { lines: files["a.sh"].split("\n").slice(1, -1), reasons: findings.map(({ reason }) => reason ?? "safe") };
}

describe.each(["native", "wasm"])("a query under the %s binding", (binding) => {
  beforeAll(async () => expect(await loadGrammar(binding)).toBe(binding));

  test("finds commands wherever they stand, in a long file with wide characters", async () => {
    const padding = Array.from({ length: 4000 }, () => "echo '😀 é which'");
    const lines = [
      "a | which b >c",
      'x="$(which a)" y=`which b`',
      "f() { ! which a 2>&1 && :; }",
      "cat <<E",
      "in $(which a) which",
      "E",
    ];
    const expected = lines.map((line) => line.replace(/which(?= [ab])/g, "type"));
    expect((await run(WHICH, [...padding, ...lines])).lines).toEqual([...padding, ...expected]);
  });

  test.each([
    ['(command (command_name) @it (#eq? @it "run"))', "word run"],
    ["(simple_expansion) @it", "parameter $b"],
    ["(string) @it", 'word "a $b"'],
    ["(simple_expansion (variable_name) @it)", "text b"],
    ["(variable_assignment) @it", "assignment v=1"],
    ["(file_redirect) @it", "redirect >out"],
    ["(comment) @it", "text #!/bin/bash"],
    ["(if_statement) @it", 'if if :; then v=1 run "a $b" >out; fi'],
  ])("maps %s onto our tree", async (query, expected) => {
    const seen = [];
    await run(query, ['if :; then v=1 run "a $b" >out; fi'], ({ captures: { it } }) =>
      seen.push(`${it.type} ${textOf(it)}`),
    );
    expect(seen).toEqual([expected]);
  });

  test("gives every node of a repeated capture, and every match of one site", async () => {
    const upper = (fix, node) => fix.replace(node, textOf(node).toUpperCase());
    const each = `(command argument: (word) @word (#match? @word "^[a-z]")) @site`;
    expect(await run(each, ["x a b"], ({ captures, fix }) => upper(fix, captures.word))).toEqual({
      lines: ["x A B"],
      reasons: ["safe"],
    });
    const all = `(command argument: (word)+ @words (#match? @words "^[a-z]")) @site`;
    expect(
      (await run(all, ["x a b"], ({ captureLists, fix }) => captureLists.words.forEach((word) => upper(fix, word))))
        .lines,
    ).toEqual(["x A B"]);
  });

  test("keeps the redirections of a command that is replaced whole", async () => {
    const lines = ["which a >/dev/null 2>&1"];
    const expected = ["type a >/dev/null 2>&1"];
    expect((await run(WHICH, lines, ({ site, fix }) => fix.replace(site, "type a"))).lines).toEqual(expected);
    expect(
      (await run(WHICH, lines, ({ site, fix }) => fix.replace(site, textOf(site).replace("which", "type")))).lines,
    ).toEqual(expected);
  });

  test.each([
    ["takes an argument for part of a redirection", ["which 2>/dev/null a"]],
    ["does not look into backticks in a here-document", ["cat <<E", "`which a`", "E"]],
    ["does not look into a pattern", ['echo "${x%%$(which a)}"']],
  ])("makes a site manual where tree-sitter %s", async (_name, lines) => {
    expect(await run(WHICH, lines)).toEqual({ lines, reasons: ["parsers-disagree"] });
  });

  test("takes nothing after a final exit for code", async () => {
    expect((await run(WHICH, ["exit", "which a", "'"])).reasons).toEqual([]);
  });

  test.each([
    ["; é😀\n(command nam: (word)) @site", "an unknown field at line 2, column 10"],
    ["(comand) @site", "an unknown node type at line 1, column 2"],
    ['((word) @a (#eq? @b "x"))', "an unknown capture at line 1, column 19"],
    ["((word) @a", "bad syntax at line 1, column 11"],
    ['((word) @a (#lua-match? @a "x"))', "the unknown predicate #lua-match? at line 1, column 13"],
  ])("names the fault in %j", (query, message) => expect(run(query, [])).rejects.toThrow(message));
});
