// Bundles src/cli into dist/. Each file is renamed into place, so a run that is under way never sees half of one.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const grammar = join(createRequire(import.meta.url).resolve("tree-sitter-bash/package.json"), "..");

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: ["src/cli/main.ts", "src/cli/crew-member.ts"],
  outdir: dist,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  write: false,
});

// npm removes tree-sitter-bash where its native part fails to build, which is just where the WebAssembly is needed.
const files = [
  ["tree-sitter-bash.wasm", readFileSync(join(grammar, "tree-sitter-bash.wasm"))],
  ["tree-sitter-bash.LICENSE", readFileSync(join(grammar, "LICENSE"))],
  ...outputFiles.map(({ path, contents }) => [basename(path), contents]),
].sort(([a], [b]) => Number(a === "main.js") - Number(b === "main.js"));

if (process.argv.includes("--clean")) rmSync(dist, { recursive: true, force: true });
mkdirSync(dist, { recursive: true });
for (const [name, contents] of files) {
  const temporary = join(dist, `.${name}.${process.pid}`);
  writeFileSync(temporary, contents);
  renameSync(temporary, join(dist, name));
}
