import { expect, test } from "vitest";
import { keepPassing } from "../../src/util/bisect.ts";
import { bash } from "../support/scripts.ts";
import { plan, rename } from "../support/toy-plan.ts";

const FILES = { "a.sh": bash("aa", "aa bad", "aa") };
const faulty = (fault) => rename("aa", "A", (fix, site) => site.words.length > 1 && fault(fix, site));
const writing = (text) => (fix) => (fix.result.edits[0].text = text);

test.each([
  ["throws", () => JSON.parse("{"), "internal-error"],
  ["names an unknown reason", (fix, site) => fix.hazard("?", site), "internal-error"],
  ["overlaps itself", (fix, site) => fix.replace(site, "B"), "internal-error"],
  ["changes nothing", writing("aa"), "internal-error"],
  ["leaves a quote open", writing("'"), "broken-rewrite"],
  ["writes an empty branch", writing("if true; then fi; :"), "broken-rewrite"],
])("a transform that %s costs one finding", async (_name, fault, reason) => {
  const { texts, reasons, warnings } = await plan(FILES, [faulty(fault)]);
  expect(texts["a.sh"]).toBe(bash("A", "aa bad", "A"));
  expect(reasons).toEqual(["safe", reason, "safe"]);
  expect(warnings).toMatchObject([{ at: { path: "a.sh", line: 3 }, message: expect.stringContaining("aa-rename") }]);
});

test("a rewrite that only Bash rejects costs one finding", async () => {
  const checkSyntax = (texts) => texts.map((text) => (text.includes("wrong") ? "line 3: no" : undefined));
  expect((await plan(FILES, [faulty(writing("wrong"))], { checkSyntax })).reasons).toEqual([
    "safe",
    "broken-rewrite",
    "safe",
  ]);
});

test("a transform that cannot list its sites leaves the others to run", async () => {
  const failing = { ...rename("aa", "B"), sites: () => JSON.parse("{") };
  const { changes, warnings } = await plan(FILES, [failing, rename("aa", "A")]);
  expect([changes.length, warnings.length]).toEqual([1, 1]);
});

test("a script that Bash rejects is skipped with Bash's cause", async () => {
  const { skipped, changes } = await plan({ "a.sh": bash("aa", "fi") }, [rename("aa", "A")]);
  expect(skipped).toEqual([{ path: "a.sh", reason: expect.stringMatching(/Bash rejects it: line 3: .*fi/) }]);
  expect(changes).toEqual([]);
});

test("without Bash, what could be read is still rewritten", async () => {
  const { texts, warnings } = await plan({ "a.sh": bash("aa", "echo '") }, [rename("aa", "A")], {
    checkSyntax: () => undefined,
  });
  expect(texts["a.sh"]).toBe(bash("A", "echo '"));
  expect(warnings).toHaveLength(1);
});

test("bisecting finds any one of 500 in at most 11 tries, and tries the result last", async () => {
  const items = Array.from({ length: 500 }, (_, index) => index);
  for (const bad of items) {
    const tries = [];
    const kept = await keepPassing(items, async (tried) => tries.push(tried) > 0 && !tried.includes(bad));
    expect(kept.length).toBe(499);
    expect(kept.includes(bad)).toBe(false);
    expect(tries.length).toBeLessThanOrEqual(11);
    expect(tries.at(-1)).toBe(kept);
  }
});

test("bisecting drops one of two that fail only together, and gives up if nothing passes", async () => {
  expect(await keepPassing([1, 2, 3, 4], async (tried) => !(tried.includes(1) && tried.includes(3)))).toEqual([
    1, 2, 4,
  ]);
  expect(await keepPassing([1, 2], async () => false)).toBeUndefined();
});
