import { existsSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { checkFor, checkWithBash } from "../../src/workspace/bash-check.ts";
import { Sandbox } from "../support/sandbox.ts";

test("each text of a batch gets its own answer", () => {
  const texts = ["echo @(a|b)", "cat <<E\nno end", "if true; then fi", "true", "[[ a b ]]"];
  expect(checkWithBash(texts).map(Boolean)).toEqual([false, false, true, false, true]);
});

test("nothing is run", () => {
  const marker = new Sandbox().path("ran");
  checkWithBash([`set +n; touch ${marker}; echo $(touch ${marker})`]);
  expect(existsSync(marker)).toBe(false);
});

test("without Bash there is no answer", ({ onTestFinished }) => {
  vi.stubEnv("PATH", new Sandbox().root);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(checkFor(() => "3.2")(["fi"])).toBeUndefined();
});

test("a Bash that is older than the target is not asked", () => {
  expect(checkFor(() => "9.0")(["true"])).toBeUndefined();
  expect(checkFor(() => "3.2")(["fi"])).toEqual([expect.any(String)]);
});
