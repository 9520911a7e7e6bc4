import type { Verdict } from "../engine/plan.ts";
import type { Flags } from "../workspace/settings.ts";

export const FORMATS = ["text", "concise", "json", "sarif", "github", "markdown"] as const;

export interface CommonOptions {
  color: "auto" | "always" | "never";
  quiet?: boolean;
  plugin?: string[];
}

export interface SettingsOptions extends Flags {
  config?: string;
  plugin?: string[];
}

export interface SharedOptions extends CommonOptions, SettingsOptions {
  since?: string;
  editRelated?: boolean;
  stdinFilename?: string;
}

export interface ApplyOptions extends SharedOptions {
  commit?: boolean;
  verify?: string;
  interactive?: boolean;
  report?: string;
  showAll?: boolean;
}

export interface PatchOptions extends SharedOptions {
  output: string;
}

export interface CheckOptions extends SharedOptions {
  format: (typeof FORMATS)[number];
  showAll?: boolean;
  statistics?: boolean;
  failOn?: Verdict;
  /** False for `--no-baseline`. */
  baseline?: string | false;
  writeBaseline?: string;
}
