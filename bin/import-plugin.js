// Imports a user's module. This is outside the bundle, as code that is loaded from saved bytecode cannot use import().
const { register } = require("node:module");
const { pathToFileURL } = require("node:url");

register("./resolve-plugin-imports.mjs", pathToFileURL(__filename));

module.exports = (url) => import(url);
