import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { PRINTF, SAFE } from "../support/scripts.ts";

const CHECKOUT = join(BIN, "../..");

test("this Node accepts the bytecode that the build saved", () => {
  const loader = JSON.stringify(join(CHECKOUT, "bin/load.js"));
  const { stdout } = new Sandbox().exec(process.execPath, [
    "-p",
    `require(${loader}).load().script.cachedDataRejected`,
  ]);
  expect(stdout).toBe("false\n");
});

test.each([
  ["missing", (path) => fs.rmSync(path)],
  ["not bytecode", (path) => fs.writeFileSync(path, "something else")],
  ["cut short", (path) => fs.truncateSync(path, 10_000)],
])("it still runs where that is %s", (_name, damage) => {
  const box = new Sandbox({ "a.sh": SAFE });
  for (const folder of ["bin", "dist"])
    fs.cpSync(join(CHECKOUT, folder), join(box.outside, folder), { recursive: true });
  fs.symlinkSync(join(CHECKOUT, "node_modules"), join(box.outside, "node_modules"));
  const dist = join(box.outside, "dist");
  damage(
    join(
      dist,
      fs.readdirSync(dist).find((name) => name.endsWith(".bytecode")),
    ),
  );
  expect(box.exec(process.execPath, [join(box.outside, "bin/shellshift.js")]).stdout).toContain(PRINTF);
});
