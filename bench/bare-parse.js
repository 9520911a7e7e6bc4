// The yardstick: reads and parses the given files with tree-sitter on one thread, and does nothing else.
import { readFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import Parser from "tree-sitter";
import Bash from "tree-sitter-bash";

const parser = new Parser();
parser.setLanguage(Bash);
for (const path of process.argv.slice(2)) {
  parser.parse(readFileSync(path, "utf8"));
  // Trees are freed only when the event loop turns.
  await setImmediate();
}
