/** `--plugin` */
import { attempt, causeOf, Failure } from "#util";
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Catalogue } from "../engine/catalogue.ts";
import { catalogueWith } from "../library/catalogue.ts";

type Importer = (url: string) => Promise<{ default?: unknown }>;

async function definitionsIn(file: string): Promise<unknown[]> {
  if (!attempt("read the plugin", file, () => statSync(file).isFile()))
    throw new Failure(`the plugin ${file} is not a file`);
  const importPlugin = createRequire(import.meta.filename)("../bin/import-plugin.js") as Importer;
  const exported = await importPlugin(pathToFileURL(resolve(file)).href).catch((cause: unknown) => {
    throw new Failure(`${file}: ${causeOf(cause)}`, { cause });
  });
  const definitions = [exported.default ?? []].flat();
  if (definitions.length === 0)
    throw new Failure(`${file}: its default export must be a transform, or an array of them`);
  return definitions;
}

export async function loadCatalogue({ plugin: files = [] }: { plugin?: readonly string[] }): Promise<Catalogue> {
  // Standard output carries a patch, a report or the editor's protocol, and a user's transform may log.
  if (files.length > 0) globalThis.console = new console.Console(process.stderr);
  const added = [];
  for (const file of files)
    added.push(...(await definitionsIn(file)).map((definition) => ({ definition, origin: `${file}: ` })));
  return catalogueWith(added);
}
