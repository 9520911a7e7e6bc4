import { resolve } from "node:path";
import { serve } from "../server/server.ts";
import { settingsOf } from "../workspace/settings.ts";
import type { SettingsOptions } from "./options.ts";
import { loadCatalogue } from "./plugins.ts";

export async function server(flags: SettingsOptions): Promise<void> {
  const catalogue = await loadCatalogue(flags);
  // A mistyped flag ends the run here, where the user sees why.
  settingsOf(flags, undefined, catalogue, process.cwd());
  serve({ flags, catalogue, config: flags.config && resolve(flags.config) });
}
