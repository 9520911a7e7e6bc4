/**
 * Runs generated scripts in real Bash before and after their safe rewrites. `GENERATED_COUNT` is the number of
 * scripts in all, and a quarter as many repositories reach into an idiom from outside. `GENERATED_SEED` picks them,
 * and `BASH_UNDER_TEST` names the Bash, which is then the target too.
 */
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { transforms } from "../../transforms/index.ts";
import { isOldBash } from "../../src/testing/real-bash.ts";
import { compare } from "./compare.ts";
import { OUTSIDERS, repositoriesFor, scriptsFor } from "./scripts.ts";

const isLong = process.env.GENERATED_COUNT !== undefined;
const count = Number(process.env.GENERATED_COUNT ?? 840);
const seed = Number(process.env.GENERATED_SEED ?? 1);

/** One test for each name. They share `runs`, and more than `floor` of each one's share must be rewritten. */
function testEach(names: string[], generate, { runs, floor }) {
  const tally = {};

  test.each(names)(
    "%s",
    async (name) => {
      const counts = (tally[name] = { ran: 0, rewritten: 0 });
      const keepsPromise = fc.asyncProperty(generate(name), async (repository) => {
        if (await compare(repository)) counts.rewritten++;
        counts.ran++;
      });
      await fc.assert(keepsPromise, { seed, numRuns: Math.ceil(runs / names.length), includeErrorInReport: true });
      // An old target rules out whole transforms.
      if (!isOldBash()) expect(counts.rewritten).toBeGreaterThan(counts.ran * floor);
    },
    isLong ? 0 : undefined,
  );

  afterAll(() => {
    if (!isLong) return;
    const total = (key) => Object.values(tally).reduce((sum, counts) => sum + counts[key], 0);
    const rows = Object.entries({ ...tally, all: { ran: total("ran"), rewritten: total("rewritten") } });
    for (const [name, { ran, rewritten }] of rows) process.stdout.write(`${name}: ${rewritten} of ${ran} rewritten\n`);
  });
}

describe("a transform rewrites most generated scripts, and keeps what they do", () => {
  const ids = transforms.map(({ id }) => id);
  testEach(ids, scriptsFor, { runs: count, floor: 1 / 2 });
});

// Such code rightly makes many sites unsafe, so fewer are rewritten.
describe("code that reaches into an idiom does what it did", () => {
  testEach(OUTSIDERS, repositoriesFor, { runs: count / 4, floor: 1 / 5 });
});
