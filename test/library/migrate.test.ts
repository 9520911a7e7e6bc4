import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { defineTransform, migrate, textOf } from "../../src/index.ts";
import { fixtureTests } from "../../src/testing.ts";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { bash, SAFE, SAFE_AFTER, SHARED, UNSAFE } from "../support/scripts.ts";

const renaming = (to, more = {}) =>
  defineTransform({
    id: "rename",
    summary: "Rename old",
    query: `(command name: (command_name) @name (#eq? @name "old")) @site`,
    check: ({ captures, fix }) => void fix.replace(captures.name, to),
    ...more,
  });

describe("migrate", () => {
  test("gives what the command line does", async () => {
    const files = { ...SHARED, "a.sh": SAFE.replaceAll("\n", "\r\n"), "b.sh": UNSAFE, "notes.txt": "text\n" };
    const box = new Sandbox(files);
    const result = await migrate({ files });
    expect(result.patch).toBe(box.run("diff").stdout);
    expect(result.findings).toEqual(box.json().findings);
    box.run("apply");
    expect(result.files).toEqual(Object.fromEntries(Object.keys(files).map((path) => [path, box.read(path)])));
  });

  test("runs plugins beside the defaults, or just the transforms that are listed", async () => {
    const files = { "a.sh": `${SAFE}old\n` };
    expect((await migrate({ files, plugins: [renaming("new")] })).files["a.sh"]).toBe(`${SAFE_AFTER}new\n`);
    expect((await migrate({ files, transforms: [renaming("new")] })).files["a.sh"]).toBe(`${SAFE}new\n`);
  });

  test("reads a .shellcheckrc among the files", async () => {
    const { findings } = await migrate({ files: { "lib/a.sh": SAFE, ".shellcheckrc": "shell=sh\n" } });
    expect(findings).toMatchObject([{ reason: "posix-sh" }]);
  });

  test("keeps two calls at once apart", async () => {
    const results = await Promise.all([migrate({ files: { "a.sh": SAFE } }), migrate({ files: { "a.sh": UNSAFE } })]);
    expect(results.map(({ files }) => files["a.sh"])).toEqual([SAFE_AFTER, UNSAFE]);
  });

  test.each([
    [undefined, "it needs { files }"],
    [{ files: { "../a.sh": "" } }, '"../a.sh" must be a path from the root'],
    [{ files: { "a.sh": 1 } }, "the text of a.sh must be a string"],
    [{ files: {}, unsfe: true }, 'unknown option "unsfe"'],
    [{ files: {}, unsafe: "false" }, '"unsafe" must be true or false'],
    [{ files: {}, bash: "new" }, '"bash" must be'],
    [{ files: {}, transforms: ["ls-lop"] }, "Did you mean ls-loop?"],
  ])("refuses %j", (options, message) => expect(migrate(options)).rejects.toThrow(message));

  test("is loaded with no handler, flag or output of its own, and needs no temporary folder", () => {
    const program = `
      import v8 from "node:v8";
      const state = () => JSON.stringify([v8.cachedDataVersionTag(), process.eventNames().map(String), process.exitCode]);
      const before = state();
      const { migrate } = await import(${JSON.stringify(join(BIN, "../../dist/index.js"))});
      const { files } = await migrate({ files: { "a.sh": ${JSON.stringify(SAFE)} } });
      const same = state() === before;
      console.log(same, files["a.sh"]);`;
    const env = { TMPDIR: "/nowhere" };
    expect(new Sandbox().exec(process.execPath, ["--input-type=module", "-e", program], { env })).toMatchObject({
      stdout: `true ${SAFE_AFTER}\n`,
      stderr: "",
    });
  });
});

describe("a user's transform", () => {
  const reasonsFor = async (transform, text, options = {}) =>
    (await migrate({ files: { "a.sh": text }, transforms: [transform], ...options })).findings.map(
      ({ reason }) => reason ?? "safe",
    );

  test("meets the gates without naming what it needs", async () => {
    expect(await reasonsFor(renaming("mapfile -t"), bash("old lines"), { bash: "3.2" })).toEqual(["bash-too-old"]);
    expect(await reasonsFor(renaming("shopt -s"), "#!/bin/sh\nold x\n")).toEqual(["posix-sh"]);
    expect(await reasonsFor(renaming("new"), "#!/bin/sh\nold x\n")).toEqual(["safe"]);
    expect(await reasonsFor(renaming("new"), bash("old # shellshift disable=rename"))).toEqual([]);
  });

  test.each([
    ["throws", () => JSON.parse("{"), "internal-error"],
    ["edits a capture that it lacks", ({ captures, fix }) => fix.replace(captures.nothing, "x"), "internal-error"],
    ["names an unknown feature", ({ fix }) => fix.needs("magic"), "internal-error"],
    ["writes broken code", ({ site, fix }) => fix.replace(site, "if"), "broken-rewrite"],
    ["matches what it writes", ({ site, fix }) => fix.replace(site, `${textOf(site)} -f`), "does-not-settle"],
    ["doubles what it matches", ({ site, fix }) => fix.replace(site, "old bad; old bad"), "does-not-settle"],
  ])("that %s costs one finding", async (_name, fault, reason) => {
    const check = (context) =>
      textOf(context.site).includes("bad") ? fault(context) : context.fix.replace(context.site, "new");
    const { files, findings, warnings } = await migrate({
      files: { "a.sh": bash("old", "old bad") },
      plugins: [renaming("", { check })],
    });
    expect([files["a.sh"], findings[1].reason, warnings.length]).toEqual([bash("new", "old bad"), reason, 1]);
  });

  test("whose sites are not nodes costs that file, with a warning", async () => {
    const transform = renaming("new", { query: undefined, sites: () => ["old"] });
    expect((await migrate({ files: { "a.sh": SAFE }, plugins: [transform] })).warnings).toEqual([
      expect.stringContaining("`sites` must give"),
    ]);
  });
});

describe("the fixture runner", () => {
  const FIXTURE = "#### one\nfindings: safe\n---- before\nold() { echo same; }\nnew() { echo same; }\nold\n";
  const after = (call) => `---- after\nold() { echo same; }\nnew() { echo same; }\n${call}\n`;
  const run = (text, to, update = false) => {
    const box = new Sandbox({ "cases.txt": text });
    return fixtureTests(box.root, { transforms: [renaming(to)], update })[0]
      .run()
      .then(() => box.read("cases.txt"));
  };

  test("fails for other text, other findings or other behaviour", async () => {
    await run(FIXTURE + after("new"), "new");
    await expect(run(FIXTURE + after("other"), "new")).rejects.toThrow("other");
    await expect(run(FIXTURE.replace("safe", "none") + after("new"), "new")).rejects.toThrow("none");
    await expect(run(FIXTURE + after("echo changed"), "echo changed")).rejects.toThrow("changed");
  });

  test("writes the after sections on request", async () => {
    expect(await run(`A preface.\n\n${FIXTURE}`, "new", true)).toBe(`A preface.\n\n${FIXTURE}${after("new")}`);
  });

  test.each([
    ["nothing\n", "holds no fixture"],
    ["#### one\nfindigs: safe\n", '"one": "findigs: safe" is none of'],
    ["#### one\n---- before\n:\n", 'no "findings:" line'],
  ])("names the fault in %j", (text, message) => expect(() => run(text, "new")).toThrow(message));
});
