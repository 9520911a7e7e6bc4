// Bundles src/ into dist/. Each file is renamed into place, so a run that is under way never sees half of one.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const grammar = join(createRequire(import.meta.url).resolve("tree-sitter-bash/package.json"), "..");
// Every run needs these, so they go in the bundle and its bytecode. They stay dependencies, so that audits see them.
const BUNDLED = ["commander", "diff", "picocolors"];

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: { main: "src/bundle.ts" },
  outdir: dist,
  bundle: true,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  platform: "node",
  target: "node20",
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).filter(
    (name) => !BUNDLED.includes(name),
  ),
  // A module that is imported late still runs late.
  supported: { "dynamic-import": false },
  define: { "import.meta.filename": "__filename" },
  banner: { js: '"use strict";' },
  write: false,
});

// npm removes tree-sitter-bash where its native part fails to build, which is just where the WebAssembly is needed.
const files = [
  ["tree-sitter-bash.wasm", readFileSync(join(grammar, "tree-sitter-bash.wasm"))],
  ["tree-sitter-bash.LICENSE", readFileSync(join(grammar, "LICENSE"))],
  ...BUNDLED.map((name) => [`${name}.LICENSE`, readFileSync(join(root, "node_modules", name, "LICENSE"))]),
  ...outputFiles.map(({ path, text, hash }) => [basename(path), `${text}// build ${hash.replace(/\W/g, "_")}\n`]),
].sort(([a], [b]) => Number(a === "main.cjs") - Number(b === "main.cjs"));

if (process.argv.includes("--clean")) rmSync(dist, { recursive: true, force: true });
mkdirSync(dist, { recursive: true });
function write(name, contents) {
  const temporary = join(dist, `.${name}.${process.pid}`);
  writeFileSync(temporary, contents);
  renameSync(temporary, join(dist, name));
}
for (const [name, contents] of files) write(name, contents);

for (const name of readdirSync(dist)) if (name.endsWith(".bytecode")) rmSync(join(dist, name), { force: true });
execFileSync(process.execPath, [join(root, "scripts/save-bytecode.js")], { stdio: "pipe" });

// The library's modules only hand on what the bundle has.
const { bundle } = createRequire(import.meta.url)("../bin/load.js").load();
for (const name of ["index", "testing"]) {
  const names = Object.keys(bundle[name]).join(", ");
  write(`${name}.js`, `import { load } from "../bin/load.js";\n\nexport const { ${names} } = load().bundle.${name};\n`);
}
