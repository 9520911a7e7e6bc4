/** The one description of `.shellshift.json`. The JSON Schema is generated from it. No key may name a command. */
import { causeOf } from "#util";
import * as v from "valibot";
import { BASH_SETTING, BASH_SETTING_HINT, bashVersionOf } from "./bash-setting.ts";

const described = <T extends v.GenericSchema>(
  schema: T,
  text: string,
): v.OptionalSchema<v.GenericSchema<v.InferInput<T>, v.InferOutput<T>>, undefined> =>
  v.optional(v.pipe(schema, v.description(text)));

const name = v.pipe(v.string(), v.nonEmpty("must not hold an empty string"));
const names = v.union([name, v.array(name)], "must be a string or a list of strings");
const notAVersion = `must be ${BASH_SETTING_HINT}`;

export const configSchema = v.strictObject({
  $schema: described(v.string("must be a string"), "Where an editor finds this schema."),
  transform: described(names, 'The transforms to run, or "all". Without it, the default ones run.'),
  skip: described(names, "Transforms not to run."),
  exclude: described(names, "Globs for files that are never edited, relative to this file."),
  roots: described(names, "Globs for folders that share no shell with each other, relative to this file."),
  unsafe: described(v.boolean("must be true or false"), "Whether unsafe rewrites are made too."),
  accept: described(names, "An unsafe rewrite is made if all its reasons are listed here."),
  thorough: described(v.boolean("must be true or false"), "Whether wordy rewrites are made too."),
  bash: described(
    v.union([v.pipe(v.string(), v.regex(BASH_SETTING, notAVersion)), v.number()], notAVersion),
    "The oldest Bash that the scripts must run on.",
  ),
  shell: described(v.picklist(["bash", "sh"], 'must be "bash" or "sh"'), "The shell of files that do not say."),
  baseline: described(
    v.pipe(v.string("must be a path"), v.nonEmpty("must be a path")),
    "The file of findings that check leaves out, relative to this file.",
  ),
});

export type Config = v.InferOutput<typeof configSchema>;

export function parseConfig(text: string): Config {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new Error(`not valid JSON: ${causeOf(cause)}`, { cause });
  }
  if (typeof json !== "object" || json === null || Array.isArray(json)) throw new Error("must hold a JSON object");
  const keys = Object.keys(configSchema.entries);
  const unknown = Object.keys(json).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new Error(`unknown key "${unknown}". The keys are ${keys.slice(1).join(", ")}`);
  const result = v.safeParse(configSchema, json);
  if (!result.success) {
    const [{ path, message }] = result.issues;
    throw new Error(`"${String(path?.[0].key)}" ${message}, and is ${JSON.stringify(path?.[0].value)}`);
  }
  const { bash } = result.output;
  if (bash !== undefined && !bashVersionOf(String(bash)))
    throw new Error(`"bash" ${notAVersion}, and is ${JSON.stringify(bash)}`);
  return result.output;
}
