import { expect, test } from "vitest";
import { inMonorepo } from "../support/monorepo.ts";
import { Sandbox } from "../support/sandbox.ts";
import { bash, LS_LOOP, MANUAL, manySites, UNSAFE } from "../support/scripts.ts";

/** Enough work in each product that the main thread cannot take them all before another has started. */
const PRODUCTS = Object.fromEntries(
  ["a", "b", "c", "d", "e", "f"].flatMap((name) => [
    [`${name}/many.sh`, manySites(400)],
    [`${name}/loop.sh`, LS_LOOP.replaceAll("\n", "\r\n")],
    [`${name}/left.sh`, MANUAL + UNSAFE],
    [`${name}/broken.sh`, bash("eval x", "fi")],
  ]),
);

const withThreads = (box, threads, ...args) => box.runWith({ env: { SHELLSHIFT_THREADS: threads } }, ...args);

test("a monorepo gives the same findings and commits on any number of threads", () => {
  const box = Sandbox.inGit(inMonorepo({ ...PRODUCTS, "build.sh": LS_LOOP }));
  const alone = withThreads(box, "1", "check", "--format", "json");
  expect(JSON.parse(alone.stdout).findings).toHaveLength(6 * 403 + 1);
  expect(withThreads(box, "3", "check", "--format", "json")).toEqual(alone);

  const commitsWith = (threads) => {
    expect(withThreads(box, threads, "apply", "--commit").status).toBe(0);
    const made = box.git("log", "--format=%T %B");
    box.git("reset", "-q", "--hard", "HEAD~2");
    return made;
  };
  expect(commitsWith("3")).toBe(commitsWith("1"));
}, 120_000);

test.each(["0", "two", "1.5"])("SHELLSHIFT_THREADS=%s is an error", (threads) => {
  const { status, stderr } = withThreads(new Sandbox({ "a.sh": LS_LOOP }), threads);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`SHELLSHIFT_THREADS must be a number`)]);
});
