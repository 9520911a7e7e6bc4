import { expect, test } from "vitest";
import { MAX_REWRITES_OF_ONE_PLACE } from "../../src/engine/worklist.ts";
import { textOf } from "../../src/syntax/script.ts";
import { bash } from "../support/scripts.ts";
import { plan, rename, withHazard } from "../support/toy-plan.ts";

test("a verdict follows from the hazards, and only --unsafe makes an unsafe rewrite", async () => {
  const transforms = [
    rename("aa", "A"),
    rename("bb", "B", withHazard("guess")),
    rename("cc", "C", withHazard("blocked")),
  ];
  const files = { "a.sh": bash("aa; bb; cc") };
  const careful = await plan(files, transforms);
  expect(careful.findings.map(({ verdict }) => verdict)).toEqual(["safe", "unsafe", "manual"]);
  expect(careful.texts["a.sh"]).toBe(bash("A; bb; cc"));
  expect((await plan(files, transforms, { unsafe: true })).texts["a.sh"]).toBe(bash("A; B; cc"));
});

test("positions are those on disk, after other rewrites have moved the site", async () => {
  const { findings } = await plan({ "a.sh": bash("aa", "echo 😀; aa; bb") }, [
    rename("aa", "one\ntwo"),
    rename("bb", "B"),
  ]);
  expect(findings.map(({ at }) => [at.line, at.column])).toEqual([
    [2, 1],
    [3, 9],
    [3, 13],
  ]);
});

test("a finding that overlaps another waits, and is checked again on the result", async () => {
  const wrap = rename("aa", "", (fix, site) => {
    fix.result.edits = [];
    fix.replace(site, `A${textOf(site).slice(2)}`);
  });
  const { texts, findings, steps } = await plan({ "a.sh": bash("aa $(aa $(aa))") }, [wrap]);
  expect(texts["a.sh"]).toBe(bash("A $(A $(A))"));
  expect(findings.map(({ applied }) => applied)).toEqual([true, true, true]);
  expect(new Set(findings.map(({ id }) => id)).size).toBe(3);
  expect(steps).toHaveLength(1);
});

test("a shared edit is made once, and other insertions at its offset keep their order", async () => {
  const files = { "a.sh": bash("aa 1", "aa 2") };
  const insert = (text, shared) => (fix, site) => (fix.insert(site, 12, text(site)).shared = shared);
  const once = await plan(files, [
    rename(
      "aa",
      "A",
      insert(() => "setup\n", true),
    ),
  ]);
  expect(once.texts["a.sh"]).toBe(bash("setup", "A 1", "A 2"));
  const each = await plan(files, [
    rename(
      "aa",
      "A",
      insert((site) => `at ${site.start}\n`, false),
    ),
  ]);
  expect(each.texts["a.sh"]).toBe(bash("at 12", "at 17", "A 1", "A 2"));
});

test("an edit that a later transform frees joins its own transform's patch", async () => {
  const waiting = rename("aa", "A", (fix, site) =>
    fix.hazard("blocked", site.words.length > 1 && fix.model.isMentionedAnywhere("bb") && site),
  );
  const { steps, reasons } = await plan({ "a.sh": bash("aa", "bb", "aa late"), "b.sh": bash("bb") }, [
    waiting,
    rename("bb", "longer"),
  ]);
  expect(reasons).toEqual(["safe", "safe", "safe", "safe"]);
  expect(steps.map(({ changes }) => changes[0].after.text)).toEqual([
    bash("A", "bb", "A late"),
    bash("A", "longer", "A late"),
  ]);
});

test("an edit of what another transform wrote gets a patch of its own", async () => {
  const { steps, texts } = await plan({ "a.sh": bash("aa", "bb") }, [rename("aa", "A"), rename("bb", "aa")]);
  expect(steps.map(({ transform }) => transform.id)).toEqual(["aa-rename", "bb-rename", "aa-rename"]);
  expect(texts["a.sh"]).toBe(bash("A", "A"));
});

test("transforms that undo each other are stopped", async () => {
  const { warnings, reasons, changes } = await plan({ "a.sh": bash("aa") }, [rename("aa", "bb"), rename("bb", "aa")]);
  expect([reasons, changes]).toEqual([["does-not-settle"], []]);
  expect(warnings[0].message).toContain("did not settle");
});

test.each([
  [MAX_REWRITES_OF_ONE_PLACE, 0],
  [MAX_REWRITES_OF_ONE_PLACE + 1, 1],
])("rewriting one place %d times gives %d warnings", async (times, count) => {
  const countdown = rename("aa", "aa", (fix, site) => {
    const left = Number(textOf(site.words[1])) - 1;
    fix.result.edits = [];
    fix.replace(site, left > 0 ? `aa ${left}` : "A");
  });
  const { texts, warnings } = await plan({ "a.sh": bash(`aa ${times}`) }, [countdown]);
  expect([texts["a.sh"], warnings.length]).toEqual([bash(count ? `aa ${times}` : "A"), count]);
});

test("the chooser is asked once about each rewrite, and ids do not depend on its answers", async () => {
  const files = { "a.sh": bash("aa", "bb", "aa") };
  const transforms = [rename("aa", "longer"), rename("bb", "B")];
  const asked = [];
  const { texts } = await plan(files, transforms, { choose: ({ id }) => asked.push(id) > 1 });
  expect(texts["a.sh"]).toBe(bash("aa", "B", "longer"));
  expect(asked.sort()).toEqual((await plan(files, transforms)).findings.map(({ id }) => id).sort());
});

test("a data file is edited only if a script sources it", async () => {
  const files = { "a.sh": bash(". ./used.conf"), "used.conf": "aa\n", "other.conf": "aa\n" };
  expect((await plan(files, [rename("aa", "A")])).changes.map(({ path }) => path)).toEqual(["used.conf"]);
});

test("20,000 sites on one line are all rewritten", async () => {
  const { texts } = await plan({ "a.sh": bash("aa; ".repeat(20_000)) }, [rename("aa", "A")]);
  expect(texts["a.sh"] === bash("A; ".repeat(20_000))).toBe(true);
});

test("rewrites of one pass get different names, and one that is not made takes none", async () => {
  const naming = rename("aa", "A", (fix, site) => {
    fix.hazard("guess", textOf(site).includes("unsafe") && site);
    fix.insert(site, site.end, ` ${fix.freshName(["name"], { owner: String(site.start) })}`);
  });
  const { texts } = await plan({ "a.sh": bash("aa unsafe", "aa", "aa") }, [naming]);
  expect(texts["a.sh"]).toBe(bash("aa unsafe", "A name", "A name_2"));
});
