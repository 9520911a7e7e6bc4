/** Checks a fixture: its findings, its new text, and that real Bash does the same before and after. */
import assert from "node:assert/strict";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type { BashVersion } from "../analysis/bash-version/features.ts";
import type { TransformDefinition } from "../api/types.ts";
import { migrate, type MigrateResult } from "../library/migrate.ts";
import { type Fixture, readFixtureFiles, saveFixtureFile } from "./fixture-format.ts";
import { isOldBash, needsNewerBash, runInBash, runnableTarget } from "./real-bash.ts";

export interface FixtureOptions {
  /** Ids or definitions. They run unless a fixture's `transforms:` line names others. */
  transforms: readonly (string | { id: string })[];
  /** Writes each fixture's `after` sections. It is on if `UPDATE_FIXTURES` is set. */
  update?: boolean;
}

export interface FixtureTest {
  title: string;
  /** Rejects if the fixture fails. Gives `"skipped"` if the Bash under test is too old to run it. */
  run: () => Promise<"passed" | "skipped">;
}

type Migrator = (files: Record<string, string>, bash: BashVersion) => Promise<MigrateResult>;

const changedIn = ({ files }: MigrateResult, before: Fixture["before"]): Record<string, string> =>
  Object.fromEntries(Object.entries(files).filter(([path, text]) => text !== before[path]));

async function checkBehaviour(
  { fields, before }: Fixture,
  rewrite: Migrator,
  target: BashVersion,
  result: MigrateResult,
): ReturnType<FixtureTest["run"]> {
  const old = await runInBash(before, fields);
  const repairs = fields.prints !== undefined;
  if (needsNewerBash(old) || (isOldBash() && old.stdout === "" && !repairs)) return "skipped";
  if (!repairs || !result.patch) assert.notEqual(old.stdout, "", `the script must print something\n${old.stderr}`);
  // An older Bash runs what is written for it, which may be less.
  const runnable = runnableTarget(target);
  const { files, patch } = runnable === target ? result : await rewrite(before, runnable);
  if (!patch) return "passed";
  const now = await runInBash(files, fields);
  if (fields.prints === undefined) {
    assert.deepEqual({ stdout: now.stdout, status: now.status }, { stdout: old.stdout, status: old.status });
  } else {
    assert.equal(now.stdout, JSON.parse(fields.prints));
    assert.notEqual(old.stdout, now.stdout, "with a prints: line, the rewrite must repair something");
  }
  if (old.stderr === "") assert.equal(now.stderr, "");
  assert.equal((await rewrite(files, runnable)).patch, "");
  return "passed";
}

/** One test for each fixture in a file, or in the `.txt` files under a folder. Any test runner can run them. */
export function fixtureTests(location: string | URL, options: FixtureOptions): FixtureTest[] {
  const { update = process.env.UPDATE_FIXTURES !== undefined } = options;
  const transforms = options.transforms as readonly (string | TransformDefinition)[];
  const plugins = transforms.filter((each) => typeof each !== "string");
  const tests = readFixtureFiles(location instanceof URL ? fileURLToPath(location) : location).flatMap((file) =>
    file.fixtures.map((fixture): FixtureTest => {
      const { title, fields, before } = fixture;
      const chosen = fields.transforms?.split(/,\s*/) ?? transforms;
      const rewrite: Migrator = (files, bash) =>
        migrate({ files, bash, transforms: chosen, plugins, unsafe: true, thorough: true });
      const run: FixtureTest["run"] = async () => {
        const target = (fields.bash ?? "4.4") as BashVersion;
        const result = await rewrite(before, target);
        if (update) {
          fixture.after = changedIn(result, before);
          saveFixtureFile(file);
        }
        assert.deepEqual([...result.warnings, ...result.skipped], []);
        const labels = result.findings.map(({ reason = "safe", wordy }) => (wordy ? `${reason} (wordy)` : reason));
        assert.equal(labels.join(", ") || "none", fields.findings);
        assert.deepEqual(changedIn(result, before), fixture.after);
        return checkBehaviour(fixture, rewrite, target, result);
      };
      return { title: `${basename(file.location)}: ${title}`, run };
    }),
  );
  if (tests.length === 0) throw new Error(`${String(location)} holds no fixture. Each starts with a line "#### title"`);
  return tests;
}
