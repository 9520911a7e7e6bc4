/** A fault in the surroundings is named once, and is not blamed on a transform or on shellshift. */
import { expect, test } from "vitest";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { bash, SAFE } from "../support/scripts.ts";

const FILES = { "a.sh": bash('cmd="ls -d"', "$cmd /tmp") };

function expectOnly({ status, stdout, stderr }, cause: RegExp) {
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(cause)]);
  expect(stderr).not.toMatch(/bug|failed on this site/);
}

test.each([[["a.sh"]], [["."]], [["apply", "--commit"]], [["patch", "-o", "../series"]]])("%j without git", (args) => {
  const box = Sandbox.inGit(FILES);
  expectOnly(box.runWith({ env: { PATH: box.outside } }, ...args), /is a git repository, and git is not on the PATH/);
});

test.each([[["a.sh"]], [["."]], [["apply", "--commit", "a.sh"]]])(
  "%j in a repository that git does not trust",
  (args) => {
    const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1" };
    expectOnly(Sandbox.inGit(FILES).runWith({ env }, ...args), /dubious ownership.*safe\.directory/);
  },
);

test("a full temporary folder", () => {
  const box = Sandbox.inGit(FILES);
  const result = box.exec("prlimit", ["--fsize=0", process.execPath, BIN], { env: { TMPDIR: box.outside } });
  expectOnly(result, new RegExp(`cannot write in the temporary folder ${box.outside}: `));
});

test("patch needs no git outside a repository", () => {
  const box = new Sandbox({ "a.sh": SAFE });
  expect(box.runWith({ env: { PATH: box.outside } }, "patch", "-o", "../series").status).toBe(0);
});

test("a script that only Bash rejects is skipped", () => {
  const text = bash("foo local a=($(ls))", SAFE);
  const box = Sandbox.inGit({ "a.sh": text, "b.sh": SAFE });
  expect(box.run("apply", "--unsafe").stderr).toMatch(/skipped: a\.sh: Bash rejects it: line 2/);
  expect(box.git("diff", "--name-only")).toBe("b.sh\n");
});

test("a rewrite does not reach into a script that Bash rejects", () => {
  const box = Sandbox.inGit({ ...FILES, "b.sh": bash(". ./a.sh", "$cmd .", "foo a=(1)") });
  expect(box.json().findings).toMatchObject([{ reason: "file-not-editable" }]);
});

test("a Bash that is older than the target does not get a script skipped", () => {
  const box = new Sandbox({ "a.sh": bash("foo a=(1)", SAFE) });
  expect(box.json("--bash", "9.0")).toMatchObject({ skipped: [], findings: [{ verdict: "safe" }] });
});

test("apply passes on an input that it skips", () => {
  const { status, stdout } = new Sandbox().exec(process.execPath, [BIN, "apply", "-"], { input: "a\0b\n" });
  expect([status, String(stdout)]).toEqual([0, "a\0b\n"]);
});

test.each([
  [["apply", "--report", ""], "the name of the file to write is empty"],
  [["check", "--stdin-filename", "a.sh/b.sh"], "a.sh is not a folder"],
])("%j is refused before anything is written", (args, cause) => {
  const box = Sandbox.inGit({ "a.sh": '#!/bin/bash\neval "$1=\\$2"\n' });
  const { status, stderr } = box.run(...args);
  expect([status, String(stderr)]).toEqual([2, expect.stringContaining(cause)]);
  expect(box.exec("git", ["status", "--porcelain"]).stdout.length).toBe(0);
});

test("a line of a file with a command's name is not taken for a mistyped command", () => {
  expect(new Sandbox({ server: '#!/bin/bash\neval "$1=\\$2"\n' }).run("server:2").status).toBe(0);
});
