import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { BIN, Sandbox } from "../support/sandbox.ts";
import { SHARED } from "../support/scripts.ts";

test("Neovim applies a fix that spans two files", () => {
  const box = Sandbox.inGit({ ...SHARED, "app/m.sh": SHARED["app/m.sh"].replace("$cmd", ": '😀'; $cmd") });
  const script = fileURLToPath(new URL("neovim.lua", import.meta.url));
  const env = { NODE: process.execPath, SHELLSHIFT: BIN };
  const { status, stderr } = box.exec("nvim", ["--headless", "--clean", "-n", "-c", `luafile ${script}`], { env });
  expect(status, stderr).toBe(0);
  expect(box.read("lib/l.sh")).toContain("cmd=(echo hello)\n");
  expect(box.read("app/m.sh")).toContain(`: '😀'; "\${cmd[@]}" app\n`);
});
