#!/usr/bin/env node
// This folder is CommonJS, which Node starts sooner than a module.
const { isBuilt, load } = require("./load.js");

if (isBuilt()) {
  load().bundle.runCommandLine();
} else {
  console.error("shellshift: not built yet: run `npm run build` in its folder");
  process.exitCode = 2;
}
