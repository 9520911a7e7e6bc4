import { expect, onTestFinished, test } from "vitest";
import { Editor } from "../support/editor.ts";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { bash, SAFE, SAFE_AFTER } from "../support/scripts.ts";

const plugin = (fields = "") => `
  import { defineTransform, textOf } from "shellshift";
  console.log("a stray line");
  export default defineTransform({
    id: "which-command",
    summary: "Use command -v",
    reasons: { "has-options": { verdict: "unsafe", why: "It has options.", advice: "Look." } },
    query: '(command name: (command_name) @name (#eq? @name "which")) @site',
    check({ site, captures, fix }) {
      fix.hazard("has-options", textOf(site).includes(" -") && site);
      fix.replace(captures.name, "command -v");
    },
    ${fields}
  });`;

/** The plugin lies under a package.json that says CommonJS, with no node_modules. */
const FILES = {
  "a.sh": `${SAFE}which ls\nwhich -s cat\n`,
  "tools/p.js": plugin(),
  "package.json": '{ "type": "commonjs" }',
};
const WITH = ["--plugin", "tools/p.js"];

test("a plugin's transform runs by default, and takes -t, --skip and --accept", () => {
  const box = Sandbox.inGit(FILES);
  const result = (...args) => box.runWith({ input: FILES["a.sh"] }, "apply", "-", ...WITH, ...args).stdout;
  expect(result()).toBe(`${SAFE_AFTER}command -v ls\nwhich -s cat\n`);
  expect(result("-t", "which-command", "--accept", "has-options")).toBe(`${SAFE}command -v ls\ncommand -v -s cat\n`);
  expect(result("--skip", "which-command")).toBe(`${SAFE_AFTER}which ls\nwhich -s cat\n`);
  expect(box.run("diff", ...WITH).stderr).toContain("shellshift apply --plugin tools/p.js");
});

test("it is listed, explained and reported in every format", () => {
  const box = Sandbox.inGit(FILES);
  expect(box.run("list", ...WITH).stdout).toMatch(/^which-command +Use command -v$/m);
  expect(box.run("explain", "which-command", ...WITH).stdout).toContain("has-options (unsafe)");
  expect(box.run(...WITH, "explain", "has-options").stdout).toContain("from which-command");
  for (const format of ["text", "concise", "json", "sarif", "github", "markdown"])
    expect(box.run("check", "--format", format, ...WITH).stdout, format).toContain("which-command");
});

test("it gets a commit of its own, and --verify can drop its rewrites", () => {
  const box = Sandbox.inGit({ ...FILES, "b.sh": bash("which sh") });
  expect(box.run("apply", "--commit", "--verify", "grep -q which b.sh", ...WITH).stderr).toContain(
    "dropped: b.sh:2: which-command",
  );
  expect(box.git("log", "-1", "--format=%s", "--name-only")).toBe("which-command: Use command -v\n\na.sh\n");
});

test("the server offers its fixes", async () => {
  const box = Sandbox.inGit(FILES);
  const editor = await new Editor(box.root, [BIN, "server", ...WITH], box.env).start();
  onTestFinished(() => void editor.child.kill());
  await editor.type("b.sh", bash("which sh"));
  expect(editor.result((await editor.actions("b.sh", 2))[0])).toEqual({ "b.sh": bash("command -v sh") });
});

test.each([
  [undefined, "cannot read the plugin p.mjs: no such file"],
  ["export default {", "p.mjs: Unexpected end of input"],
  ['import "missing";', "p.mjs: Cannot find package 'missing'"],
  ["export const x = 1;", "p.mjs: its default export must be a transform"],
  ["export default [5];", "p.mjs: a transform must be an object, and this is number"],
  [plugin('id: "ls-loop",'), 'p.mjs: the transform "ls-loop": another transform already has that id'],
  [plugin('query: "(command\\n  (wrd)) @site",'), "its query has an unknown node type at line 2, column 4"],
  [plugin("async check() {},"), '"check" must be a function that is not async'],
  [plugin("sumary: 1,"), 'unknown key "sumary"'],
  [plugin("query: undefined,"), 'it needs "query" or "sites"'],
])("the plugin %j is refused", (text, message) => {
  const { status, stdout, stderr } = new Sandbox(text ? { "p.mjs": text } : {}).run("check", "--plugin", "p.mjs");
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
});

test("a config file cannot load one", () => {
  const { status, stderr } = new Sandbox({ ...FILES, ".shellshift.json": '{ "plugin": "tools/p.js" }' }).run("check");
  expect([status, stderr.includes("stray")]).toEqual([2, false]);
});
