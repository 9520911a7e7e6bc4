import { rmSync, symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { Editor } from "../support/editor.ts";
import { BIN, Sandbox } from "../support/sandbox.ts";
import {
  bash,
  EVAL,
  LS_LOOP,
  MANUAL,
  manySites,
  PRINTF,
  SAFE,
  SAFE_AFTER,
  SHARED,
  UNSAFE,
} from "../support/scripts.ts";

function editorIn(box, { args = [], capabilities = {}, folder = box.root } = {}) {
  const editor = new Editor(folder, [BIN, "server", "--stdio", ...args], box.env);
  onTestFinished(() => void editor.child.kill());
  return editor.start(capabilities);
}

const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const isSafe = ([first]) => first?.message.includes("\nsafe:") === true;
const SHARED_AFTER = {
  "lib/l.sh": bash("cmd=(echo hello)", '"${cmd[@]}" lib'),
  "app/m.sh": SHARED["app/m.sh"].replace("$cmd", '"${cmd[@]}"'),
};

describe("diagnostics", () => {
  test("follow the buffer, point at the blocking line, and go when it closes", async () => {
    const editor = await editorIn(Sandbox.inGit({ "a.sh": bash() }));
    expect(await editor.type("a.sh")).toEqual([]);
    expect(await editor.type("a.sh", SAFE)).toMatchObject([
      {
        code: "eval-assign",
        severity: 2,
        range: { start: { line: 2, character: 2 }, end: { line: 2, character: 15 } },
      },
    ]);
    const [blocked] = await editor.type("a.sh", bash('cmd="echo hello"', "$cmd one", "export cmd"));
    expect(blocked).toMatchObject({
      severity: 3,
      relatedInformation: [{ location: { range: { start: { line: 3 } } } }],
    });
    await editor.close("a.sh");
    expect(await editor.diagnostics("a.sh")).toEqual([]);
    expect(await editor.stop()).toBe(0);
  });

  test("take another unsaved buffer as evidence, until it is closed", async () => {
    const editor = await editorIn(Sandbox.inGit(SHARED));
    expect(isSafe(await editor.type("lib/l.sh"))).toBe(true);
    void editor.type("app/m.sh", `${SHARED["app/m.sh"]}export cmd\n`);
    const [{ relatedInformation }] = await editor.diagnostics("lib/l.sh", (found) => !isSafe(found));
    expect(relatedInformation[0].location.uri).toBe(editor.uri("app/m.sh"));
    await editor.close("app/m.sh");
    await editor.diagnostics("lib/l.sh", isSafe);
  });

  test("follow files that are changed, added and removed on disk", async () => {
    const box = Sandbox.inGit(SHARED);
    const editor = await editorIn(box);
    await editor.type("lib/l.sh");
    box.write({ "new/b.sh": `${SHARED["app/m.sh"]}export cmd\n` });
    expect(isSafe(await editor.diagnostics("lib/l.sh"))).toBe(false);
    rmSync(box.path("new/b.sh"));
    expect(isSafe(await editor.diagnostics("lib/l.sh"))).toBe(true);
    box.write({ "app/m.sh": `${SHARED["app/m.sh"]}export cmd\n` });
    expect(isSafe(await editor.type("lib/l.sh"))).toBe(false);
  });

  test("follow the config file and its baseline, and report a bad one once", async () => {
    const box = Sandbox.inGit({ "a.sh": SAFE + LS_LOOP, ".gitignore": ".shellshift.json\n" });
    const editor = await editorIn(box);
    expect(codes(await editor.type("a.sh"))).toEqual(["eval-assign", "ls-loop"]);
    box.write({ ".shellshift.json": '{ "skip": "eval-assign" }' });
    expect(codes(await editor.diagnostics("a.sh"))).toEqual(["ls-loop"]);
    box.write({ ".shellshift.json": "{" });
    expect([await editor.type("a.sh"), await editor.type("a.sh")]).toEqual([[], []]);
    expect(editor.messages).toEqual([expect.stringContaining(".shellshift.json: not valid JSON")]);
    box.write({ ".shellshift.json": '{ "baseline": "known.txt" }' });
    box.run("check", "-t", "ls-loop", "--write-baseline", "known.txt");
    expect(codes(await editor.type("a.sh"))).toEqual(["eval-assign"]);
  });

  test("follow a new shebang, and a target that a save brings", async () => {
    const capture = "found=($(find . -name x))\n";
    const box = Sandbox.inGit({ "a.sh": bash() + capture });
    const editor = await editorIn(box);
    expect(await editor.type("a.sh", `#!/bin/sh\n${EVAL}\n`)).toEqual([]);
    expect(isSafe(await editor.type("a.sh", bash() + capture))).toBe(true);
    const forMacos = bash("sw_vers") + capture;
    await editor.type("a.sh", forMacos);
    box.write({ "a.sh": forMacos });
    expect((await editor.type("a.sh"))[0].message).toContain("wordy");
  });

  test("are given for a new file, a folder outside git, a file in no folder and an untitled buffer", async () => {
    const editor = await editorIn(new Sandbox({ ...SHARED, "../loose.sh": SAFE }));
    expect(codes(await editor.type("new/c.sh", SAFE))).toEqual(["eval-assign"]);
    expect(codes(await editor.type("../loose.sh"))).toEqual(["eval-assign"]);
    expect(codes(await editor.type("untitled:One", SAFE))).toEqual(["eval-assign"]);
    await editor.type("lib/l.sh");
    expect(editor.result((await editor.actions("lib/l.sh", 2))[0])).toEqual(SHARED_AFTER);
  });

  test("are given under the name that the editor used", async () => {
    const box = Sandbox.inGit({ "a b.sh": SAFE });
    symlinkSync(box.root, box.path("../link"));
    const editor = await editorIn(box, { folder: box.path("../link") });
    await editor.type("a b.sh");
    expect(editor.result((await editor.actions("a b.sh", 3))[0])).toEqual({ "a%20b.sh": SAFE_AFTER });
  });

  test("include a comment that silences nothing", async () => {
    const editor = await editorIn(new Sandbox());
    const [{ message }] = await editor.type("a.sh", bash("echo # shellshift disable"));
    expect(message).toContain("silences nothing");
  });

  test.each(['echo "half', "if true; then", "cat <<END\nhalf", "x=$(", "f() {", "case $1 in"])(
    "and fixes are withheld while the file ends in %j",
    async (half) => {
      const editor = await editorIn(Sandbox.inGit({ "a.sh": SAFE }), { args: ["--bash", "9.0"] });
      expect(await editor.type("a.sh", `${SAFE}${half}\n`)).toEqual([]);
      expect(await editor.actions("a.sh", 3)).toEqual([]);
      expect(await editor.type("a.sh", SAFE)).toHaveLength(1);
    },
  );

  test("after each keystroke are those of a fresh server", async () => {
    const box = Sandbox.inGit(SHARED);
    const editor = await editorIn(box);
    const full = `${SHARED["lib/l.sh"]}f() { ${EVAL}; }\ncmd="$cmd $1"\n`;
    for (let end = 0; end < full.length; end++) await editor.type("lib/l.sh", full.slice(0, end));
    const warm = await editor.type("lib/l.sh", full);
    expect(warm).toEqual(await (await editorIn(box)).type("lib/l.sh", full));
    expect([warm.length, editor.messages]).toEqual([2, []]);
  });
});

describe("a quick fix", () => {
  test("makes one rewrite, in every file", async () => {
    const editor = await editorIn(Sandbox.inGit({ ...SHARED, "app/m.sh": `${SHARED["app/m.sh"]}${EVAL}\n` }));
    await editor.type("lib/l.sh", `${SHARED["lib/l.sh"]}${EVAL}\n`);
    const [fix] = await editor.actions("lib/l.sh", 2, ["quickfix"]);
    expect(fix.isPreferred).toBe(true);
    expect(editor.result(fix)).toEqual(
      Object.fromEntries(Object.entries(SHARED_AFTER).map(([path, text]) => [path, `${text}${EVAL}\n`])),
    );
  });

  test("that is unsafe names its assumption, and is not preferred", async () => {
    const editor = await editorIn(new Sandbox({ "a.sh": UNSAFE }), { args: ["--unsafe"] });
    await editor.type("a.sh");
    const [fix] = await editor.actions("a.sh", 2);
    expect(fix).toMatchObject({ title: expect.stringMatching(/unsafe, unknown-output: \w/), isPreferred: false });
    expect(editor.result(fix)["a.sh"]).toContain("mapfile");
  });

  test("counts UTF-16 units, and keeps line ends and a byte order mark", async () => {
    const editor = await editorIn(new Sandbox());
    const text = `\ufeffecho '😀é'; ${EVAL}\r\necho 'a\rb'\r\n${LS_LOOP.replaceAll("\n", "\r\n")}`;
    const [{ range }] = await editor.type("a.bash", text);
    expect(range.start).toEqual({ line: 0, character: text.indexOf("eval") });
    const { "a.bash": fixed } = editor.result((await editor.actions("a.bash", 1, ["source.fixAll"]))[0]);
    expect(fixed).toContain(`\ufeffecho '😀é'; ${PRINTF}\r\necho 'a\rb'\r\n#!/bin/bash\r\nfor file in *.txt; do\r\n`);
    expect(fixed).not.toMatch(/[^\r]\n/);
  });

  test("is worked out when it is chosen, if the editor can wait, and not for an older text", async () => {
    const capabilities = {
      workspace: { workspaceEdit: { documentChanges: true } },
      textDocument: { codeAction: { dataSupport: true, resolveSupport: { properties: ["edit"] } } },
    };
    const editor = await editorIn(new Sandbox({ "a.sh": SAFE }), { capabilities });
    await editor.type("a.sh");
    const [fix] = await editor.actions("a.sh", 3);
    expect(fix.edit).toBeUndefined();
    const resolved = await editor.connection.sendRequest("codeAction/resolve", fix);
    expect(resolved.edit.documentChanges[0].textDocument.version).toBe(1);
    expect(editor.result(resolved)).toEqual({ "a.sh": SAFE_AFTER });
    await editor.type("a.sh", `${SAFE}\n`);
    await expect(editor.connection.sendRequest("codeAction/resolve", fix)).rejects.toThrow("have changed");
  });
});

test("source.fixAll makes what apply would, in this file alone", async () => {
  const box = Sandbox.inGit({ "a.sh": manySites(2) + UNSAFE + MANUAL + LS_LOOP, "b.sh": SAFE });
  const editor = await editorIn(box);
  await editor.type("a.sh");
  const fixed = (await editor.actions("a.sh", 1, ["source.fixAll"])).map((action) => editor.result(action));
  box.run("apply", "a.sh");
  expect(fixed).toEqual([{ "a.sh": box.read("a.sh") }]);
});

test.each([
  [["f() {", `  ${EVAL}`, "}"], 3, ["f() {", "  # shellshift disable=eval-assign", `  ${EVAL}`, "}"]],
  [["for f in $(ls -t); do", "  :", "done"], 2, ["for f in $(ls -t); do # shellshift disable=ls-loop", "  :", "done"]],
  [
    ["true && \\", `  ${EVAL} && \\`, "  :"],
    3,
    ["# shellshift disable=eval-assign", "true && \\", `  ${EVAL} && \\`, "  :"],
  ],
  [[`: "a`, `b"; ${EVAL}`], 3, [`: "a`, `b"; ${EVAL} # shellshift disable=eval-assign`]],
])("the action that disables a line turns %j into a script with no finding", async (before, line, after) => {
  const editor = await editorIn(new Sandbox());
  await editor.type("a.sh", bash(...before));
  const disable = (await editor.actions("a.sh", line)).find(({ title }) => title.startsWith("Disable"));
  expect(editor.result(disable)).toEqual({ "a.sh": bash(...after) });
  expect(await editor.type("a.sh", bash(...after))).toEqual([]);
});

test("a mistyped flag ends the server with exit 2, and so does not leave an editor waiting", () => {
  expect(new Sandbox().run("server", "-t", "nothing")).toMatchObject({ status: 2, stdout: "" });
});
