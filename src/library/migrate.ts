/** The library's `migrate`: text in, text out. */
import { Failure } from "#util";
import type { TransformDefinition } from "../api/types.ts";
import { warningText } from "../engine/plan.ts";
import { type FindingRecord, recordOf } from "../report/json.ts";
import { patchOf } from "../report/patch.ts";
import { checkFor, checkThroughPipe } from "../workspace/bash-check.ts";
import { BASH_SETTING_HINT, bashVersionOf } from "../workspace/bash-setting.ts";
import { workspaceInMemory } from "../workspace/in-memory.ts";
import { Planner } from "../workspace/planner.ts";
import { settingsOf } from "../workspace/settings.ts";
import { catalogueWith } from "./catalogue.ts";

export interface MigrateOptions {
  /** The whole repository, by path from its root. A file that is not a script is evidence. */
  files: Readonly<Record<string, string>>;
  /** Those to run: ids, `"all"`, or definitions. Without it, the default ones run. */
  transforms?: readonly (string | TransformDefinition)[];
  /** More transforms, which run by default, as with `--plugin`. */
  plugins?: readonly TransformDefinition[];
  /** This and the rest are as the flags of the same names. */
  skip?: readonly string[];
  unsafe?: boolean;
  accept?: readonly string[];
  thorough?: boolean;
  bash?: string;
  shell?: "bash" | "sh";
}

export interface MigrateResult {
  /** Every file, changed or not. */
  files: Record<string, string>;
  /** As `check --format json` gives them. */
  findings: FindingRecord[];
  /** In git's format. Empty if nothing changed. */
  patch: string;
  skipped: { path: string; reason: string }[];
  warnings: string[];
}

const OPTIONS = ["files", "transforms", "plugins", "skip", "unsafe", "accept", "thorough", "bash", "shell"];

function faultIn(options: MigrateOptions): string | undefined {
  if (typeof options?.files !== "object" || options.files === null)
    return "it needs { files }, an object of texts by path";
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) return `unknown option "${unknown}". The options are ${OPTIONS.join(", ")}`;
  for (const [path, text] of Object.entries(options.files)) {
    if (path.split("/").some((part) => /^\.{0,2}$/.test(part)))
      return `"${path}" must be a path from the root, such as lib/a.sh`;
    if (typeof text !== "string") return `the text of ${path} must be a string`;
  }
  const list = (["transforms", "plugins", "skip", "accept"] as const).find((key) => !Array.isArray(options[key] ?? []));
  if (list) return `"${list}" must be an array`;
  const ids = (["skip", "accept"] as const).find((key) => options[key]?.some((id) => typeof id !== "string"));
  if (ids) return `"${ids}" must hold strings`;
  const flag = (["unsafe", "thorough"] as const).find((key) => typeof (options[key] ?? false) !== "boolean");
  if (flag) return `"${flag}" must be true or false`;
  if (options.bash !== undefined && !bashVersionOf(String(options.bash))) return `"bash" must be ${BASH_SETTING_HINT}`;
  return /^(bash|sh)$/.test(options.shell ?? "sh") ? undefined : '"shell" must be "bash" or "sh"';
}

/** Reads and writes no file. It runs `bash -n` on the texts, if there is a Bash. */
export async function migrate(options: MigrateOptions): Promise<MigrateResult> {
  const fault = faultIn(options);
  if (fault) throw new Failure(`migrate: ${fault}`);
  const { files, transforms, plugins = [], bash, ...flags } = options;
  const definitions = [...plugins, ...(transforms ?? []).filter((each) => typeof each !== "string")];
  const catalogue = await catalogueWith(definitions.map((definition) => ({ definition, origin: "" })));
  const transform = transforms?.map((each) => (typeof each === "string" ? each : each.id));
  const settings = settingsOf({ ...flags, transform, bash: bashVersionOf(String(bash)) }, undefined, catalogue, "");
  const planner = new Planner(workspaceInMemory(files, settings.shell !== undefined), settings);
  const { changes, findings, skipped, warnings } = await planner.plan({
    checkSyntax: checkFor(() => planner.target().version, checkThroughPipe),
  });
  return {
    files: { ...files, ...Object.fromEntries(changes.map(({ path, after }) => [path, after.encode().toString()])) },
    findings: findings.map(recordOf),
    patch: patchOf(changes).toString(),
    skipped,
    warnings: warnings.map(warningText),
  };
}
