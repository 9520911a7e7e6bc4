import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { LS_LOOP, MANUAL, manySites, SAFE, SAFE_AFTER, UNSAFE } from "../support/scripts.ts";

const FILES = { "a.sh": SAFE, "b.sh": LS_LOOP, "c.sh": UNSAFE, "d.sh": MANUAL };
const history = (box) => box.git("log", "--format=%T %B");
const PATIENT = { timeout: 60_000 };

test("patch writes the series that apply --commit makes, and changes no script", () => {
  const [mailed, committed] = [Sandbox.inGit(FILES), Sandbox.inGit(FILES)];
  const series = mailed.run("patch", "--unsafe", "-o", "../series").stdout.trim().split("\n");
  expect(series.map((path) => path.replace(/\d{4}-/, "")).sort()).toEqual(
    ["array-capture", "eval-assign", "ls-loop"].map((id) => `../series/${id}.patch`),
  );
  expect(mailed.git("status", "--porcelain")).toBe("");
  mailed.git("am", ...series);
  expect(committed.run("apply", "--unsafe", "--commit", "--report", "../pr.md").status).toBe(0);
  expect(history(committed)).toBe(history(mailed));
  expect(history(committed)).toMatch(/Unsafe rewrites[^]*c\.sh:2/);
  expect(committed.git("status", "--porcelain")).toBe("");
  expect(committed.read("../pr.md")).toMatch(/Worth a second look[^]*c\.sh:2[^]*- \[ \] `d\.sh:2`/);
});

test("patch does not mix its series with an older one", () => {
  const box = Sandbox.inGit(FILES);
  box.write({ "../series/0009-old.patch": "" });
  expect(box.run("patch", "-o", "../series")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("0009-old.patch"),
  });
});

describe("--commit", () => {
  test("refuses uncommitted changes", () => {
    const box = Sandbox.inGit(FILES);
    box.write({ "d.sh": "mine" });
    expect(box.run("apply", "--commit")).toMatchObject({ status: 2, stderr: expect.stringContaining("uncommitted") });
    expect(box.git("status", "--porcelain")).toBe(" M d.sh\n");
  });

  test("leaves untracked scripts alone", () => {
    const box = Sandbox.inGit(FILES);
    box.write({ "new.sh": SAFE });
    expect(box.run("apply", "--commit").stderr).toContain("new.sh: git does not track it");
    expect([box.read("new.sh"), box.git("status", "--porcelain")]).toEqual([SAFE, "?? new.sh\n"]);
  });

  test("puts everything back if the branch cannot be moved", () => {
    const box = Sandbox.inGit(FILES);
    box.write({ [`.git/${box.git("symbolic-ref", "HEAD").trim()}.lock`]: "" });
    expect(box.run("apply", "--commit")).toMatchObject({ status: 2, stderr: expect.stringContaining("as it was") });
    expect(box.git("status", "--porcelain")).toBe("");
  });
});

describe("--verify", () => {
  test("exits 2 if the untouched tree fails", () => {
    const box = Sandbox.inGit(FILES);
    const { status, stderr } = box.run("apply", "--verify", "echo broken test; exit 3");
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/broken test\n.*before any rewrite, with exit status 3/),
    ]);
    expect(box.git("status", "--porcelain")).toBe("");
  });

  test("drops one bad rewrite of 500 within 15 runs, and commits the rest", () => {
    const box = Sandbox.inGit({ "a.sh": manySites(500) });
    const { status, stderr } = box.run(
      "apply",
      "--commit",
      "--report",
      "../pr.md",
      "--verify",
      "echo >>../runs; grep -q 'assign_321.*eval' a.sh",
    );
    expect([status, stderr.match(/^dropped: \S+/gm)]).toEqual([0, ["dropped: a.sh:323:"]]);
    expect(box.read("../pr.md")).toMatch(/## Dropped[^#]*`a\.sh:323`/);
    expect(box.read("../runs").length).toBeLessThanOrEqual(15);
    expect(box.git("show", "HEAD:a.sh").match(/printf -v/g)).toHaveLength(499);
    expect(box.git("status", "--porcelain")).toBe("");
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("restores every file on %s", async (signal, status) => {
    const box = Sandbox.inGit(FILES);
    const { child, ended } = box.start("apply", "--verify", "grep -q eval a.sh || { touch ../waiting; sleep 100; }");
    await vi.waitUntil(() => existsSync(box.path("../waiting")), PATIENT);
    expect(box.read("a.sh")).toBe(SAFE_AFTER);
    child.kill(signal);
    expect(await ended).toMatchObject({ status, stderr: expect.stringContaining("Every file is as it was") });
    expect(box.git("status", "--porcelain")).toBe("");
  });
});

test("if a file changes after it was read, nothing is written", async () => {
  const box = new Sandbox({ "a.sh": SAFE, "b.sh": SAFE });
  const { child, seen, ended } = box.start("apply", "-i");
  await vi.waitUntil(() => seen.stdout.includes("Make this"), PATIENT);
  box.write({ "b.sh": `${SAFE}# mine\n` });
  child.stdin.end("a\n");
  expect(await ended).toMatchObject({ status: 2, stderr: expect.stringContaining("b.sh changed after it was read") });
  expect([box.read("a.sh"), box.read("b.sh"), readdirSync(box.root)]).toEqual([
    SAFE,
    `${SAFE}# mine\n`,
    ["a.sh", "b.sh"],
  ]);
});
