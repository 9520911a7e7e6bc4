import * as fs from "node:fs";
import { expect, test } from "vitest";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { bash, SAFE, SAFE_AFTER } from "../support/scripts.ts";

const paths = ({ findings }) => findings.map(({ path }) => path);
const skips = ({ skipped }) => Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]));

test("in git, tracked and untracked scripts are found, and ignored ones only when named", () => {
  const box = Sandbox.inGit({ ".gitignore": "out/\n", "bin/tool": SAFE, "gone.sh": SAFE });
  box.write({ "new.sh": SAFE, "out/built.sh": SAFE });
  fs.rmSync(box.path("gone.sh"));
  expect(paths(box.json())).toEqual(["bin/tool", "new.sh"]);
  expect(paths(box.json("out"))).toEqual(["out/built.sh"]);
});

test("outside git, paths are relative to the one folder given, and else to the current one", () => {
  const box = new Sandbox({ "one/a.sh": SAFE, "two/b.sh": SAFE });
  expect(paths(box.json("one"))).toEqual(["a.sh"]);
  expect(paths(box.json("one", "two"))).toEqual(["one/a.sh", "two/b.sh"]);
  expect(paths(box.json("one/a.sh"))).toEqual(["one/a.sh"]);
});

test("generated and vendored files are skipped unless named", () => {
  const box = Sandbox.inGit({ configure: SAFE, "vendor/x/a.sh": SAFE, "vendor/x/b.sh": SAFE });
  expect(skips(box.json())).toEqual({ configure: "it is generated", "vendor/": "it is a vendored folder" });
  expect(paths(box.json("configure", "vendor"))).toEqual(["configure", "vendor/x/a.sh", "vendor/x/b.sh"]);
});

test.each([
  ["*.bash", ["lib/b.sh", "lib/old/c.sh"]],
  ["old", ["lib/a.bash", "lib/b.sh"]],
  ["./lib/*.sh", ["lib/a.bash", "lib/old/c.sh"]],
  ["lib/", []],
])("--exclude %s", (glob, left) => {
  expect(
    paths(new Sandbox({ "lib/a.bash": SAFE, "lib/b.sh": SAFE, "lib/old/c.sh": SAFE }).json("--exclude", glob)),
  ).toEqual(left);
});

test("links stay links, and loops and FIFOs do not stop the run", () => {
  const box = new Sandbox({ "real.sh": SAFE, "../far.sh": SAFE });
  const links = {
    "near.sh": "real.sh",
    "out.sh": "../far.sh",
    "loop.sh": "loop.sh",
    "dangling.sh": "nothing",
    self: ".",
  };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, box.path(name));
  box.exec("mkfifo", ["pipe.sh"]);
  expect(Object.keys(skips(box.json()))).toEqual(["dangling.sh", "loop.sh", "out.sh", "pipe.sh"]);
  expect(box.run("apply").status).toBe(0);
  expect([box.read("near.sh"), box.read("../far.sh")]).toEqual([SAFE_AFTER, SAFE]);
  box.run("apply", "out.sh");
  expect(box.read("../far.sh")).toBe(SAFE_AFTER);
  expect(["near.sh", "out.sh"].map((name) => fs.readlinkSync(box.path(name)))).toEqual(["real.sh", "../far.sh"]);
});

test("a hard link outside the tree keeps its text, with a warning", () => {
  const box = new Sandbox({ "a.sh": SAFE });
  fs.linkSync(box.path("a.sh"), box.path("../snapshot.sh"));
  expect(box.run("apply").stderr).toContain("a.sh had other hard links");
  expect([box.read("a.sh"), box.read("../snapshot.sh")]).toEqual([SAFE_AFTER, SAFE]);
});

test("a submodule is left to a run of its own", () => {
  const box = Sandbox.inGit({ "a.sh": SAFE });
  box.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", Sandbox.inGit({ "b.sh": SAFE }).root, "sub");
  expect([paths(box.json()), skips(box.json())]).toEqual([["a.sh"], { sub: expect.stringContaining("submodule") }]);
  expect(paths(box.json("sub"))).toEqual(["b.sh"]);
});

test("an unreadable script exits 2, and nothing is written", () => {
  const box = new Sandbox({ "a.sh": SAFE, "secret.sh": SAFE });
  fs.chmodSync(box.path("secret.sh"), 0);
  // Root reads anything unless it gives that right up.
  const [command, ...args] =
    process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : ["env"];
  const { status, stderr } = box.exec(command, [...args, process.execPath, BIN, "apply"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("cannot read secret.sh: permission denied")]);
  expect(box.read("a.sh")).toBe(SAFE);
});

test("a hook's run on a file with no finding lists no other file", () => {
  const box = Sandbox.inGit({ "a.sh": bash("echo hello"), "b.sh": SAFE });
  const env = { GIT_TRACE: box.path("../trace") };
  expect(box.runWith({ env }, "check", "a.sh").status).toBe(0);
  expect(fs.existsSync(env.GIT_TRACE)).toBe(false);
});
