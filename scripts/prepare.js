// Builds the package when it is installed from a checkout or a git URL, as the build output is not committed.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

// A global install leaves out the development dependencies, and a failed native build takes the grammar with it.
if (!["esbuild", "commander", "tree-sitter-bash"].every((name) => existsSync(`node_modules/${name}/package.json`))) {
  run("npm ci --global=false --prefix . --ignore-scripts --include=dev --include=optional --no-audit --no-fund");
}
run("node scripts/build.js --clean");
