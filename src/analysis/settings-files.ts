import type { Project } from "./project.ts";

const SETTINGS_FOLDER = /(^|\/)(etc|conf(ig)?(\.d)?|defaults?|settings)\//;
const SETTINGS_NAME =
  /[./_-](conf|cfg|config|env|ini|settings|vars)(\.[\w.]+)?$|(^|\/)\.?\w*rc$|^(config|settings)(\.\w+)?$/;

/** A file that users are meant to edit, so that the values in it are only examples. */
export function isSettingsFile(project: Project, path: string): boolean {
  return (SETTINGS_FOLDER.test(path) || SETTINGS_NAME.test(path)) && !project.file(path)?.executable;
}
