import { expect, onTestFinished, test, vi } from "vitest";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { bash, manySites, SAFE, UNSAFE } from "../support/scripts.ts";

/** Runs shellshift in a real terminal, on a tmux server of the test's own. */
function inTerminal(box, args, env = "") {
  const tmux = (...words) => box.exec("tmux", ["-S", box.path("../tmux"), ...words]).stdout;
  const script = `trap : INT; ${env} "$0" "$1" ${args}; echo "status $?"; read`;
  tmux("new-session", "-d", "-x", "160", "-y", "200", "bash", "-c", script, process.execPath, BIN);
  onTestFinished(() => void tmux("kill-server"));
  const until = (seen) =>
    vi.waitUntil(() => {
      const screen = tmux("capture-pane", "-p", "-e");
      return seen(screen) && screen;
    }, 60_000);
  let asked = 0;
  return {
    until,
    async answer(...keys) {
      asked++;
      const screen = await until((text) => text.split("q,?]").length > asked);
      tmux("send-keys", ...keys);
      return screen;
    },
    end: (status) => until((screen) => screen.includes(`status ${status}`)),
  };
}

const rewritten = (box) =>
  box
    .read("a.sh")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.includes("printf"));

test.each([
  ["yn?a", [true, false, true, true]],
  ["yd", [true, false, false, false]],
  ["nyq", [false, true, false, false]],
  ["ynbbnyq", [false, true, false, false]],
])("apply -i with the answers %s", async (answers, expected) => {
  const box = Sandbox.inGit({ "a.sh": manySites(4) });
  const terminal = inTerminal(box, "apply -i");
  for (const answer of answers) await terminal.answer(answer, "Enter");
  await terminal.end(0);
  expect(rewritten(box)).toEqual(expected);
});

test("apply -i offers an unsafe rewrite with its assumption", async () => {
  const box = Sandbox.inGit({ "a.sh": UNSAFE });
  const { reason } = box.json().findings[0];
  const terminal = inTerminal(box, "apply -i");
  expect(await terminal.answer("y", "Enter")).toMatch(new RegExp(`${reason}: [^]*mapfile`));
  await terminal.end(0);
  expect(box.read("a.sh")).toContain("mapfile");
});

test("apply -i counts its questions, and asks one again after b", () => {
  const box = Sandbox.inGit({ "a.sh": manySites(3) });
  const { stdout } = box.runWith({ input: "y\nb\nn\ny\ny\n" }, "apply", "-i");
  expect(stdout.match(/\d of \d/g)).toEqual(["1 of 3", "2 of 3", "1 of 3", "2 of 3", "3 of 3"]);
  expect(rewritten(box)).toEqual([false, true, true]);
});

test("the answer r takes the rewrites of any transform that have no other reason", () => {
  const silenced = (code, line) => `:\n# shellcheck disable=${code}\n${line}`;
  const loop = silenced("SC2045", 'for file in $(ls *.txt); do cat "$file"; done');
  const capture = silenced("SC2207", "found=($(find . -name x))");
  const box = Sandbox.inGit({ "a.sh": bash(loop, capture, "items=($(tool))", 'echo "${items[@]}" "${found[@]}"') });
  const { stdout } = box.runWith({ input: "r\nn\n" }, "apply", "-i");
  expect(stdout.match(/\d of \d/g)).toEqual(["1 of 3", "3 of 3"]);
  expect(box.read("a.sh").match(/\$\(\w+/g)).toEqual(["$(tool"]);
});

test("the answer a takes only the rewrites with the same verdict and reasons", () => {
  const capture = (command) => `items=($(${command}))\n`;
  const silenced = `:\n# shellcheck disable=SC2207\n${capture("tool")}`;
  const text = bash() + ["seq 3", "tool", "seq 4", "tool"].map(capture).join("") + silenced;
  const box = Sandbox.inGit({ "a.sh": text });
  const { stdout } = box.runWith({ input: "a\na\nn\n" }, "apply", "-i");
  expect(stdout.match(/Make this \w+/g)).toEqual(["Make this safe", "Make this unsafe", "Make this unsafe"]);
  expect(box.read("a.sh").match(/^mapfile|^items/gm)).toEqual([...Array(4).fill("mapfile"), "items"]);
});

test("Ctrl-C in apply -i writes nothing", async () => {
  const box = Sandbox.inGit({ "a.sh": manySites(2) });
  const terminal = inTerminal(box, "apply -i");
  await terminal.answer("y", "Enter");
  await terminal.answer("C-c");
  expect(await terminal.end(130)).toContain("Every file is as it was");
  expect(box.git("status", "--porcelain")).toBe("");
});

test.each([
  ["", true],
  ["NO_COLOR=1", false],
])("with %j, colour is %s, and a script's escapes are spelled out", async (env, coloured) => {
  const screen = await inTerminal(new Sandbox({ "a.sh": `${SAFE}# \x1b[31m\n` }), "diff", env).end(0);
  expect([screen.includes("\x1b["), screen.includes("# \\x1b[31m")]).toEqual([coloured, true]);
});

test("a pipe gets no colour on a CI server", () => {
  const { stdout, stderr } = new Sandbox({ "a.sh": SAFE }).runWith({ env: { CI: "true" } }, "check");
  expect(stdout).toContain("a.sh:3:3: safe");
  expect(stdout + stderr).not.toContain("\x1b");
});

test("the next step does not repeat a long list of paths", () => {
  const files = Object.fromEntries(Array.from({ length: 21 }, (_, index) => [`${index}.sh`, SAFE]));
  const { stdout, stderr } = new Sandbox(files).run("check", ...Object.keys(files));
  expect(stdout + stderr).toContain("To make them: shellshift apply <the same 21 paths>\n");
});

test("a long run shows its progress, and erases it", async () => {
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`${index}.sh`, manySites(200)]));
  const terminal = inTerminal(new Sandbox(files), "diff >/dev/null");
  await terminal.until((screen) => /: \d+ of 100 files/.test(screen));
  expect(await terminal.end(0)).not.toContain("of 100 files");
});
