import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, Sandbox } from "../support/sandbox.ts";

test("the README's patch is part of what its command prints", () => {
  const checkout = join(BIN, "../..");
  const shown = /```diff\n([^]*?)```/.exec(readFileSync(join(checkout, "README.md"), "utf8"))[1].match(/^[-+].*/gm);
  const printed = new Sandbox().run(join(checkout, "examples/backup")).stdout.split("\n");
  expect(shown.filter((line) => !printed.includes(line))).toEqual([]);
});
