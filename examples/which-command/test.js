import { test } from "node:test";
import { fixtureTests } from "shellshift/testing";
import transform from "./which-command.js";

for (const { title, run } of fixtureTests(new URL("fixtures.txt", import.meta.url), { transforms: [transform] }))
  test(title, run);
