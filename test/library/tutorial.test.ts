import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

test.each(["which-command.js", "fixtures.txt", "test.js"])("the tutorial shows the example's %s as it is", (name) => {
  expect(read("docs/writing-a-transform.md")).toContain(read(`examples/which-command/${name}`));
});
