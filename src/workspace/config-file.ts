import { causeOf, Failure } from "#util";
import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Config } from "./config-schema.ts";
import { gitRootOf } from "./git/git.ts";
import { readTextFile } from "./text-file.ts";

const CONFIG_NAME = ".shellshift.json";

export interface ConfigFile {
  /** As messages show it. */
  name: string;
  folder: string;
  values: Config;
}

export function findConfig(explicit: string | undefined, cwd: string): string | undefined {
  return explicit === undefined ? search(cwd, gitRootOf(cwd) ?? cwd) : resolve(cwd, explicit);
}

export async function loadConfig(explicit: string | undefined, cwd: string): Promise<ConfigFile | undefined> {
  const location = findConfig(explicit, cwd);
  if (location === undefined) return undefined;
  const name = explicit ?? relative(cwd, location);
  const { parseConfig } = await import("./config-schema.ts");
  try {
    return { name, folder: dirname(location), values: parseConfig(readTextFile(location)) };
  } catch (cause) {
    throw new Failure(`${name}: ${causeOf(cause)}`, { cause });
  }
}

function search(folder: string, top: string): string | undefined {
  if (existsSync(join(folder, CONFIG_NAME))) return join(folder, CONFIG_NAME);
  return folder === top ? undefined : search(dirname(folder), top);
}
