import { describe, expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { bash, EVAL, LS_LOOP, MANUAL, manySites, SAFE, SHARED, UNSAFE } from "../support/scripts.ts";

const places = (box, ...args) => box.json(...args).findings.map(({ path, line }) => `${path}:${line}`);
const TWO_REASONS = bash(":", "# shellcheck disable=SC2207", "items=($(some-tool list))", 'echo "${items[@]}"');

describe("--accept", () => {
  const files = { "one.sh": UNSAFE, "two.sh": TWO_REASONS, "again.sh": UNSAFE };
  const made = (box, ...args) => box.json(...args).findings.flatMap(({ path, wouldApply }) => (wouldApply ? path : []));

  test("makes a rewrite only if all its reasons are listed", () => {
    const box = Sandbox.inGit(files);
    expect(made(box, "--accept", "shellcheck-directive")).toEqual([]);
    expect(made(box, "--accept", "shellcheck-directive,unknown-output")).toHaveLength(3);
    box.run("apply", "--accept", "unknown-output");
    expect(box.git("diff", "--name-only")).toBe("again.sh\none.sh\n");
  });

  test("has a config key, which the flag or --no-unsafe replaces", () => {
    const box = Sandbox.inGit({ ...files, ".shellshift.json": '{ "accept": ["unknown-output"] }' });
    expect(made(box)).toEqual(["again.sh", "one.sh"]);
    expect(made(box, "--no-unsafe")).toEqual([]);
    expect(made(box, "--accept", "shellcheck-directive")).toEqual([]);
  });

  test("is suggested by the summary, with what each list would take", () => {
    expect(Sandbox.inGit(files).run("diff").stderr).toMatch(
      / 2 {2}--accept unknown-output\n +3 {2}--accept shellcheck-directive,unknown-output\n/,
    );
  });

  test.each([
    ["unknown-outptu", 'unknown reason "unknown-outptu". Did you mean unknown-output?'],
    ["posix-sh", '"posix-sh" is a manual reason'],
    ["constructor", 'unknown reason "constructor"'],
  ])("refuses %s", (reason, message) => {
    const { status, stderr } = new Sandbox(files).run("diff", "--accept", reason);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

describe("PATH:LINE", () => {
  test("chooses the findings on those lines, and all those of a plain path", () => {
    const box = Sandbox.inGit({ "a.sh": manySites(5), "b.sh": SAFE, "c.sh": SAFE });
    expect(places(box, "a.sh:2", "a.sh:5-99", "b.sh")).toEqual(["a.sh:2", "a.sh:5", "a.sh:6", "b.sh:3"]);
    box.run("apply", "a.sh:3");
    expect(box.git("diff", "--numstat")).toBe("1\t1\ta.sh\n");
  });

  test("makes the rewrite whole, from its definition or from a use", () => {
    const files = { "a.sh": bash('cmd="echo hello"', ":", "$cmd one", `f() { ${EVAL}; }`) };
    for (const line of [2, 4]) {
      const box = new Sandbox(files);
      box.run("apply", `a.sh:${line}`);
      expect(box.read("a.sh")).toBe(bash("cmd=(echo hello)", ":", '"${cmd[@]}" one', `f() { ${EVAL}; }`));
    }
  });

  test("reaches another file only if that is given too", () => {
    const box = Sandbox.inGit(SHARED);
    expect(box.json("lib/l.sh:2").findings[0].reason).toBe("file-not-editable");
    box.run("apply", "lib/l.sh:2", "app/m.sh:1");
    expect(box.read("app/m.sh")).toContain('"${cmd[@]}" app');
  });

  test("does not choose a loop by its body", () => {
    expect(places(new Sandbox({ "a.sh": LS_LOOP }), "a.sh:3")).toEqual([]);
  });

  test("yields to a file that has that very name", () => {
    expect(places(new Sandbox({ "a.sh": SAFE, "a.sh:1": SAFE }), "a.sh:1")).toEqual(["a.sh:1:3"]);
  });

  test.each(["a.sh:0", "a.sh:3-2", "a.sh:x", "a.sh:2-", "a.sh:3:1", "a.sh:99", "lib:3", "b.sh:3"])(
    "refuses %s",
    (operand) => {
      const { status, stderr } = new Sandbox({ "a.sh": SAFE, "lib/a.sh": SAFE }).run("check", operand);
      expect([status, stderr]).toEqual([2, expect.stringContaining(operand)]);
    },
  );
});

describe("--since", () => {
  const added = `extra() { ${EVAL}; }\n`;

  test("chooses committed, uncommitted and untracked changes since the merge base", () => {
    const box = Sandbox.inGit({ "a.sh": manySites(2), "b.sh": manySites(2), "old.sh": manySites(9) });
    box.git("branch", "trunk");
    box.git("switch", "-qc", "topic");
    box.write({ "a.sh": manySites(2) + added });
    box.git("mv", "old.sh", "renamed.sh");
    box.git("commit", "-qam", "Topic");
    box.git("switch", "-q", "trunk");
    box.write({ "b.sh": bash() });
    box.git("commit", "-qam", "Trunk");
    box.git("switch", "-q", "topic");
    box.write({ "b.sh": manySites(2).replace("\n", `\n${added}`), "new.sh": SAFE });
    expect(places(box, "--since", "trunk")).toEqual(["a.sh:4", "b.sh:2", "new.sh:3"]);
    expect(places(box, "--since", "trunk", "a.sh:2-3", "b.sh")).toEqual(["b.sh:2"]);
    box.run("apply", "--since", "trunk");
    expect(box.read("a.sh").match(/eval|printf/g)).toEqual(["eval", "eval", "printf"]);
  });

  test("compares standard input with the file that it stands for", () => {
    const box = Sandbox.inGit({ "a.sh": manySites(1) });
    const args = ["apply", "--since", "HEAD", "--stdin-filename", "a.sh"];
    expect(box.runWith({ input: manySites(2) }, ...args).stdout.match(/eval|printf/g)).toEqual(["eval", "printf"]);
  });

  test("names a revision that it cannot use", () => {
    const box = Sandbox.inGit({ "a.sh": SAFE });
    box.git("branch", "unrelated", box.git("commit-tree", "-m", "Apart", "HEAD^{tree}").trim());
    for (const [where, revision] of [
      [box, "nowhere"],
      [box, "unrelated"],
      [new Sandbox({ "a.sh": SAFE }), "HEAD"],
    ]) {
      const { status, stderr } = where.run("check", "--since", revision);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`--since ${revision}`)]);
    }
  });
});

describe("check", () => {
  const files = { "safe.sh": SAFE, "unsafe.sh": UNSAFE, "again.sh": UNSAFE, "manual.sh": MANUAL };

  test.each([
    ["safe", [1, 0, 0]],
    ["unsafe", [1, 1, 0]],
    ["manual", [1, 1, 1]],
  ])("--fail-on %s", (verdict, statuses) => {
    const box = new Sandbox(files);
    expect(
      ["safe", "unsafe", "manual"].map((name) => box.run("check", "--fail-on", verdict, `${name}.sh`).status),
    ).toEqual(statuses);
  });

  test("lists a site that is otherwise only counted, if it fails the check", () => {
    const box = new Sandbox({ "a.sh": SAFE.replace("bash", "sh") });
    expect(box.run("check").stdout).toBe("");
    expect(box.run("check", "--fail-on", "manual").stdout).toContain("a.sh:3:3");
    expect(box.run("check", "--fail-on", "manual", "--format", "github").stdout).toMatch(/^::error /);
  });

  test("--statistics counts by transform and reason", () => {
    const box = new Sandbox(files);
    expect(box.run("check", "--statistics").stdout).toMatch(
      /^count.*\n +2 +array-capture +unsafe +unknown-output\n.*\n.*\n$/,
    );
    expect(box.json("--statistics").statistics).toContainEqual({
      count: 1,
      transform: "eval-assign",
      verdict: "safe",
      reasons: [],
      wordy: false,
    });
    expect(box.run("check", "--statistics", "--format", "sarif").status).toBe(2);
  });

  test("--format concise prints a line for each finding", () => {
    const lines = new Sandbox(files).run("check", "--format", "concise").stdout.trimEnd().split("\n");
    expect(lines).toHaveLength(4);
    expect(lines[0]).toMatch(/^again\.sh:2:1: unsafe: .* \[array-capture, unknown-output\]$/);
  });
});

test("explain takes a reason", () => {
  const box = new Sandbox();
  expect(box.run("explain", "unknown-output").stdout).toMatch(
    /^unknown-output \(unsafe\), from array-capture[^]*What to do: [^]*--accept/,
  );
  expect(box.run("explain", "bash-too-old").stdout).toContain("from any transform");
  expect(box.run("explain", "bash-to-old").stderr).toContain("Did you mean bash-too-old?");
});

describe("a # shellshift disable", () => {
  const warned = (files, ...args) =>
    Sandbox.inGit(files)
      .run("check", ...args)
      .stderr.match(/\S+(?=: this .* silences nothing)/g);

  test.each([
    [["# shellshift disable", "echo hi"], ["a.sh:2"]],
    [[`${EVAL} # shellshift disable=ls-loop`], ["a.sh:2"]],
    [["echo hi", "# shellshift disable-file"], ["a.sh:3"]],
    [[`${EVAL} # shellshift disable`], null],
    [["echo `date` # shellshift disable"], null],
  ])("in %j gets the warnings %j", (lines, expected) => {
    expect(warned({ "a.sh": bash(...lines) })).toEqual(expected);
  });

  test("is in use if it stops a rewrite that starts in another file, given or not", () => {
    const files = { ...SHARED, "app/m.sh": SHARED["app/m.sh"].replace("app\n", "app # shellshift disable\n") };
    expect([warned(files), warned(files, "app")]).toEqual([null, null]);
  });
});
