import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { readFixtureFiles } from "../../src/testing/fixture-format.ts";

/** A folder is named for the transform that its fixtures run, unless they say otherwise. */
export const fixtureFiles = readFixtureFiles(fileURLToPath(new URL("../../fixtures", import.meta.url))).map((file) => ({
  ...file,
  folder: basename(dirname(file.location)),
}));
