/** The flags and the config file, merged. */
import type { Transform } from "#fix";
import { resolve } from "node:path";
import type { BashVersion } from "../analysis/bash-version/features.ts";
import type { Target } from "../analysis/bash-version/target.ts";
import type { Catalogue } from "../engine/catalogue.ts";
import type { Policy } from "../engine/request.ts";
import { bashVersionOf } from "./bash-setting.ts";
import type { ConfigFile } from "./config-file.ts";
import type { Glob } from "./globs.ts";

/** The flags that have a key in the config file. */
export interface Flags {
  transform?: readonly string[];
  skip?: readonly string[];
  unsafe?: boolean;
  accept?: readonly string[];
  thorough?: boolean;
  bash?: BashVersion;
  shell?: "bash" | "sh";
  exclude?: readonly string[];
}

export interface Settings extends Policy {
  catalogue: Catalogue;
  transforms: Transform[];
  /** Absent if it is left to the repository to say. */
  target: Target | undefined;
  shell: "bash" | "sh" | undefined;
  exclusions: Glob[];
  roots: Glob[];
  /** The location of the config file's baseline. */
  baseline: string | undefined;
}

export function settingsOf(flags: Flags, config: ConfigFile | undefined, catalogue: Catalogue, cwd: string): Settings {
  const { name = "", folder = cwd, values = {} } = config ?? {};
  const configured = values.transform
    ? catalogue.transformsNamed(values.transform, `${name}: "transform": `)
    : undefined;
  const configuredSkips = catalogue.transformsNamed(values.skip ?? [], `${name}: "skip": `);
  const configuredReasons = catalogue.unsafeReasonsNamed(values.accept ?? [], `${name}: "accept": `);
  const flagged = flags.transform && catalogue.transformsNamed(flags.transform);
  const wanted = flagged ?? configured ?? catalogue.transforms.filter(({ optIn }) => !optIn);
  const skipped = flags.skip ? catalogue.transformsNamed(flags.skip) : flagged ? [] : configuredSkips;
  const version = flags.bash ?? bashVersionOf(String(values.bash ?? ""));
  return {
    catalogue,
    transforms: catalogue.transforms.filter((transform) => wanted.includes(transform) && !skipped.includes(transform)),
    unsafe: flags.unsafe ?? values.unsafe ?? false,
    accept: flags.accept ? catalogue.unsafeReasonsNamed(flags.accept) : flags.unsafe === false ? [] : configuredReasons,
    thorough: flags.thorough ?? values.thorough ?? false,
    target: version && { version, why: `${flags.bash ? "--bash" : name} says so` },
    shell: flags.shell ?? values.shell,
    exclusions: [
      ...[values.exclude ?? []].flat().map((glob) => ({ glob, base: folder })),
      ...(flags.exclude ?? []).map((glob) => ({ glob, base: cwd })),
    ],
    roots: [values.roots ?? []].flat().map((glob) => ({ glob, base: folder })),
    baseline: values.baseline && resolve(folder, values.baseline),
  };
}
