/** The shell options and the `IFS` that are in force at a place. */
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node } from "../syntax/tree.ts";
import { optionsSetBy } from "./builtins.ts";
import { ANY_OPTION } from "./digest.ts";
import { reaching, type Reaching } from "./flow.ts";
import { closure, memoForRun } from "./memo.ts";
import { evidenceNear, productOf } from "./products.ts";
import type { Project } from "./project.ts";
import { familyOf } from "./relatives.ts";
import { evidenceFiles, isMentionedAnywhere } from "./search.ts";
import { ingredientsOf } from "./value.ts";
import { DEFAULT_IFS, variableValue } from "./values.ts";

type Option =
  | "errexit"
  | "nounset"
  | "noglob"
  | "allexport"
  | "errtrap"
  | "pipefail"
  | "posix"
  | "nullglob"
  | "failglob"
  | "dotglob"
  | "nocaseglob"
  | "xpg_echo"
  | "inherit_errexit";

const optionsInProduct = memoForRun(
  (project: Project, product: string) =>
    new Set(evidenceNear(project, product).flatMap(({ digest }) => digest.options)),
);

/** Holds `ANY_OPTION` too for a member whose text has not been searched. */
const optionsInFamily = memoForRun(
  (project: Project, path: string) =>
    new Set(
      [...familyOf(project, path)].flatMap((member) => evidenceFiles(project).get(member)?.options ?? ANY_OPTION),
    ),
);

/** False if no file that could share the shell so much as names the option, which spares tracing it. */
function isNamedNear(project: Project, option: Option, at: Node): boolean {
  if (option === "errtrap") return isMentionedAnywhere(project, "ERR") || isMentionedAnywhere(project, "err");
  const { path } = scriptOf(at);
  if (optionsInProduct(project, productOf(project, path)).has(option)) return true;
  const named = optionsInFamily(project, path);
  return named.has(option) || named.has(ANY_OPTION);
}

function isSetByShebang(project: Project, script: Script, option: Option): boolean {
  const words = project.file(script.path)?.shebang?.trim().split(/\s+/) ?? [];
  return optionsSetBy(words.slice(words.findIndex((word) => word.endsWith("sh")) + 1)).get(option) === true;
}

/** What may have last set an option, following a saved setting back to where it was saved. */
function settingsAt(project: Project, option: Option, at: Node): Pick<Reaching, "writes" | "starts"> {
  const found = reaching(project, `-${option}`, at);
  if (!found.writes.some(({ savedAt }) => savedAt)) return found;
  const savedBefore = (node: Node): Node[] =>
    reaching(project, `-${option}`, node).writes.flatMap(({ savedAt }) => savedAt ?? []);
  const all = [...closure([at], savedBefore)].map((node) => reaching(project, `-${option}`, node));
  return {
    writes: all.flatMap(({ writes }) => writes).filter(({ savedAt }) => !savedAt),
    starts: all.flatMap(({ starts }) => starts),
  };
}

/** Where an option is turned on, if it may be on at `at`. */
export function mayBeOn(project: Project, option: Option, at: Node): Node | undefined {
  if (!isNamedNear(project, option, at)) return undefined;
  const { writes, starts } = settingsAt(project, option, at);
  return (
    writes.find(({ kind }) => kind === "option-on")?.node ??
    starts.find((script) => isSetByShebang(project, script, option))?.root
  );
}

export function isCertainlyOn(project: Project, option: Option, at: Node): boolean {
  if (!mayBeOn(project, option, at)) return false;
  const { writes, starts } = settingsAt(project, option, at);
  return (
    writes.every(({ kind }) => kind === "option-on") &&
    starts.every((script) => isSetByShebang(project, script, option))
  );
}

export interface Separators {
  /** Where `IFS` may get a value other than the default. */
  changed: Node | undefined;
  /** Where it may get a value that does not split at newlines, or splits at something other than white space. */
  unusual: Node | undefined;
  /** It certainly splits at newlines alone. */
  onlyNewlines: boolean;
}

export function separatorsAt(project: Project, at: Node): Separators {
  if (!isMentionedAnywhere(project, "IFS")) return { changed: undefined, unusual: undefined, onlyNewlines: false };
  const value = variableValue(project, "IFS", at);
  const { spelled, unknown } = ingredientsOf(value);
  // A saved copy that seems to come from elsewhere is still the default that was saved.
  const opaque = unknown.find(({ origin }) => !["unset", "environment", "settings"].includes(origin))?.at;
  const emptied = reaching(project, "IFS", at).writes.find(
    ({ node }) =>
      node.type === "assignment" && /^(""|'')?$/.test(scriptOf(node).text.slice(node.value.start, node.end)),
  )?.node;
  const unusual = opaque ?? emptied ?? spelled.find(({ text }) => !/^[ \t]*\n[ \t\x08]*$/.test(text))?.at;
  return {
    changed: unusual ?? spelled.find(({ text }) => text !== DEFAULT_IFS)?.at,
    unusual,
    onlyNewlines: !unusual && unknown.length === 0 && spelled.every(({ text }) => /^\n\x08?$/.test(text)),
  };
}

export const changedIfs = (project: Project, at: Node): Node | undefined => separatorsAt(project, at).changed;
