import { resolve } from "node:path";
import { transforms } from "../../transforms/index.ts";
import { Catalogue } from "../engine/catalogue.ts";
import { serve } from "../server/server.ts";
import { settingsOf } from "../workspace/settings.ts";
import type { SettingsOptions } from "./options.ts";

export function server(flags: SettingsOptions): void {
  const catalogue = new Catalogue(transforms);
  // A mistyped flag ends the run here, where the user sees why.
  settingsOf(flags, undefined, catalogue, process.cwd());
  serve({ flags, catalogue, config: flags.config && resolve(flags.config) });
}
