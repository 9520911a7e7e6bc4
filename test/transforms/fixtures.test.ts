import { test } from "vitest";
import { fixtureTests } from "../../src/testing.ts";
import { fixtureFiles } from "../support/fixture-files.ts";

for (const { folder, location } of fixtureFiles) {
  for (const { title, run } of fixtureTests(location, { transforms: [folder] }))
    test(`${folder}/${title}`, async ({ skip }) => skip((await run()) === "skipped"));
}
