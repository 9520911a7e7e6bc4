import { BIN } from "../support/sandbox.ts";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { bash, EVAL, MANUAL, SAFE, UNSAFE } from "../support/scripts.ts";

const FILES = { "b.sh": SAFE, "lib/a.sh": UNSAFE, "odd: name.sh": MANUAL };
const GATE = ["check", "--baseline", "known.txt", "--fail-on", "manual", "--format", "concise"];

function recorded(files = FILES) {
  const box = Sandbox.inGit(files);
  expect(box.run("check", "--write-baseline", "known.txt").status).toBe(0);
  return box;
}

test("a baseline is a header and sorted entries", () => {
  expect(recorded().read("known.txt")).toBe(
    [
      "# shellshift baseline, version 1",
      `b.sh: eval-assign: ${EVAL}`,
      "lib/a.sh: array-capture: items=($(some-tool list))",
      "odd\\x3a name.sh: ls-loop: for file in $(ls -t); do",
      "",
    ].join("\n"),
  );
});

test("an entry survives moved lines, indentation, a changed loop body and other line ends", () => {
  const box = recorded();
  box.write({
    "b.sh": bash("echo new", "assign() {", `\t\t${EVAL}`, "}").replaceAll("\n", "\r\n"),
    "odd: name.sh": MANUAL.replace("cat", "wc"),
    "known.txt": `\ufeff${box.read("known.txt").replaceAll("\n", "\r\n")}`,
  });
  expect(box.run(...GATE)).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringContaining("3 known findings, and has 0 stale"),
  });
});

test("a second copy of a known line is new, and --since knows which", () => {
  const box = recorded();
  box.write({ "b.sh": SAFE.replace("\n", () => `\nother() {\n\t${EVAL}\n}\n`) });
  expect(box.run(...GATE)).toMatchObject({ status: 1, stdout: expect.stringMatching(/^b\.sh:6:.*\n$/) });
  expect(box.run(...GATE, "--since", "HEAD")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^b\.sh:3:.*\n$/),
  });
});

test("a new eval of a line fails the gate", () => {
  const box = recorded();
  box.write({ "c.sh": bash('while read -r line; do eval "$line"; done') });
  expect(box.run(...GATE)).toMatchObject({ status: 1, stdout: expect.stringMatching(/^c\.sh:2:.*\n$/) });
});

test("only the entries of what was checked are stale, or are written anew", () => {
  const box = recorded();
  box.git("rm", "-q", "b.sh");
  box.write({ "lib/a.sh": bash() });
  expect(box.run(...GATE).stderr).toContain("2 stale entries");
  expect(box.run(...GATE, "lib").stderr).toContain("1 stale entry");
  expect(box.run(...GATE, "-t", "ls-loop").stderr).toContain("0 stale entries");
  box.run("check", "--write-baseline", "known.txt", "lib");
  expect(box.read("known.txt").match(/^\w+/gm)).toEqual(["b", "odd"]);
});

test("the config file names a baseline from its own folder, for check alone", () => {
  const box = recorded();
  box.write({ ".shellshift.json": '{ "baseline": "known.txt" }' });
  expect(box.runWith({ cwd: "lib" }, "check", "..").status).toBe(0);
  expect(box.run("check", "--no-baseline").status).toBe(1);
  expect(box.run("diff").stdout).toContain("printf");
});

test("outside git, entries do not depend on which paths are given", () => {
  const box = new Sandbox(FILES);
  box.run("check", "--write-baseline", "known.txt", "lib");
  expect([box.run(...GATE, "lib/a.sh").status, box.run(...GATE, "b.sh").status]).toEqual([0, 1]);
});

test("SARIF fingerprints survive a move, and tell copies apart", () => {
  const box = recorded();
  const fingerprints = (...args) =>
    JSON.parse(box.run("check", "--format", "sarif", "b.sh", ...args).stdout).runs[0].results.map(
      ({ partialFingerprints }) => partialFingerprints["shellshift/v1"],
    );
  const [first] = fingerprints();
  box.write({ "b.sh": bash("", "assign() {", EVAL, "}", "other() {", `    ${EVAL}`, "}") });
  expect(fingerprints()).toEqual([first, first.replace(/1$/, "2")]);
  expect(fingerprints("--baseline", "known.txt")).toEqual([first.replace(/1$/, "2")]);
});

test.each([
  [undefined, "no such file"],
  ["b.sh\n", "it is not a baseline"],
  ["# shellshift baseline, version 2\n", "it has version 2"],
  ["# shellshift baseline, version 1\n<<<<<<< HEAD\n", "line 2 is not an entry"],
])("the baseline %j is refused", (text, cause) => {
  const box = new Sandbox({ ...FILES, ...(text && { "known.txt": text }) });
  expect(box.run(...GATE)).toMatchObject({ status: 2, stderr: expect.stringContaining(`known.txt: ${cause}`) });
});

test("--write-baseline mends a merge conflict, and overwrites no other kind of file", () => {
  const box = recorded();
  const clean = box.read("known.txt");
  box.write({ "known.txt": `${clean}<<<<<<< HEAD\n=======\n>>>>>>> 1234567 (net: fix: a thing)\n` });
  box.run("check", "--write-baseline", "known.txt");
  expect(box.read("known.txt")).toBe(clean);
  expect(box.run("check", "--write-baseline", "b.sh").status).toBe(2);
  expect(box.read("b.sh")).toBe(SAFE);
  expect(box.run("check", "--write-baseline", "known.txt", "--since", "HEAD").status).toBe(2);
});

test("a run on standard input leaves the entries of files alone", () => {
  const script = '#!/bin/bash\neval "$1=\\$2"\n';
  const box = Sandbox.inGit({ "a.sh": script });
  box.run("check", "--write-baseline", "known.txt");
  box.exec(process.execPath, [BIN, "check", "-", "--write-baseline", "known.txt"], { input: script });
  expect(box.run(...GATE).status).toBe(0);
  expect(box.read("known.txt")).toContain("stdin");
});
