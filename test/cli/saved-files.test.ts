import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { bash, EVAL, SAFE, SAFE_AFTER } from "../support/scripts.ts";

const latin1 = (text) => Buffer.from(text, "latin1");

/** Each turns a clean script into a file as someone saved it. */
const SAVINGS = {
  "crlf.sh": (text) => text.replaceAll("\n", "\r\n"),
  "mixed.sh": (text) => text.replace("{\n", "{\r\n"),
  "bom.sh": (text) => `\ufeff${text}`,
  "latin1.sh": (text) => latin1(text.replace("{", "{ # caf\xe9 \xff")),
  "emoji.sh": (text) => text.replace("{", "{ # 😀 é"),
  "unended.sh": (text) => text.trimEnd(),
  "tabs.sh": (text) => text.replace("  ", "\t"),
  "payload.sh": (text) => latin1(`${text}exit\n\x1f\x8b\0\0'(\r\n\xfe\n`),
  "with blank.sh": (text) => text,
  "q\"uo'te\\.sh": (text) => text,
  "-dash.sh": (text) => text,
  "accentué é.sh": (text) => text,
  "new\nline.sh": (text) => text,
};
const savedAs = (text) =>
  Object.fromEntries(Object.entries(SAVINGS).map(([name, save]) => [name, Buffer.from(save(text))]));

test.each([
  ["apply", (box) => box.run("apply")],
  ["git apply", (box) => box.exec("git", ["apply"], { input: box.run("diff").bytes })],
  ["patch -p1", (box) => box.exec("patch", ["-p1"], { input: box.run("diff").bytes })],
  ["git am", (box) => box.exec("git", ["am", box.run("patch", "-o", "../series").stdout.trim()])],
  ["apply --commit", (box) => box.run("apply", "--commit")],
])("%s gives the clean file's rewrite and keeps every other byte", (_name, migrate) => {
  const box = Sandbox.inGit(savedAs(SAFE));
  expect(migrate(box)).toMatchObject({ status: 0 });
  for (const [name, bytes] of Object.entries(savedAs(SAFE_AFTER))) {
    expect(box.bytes(name).toString("latin1"), name).toBe(bytes.toString("latin1"));
  }
});

test.each([
  ["UTF-16", () => Buffer.from(`\ufeff${SAFE}`, "utf16le")],
  ["Bash rejects it: line 5", () => `${SAFE}done\n`],
  ["larger than 5 MB", () => SAFE + "echo padding\n".repeat(500_000)],
  ["nested more than", () => bash(EVAL, `echo ${"$(".repeat(20_000)}${")".repeat(20_000)}`)],
  ["past a limit", () => bash(EVAL, `${"cat | ".repeat(40_000)}fi`)],
])("a file is skipped with the cause %j, and the run goes on", (cause, content) => {
  const box = new Sandbox({ "bad.sh": content(), "good.sh": SAFE });
  const { status, stderr } = box.runWith({ env: { NODE_OPTIONS: "--max-old-space-size=1024" } }, "apply");
  expect([status, stderr]).toEqual([0, expect.stringMatching(new RegExp(`skipped: bad.sh: .*${cause}`))]);
  expect(box.read("good.sh")).toBe(SAFE_AFTER);
  expect(box.bytes("bad.sh").equals(Buffer.from(content()))).toBe(true);
});

test("a skipped file still blocks the rewrite of a variable that it uses", () => {
  const files = { "main.sh": bash('copy="cp -a"', ". ./big.sh", "$copy a b"), "big.sh": ":\n" };
  expect(new Sandbox(files).run("check").status).toBe(1);
  expect(
    new Sandbox({ ...files, "big.sh": `$copy c d\n${"echo padding\n".repeat(500_000)}` }).run("check").status,
  ).toBe(0);
});
