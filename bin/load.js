// Loads the bundle, with the bytecode that the build saved if this Node can use it.
// That saves 15% of the time on small real packages: see docs/figures.md.
const { existsSync, readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

const dist = join(__dirname, "..", "dist");
const filename = join(dist, "main.cjs");

exports.isBuilt = () => existsSync(filename);

function load() {
  const source = readFileSync(filename, "utf8");
  // V8 checks little more than the length of the source, so the name holds all else that the bytecode depends on.
  const build = source.slice(source.lastIndexOf(" ") + 1).trim();
  const cache = join(dist, `${build}-${process.platform}-${process.arch}-${process.version}.bytecode`);
  const script = new Script(`(function (require, module, __filename) {${source}})`, {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  const module = {};
  script.runInThisContext()(createRequire(filename), module, filename);
  return { cache, script, bundle: module.exports };
}

let loaded;
exports.load = () => (loaded ??= load());
