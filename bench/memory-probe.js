// Loaded into the language server. On SIGUSR2 it collects the garbage and reports what is left.
import { writeFileSync } from "node:fs";

process.on("SIGUSR2", () => {
  globalThis.gc();
  writeFileSync(process.env.MEMORY_REPORT, JSON.stringify(process.memoryUsage()));
});
