/** Checks the promise of a safe rewrite on one generated repository. */
import { expect } from "vitest";
import { transforms } from "../../transforms/index.ts";
import { BASH, needsNewerBash, runInBash, runnableTarget, versionUnderTest } from "../../src/testing/real-bash.ts";
import { plan } from "../support/toy-plan.ts";

/** What a script finds when it starts. No name or argument has a blank, as keeping those whole is a wanted change. */
const SURROUNDINGS = {
  "start.bash": `show() { builtin printf '%s:' "$#"; builtin printf '[%s]' "$@"; builtin echo; }
cd ../data
`,
  "../data/a.txt": "pear\napple\n\nfig\n",
  "../data/b.txt": "one two\nthree",
  "../data/c.log": "",
  "../data/docs/x.md": "x\n",
  "../data/docs/y.txt": "y\n",
  "../data/docs/.hidden": "",
  "../data/docs/deep/z.md": "z\n",
  "../data/bare/.keep": "",
  // A script that another one starts runs in the Bash under test too.
  ...(process.env.BASH_UNDER_TEST && { "../bin/bash": `#!/bin/sh\nexec '${BASH}' "$@"\n` }),
};

const run = (files) =>
  runInBash({ ...files, ...SURROUNDINGS }, { env: "BASH_ENV=../src/start.bash", args: "one docs" });

const listing = (files) =>
  Object.entries(files)
    .map(([path, text]) => `---- ${path}\n${text}`)
    .join("");

/** Throws if the rewrite is wrong. Tells whether the transform made one. */
export async function compare({ id, files, target, withAll }): Promise<boolean> {
  const transform = transforms.find((each) => each.id === id);
  const migrate = (texts) =>
    plan(texts, withAll ? transforms : [transform], {
      target: () => (process.env.BASH_UNDER_TEST ? versionUnderTest() : runnableTarget(target)),
      // eval-record has no safe rewrite, and its generated data is what it assumes.
      accept: ["assumes-records"],
    });
  const { texts, changes, findings, warnings } = await migrate(files);
  // A rewrite that does not parse is dropped with a warning.
  expect(warnings).toEqual([]);
  if (changes.length === 0) return false;

  const story = ["", listing(files), "became", listing(texts)].join("\n");
  const [before, after] = await Promise.all([run(files), run(texts)]);
  if (needsNewerBash(before)) return false;
  expect({ stdout: after.stdout, status: after.status }, story).toEqual({
    stdout: before.stdout,
    status: before.status,
  });
  if (before.stderr === "") expect(after.stderr, story).toBe("");
  expect((await migrate(texts)).texts, `${story}\nand changed again`).toEqual(texts);
  return findings.some((finding) => finding.transform === transform && finding.applied);
}
