// Runs the bundle on the examples, so that V8 compiles what a short run needs, and saves that for bin/load.js.
import { cpSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import v8 from "node:v8";
import { load } from "../bin/load.js";

const scratch = mkdtempSync(join(tmpdir(), "shellshift-"));
cpSync(new URL("../examples/backup", import.meta.url), scratch, { recursive: true });
cpSync(new URL("../examples/report", import.meta.url), scratch, { recursive: true });
const { cache, script, bundle } = load();

// V8 rejects bytecode that was saved under other flags than it starts with.
v8.setFlagsFromString = () => {};
process.argv.splice(2, Infinity, "diff", scratch);
process.on("exit", () => {
  rmSync(scratch, { recursive: true });
  writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
  renameSync(`${cache}.${process.pid}`, cache);
});
bundle.runCommandLine();
