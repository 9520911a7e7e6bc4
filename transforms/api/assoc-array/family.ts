/** Every mention of a prefix in the repository, sorted into the uses that can be rewritten and the rest. */
import { type Assignment, commandsNamed, evalCode, type Model, type Node, type Script, textOf } from "#api";
import { directUses, targetOfPrintf } from "./direct-uses.ts";
import { heldName } from "./held-names.ts";
import { isComputed, type Key, nameIn, type Use } from "./member.ts";

export interface Mention {
  path: string;
  start: number;
  end: number;
  /** The text of its line, up to it. */
  before: string;
  /** Absent in a file that does not share the family's shell. */
  script: Script | undefined;
}

export interface Family {
  scripts: Script[];
  /** In order of file and position. */
  uses: Use[];
  strays: Mention[];
}

const PREFIX = /^[A-Za-z_]\w*[A-Za-z\d]_$/;

/** The `price_` of a node that may use `price_$item` as a name. */
export function prefixAt(node: Node): string | undefined {
  const startOf = (name: Key | undefined): string | undefined => {
    const [first] = name ?? [];
    return name && isComputed(name) && typeof first === "string" && PREFIX.test(first) ? first : undefined;
  };
  if (node.type === "assignment") return startOf(nameIn(node.value));
  if (node.type !== "simple") return undefined;
  if (node.runs === "printf") return startOf(nameIn(targetOfPrintf(node)));
  if (node.runs !== "eval") return /^\w+ -g "(\w+_)\$/.exec(textOf(node))?.[1];
  const code = evalCode(node)?.script;
  const names = code ? [...code.all("assignment"), ...code.all("parameter")].map(({ name }) => name) : [];
  return names.map((name) => /^\w*(?=\W)/.exec(name)?.[0] ?? "").find((start) => PREFIX.test(start));
}

export const candidatesIn = (script: Script): Node[] =>
  [...commandsNamed(script, "eval", "printf", "declare", "typeset"), ...script.all("assignment")].filter(prefixAt);

function usesIn(model: Model, script: Script, prefix: string): Use[] {
  const held = script.all("assignment").flatMap((assignment) => heldName(model, assignment, prefix) ?? []);
  // The variable that holds a name may have the prefix too, as `price_var` does.
  const holders = new Set(held.map(({ definition }) => (definition.node as Assignment).name));
  const direct = directUses(model, script, prefix).filter(({ node }) => !("name" in node && holders.has(node.name)));
  return [...direct, ...held.flatMap(({ definition, uses }) => [definition, ...uses])].sort(
    (a, b) => a.node.start - b.node.start,
  );
}

/** A comment, or a function's name where it is defined or called. */
function isHarmless(script: Script, offset: number, word: string): boolean {
  return (
    script.comments.some(({ start, end }) => start <= offset && offset < end) ||
    commandsNamed(script, word).some(({ words }) => words[0]?.start === offset) ||
    script.all("function").some(({ name, start, body }) => name === word && start <= offset && offset < body.start)
  );
}

export function familyAt(model: Model, site: Node, prefix: string): Family {
  const family: Family = { scripts: [], uses: [], strays: [] };
  const shared = new Set(model.closureScripts(site));
  for (const { path, text, script: parsed } of model.filesContaining(prefix)) {
    const script = parsed && shared.has(parsed) && !model.isInSettingsFile(parsed.root) ? parsed : undefined;
    const uses = script ? usesIn(model, script, prefix) : [];
    if (script && uses.length > 0) family.scripts.push(script);
    family.uses.push(...uses);
    const claims = uses.flatMap((use) => use.claims);
    for (const { index: start, 0: word } of text.matchAll(new RegExp(String.raw`(?<!\w)${prefix}\w*`, "g"))) {
      if (
        claims.some((claim) => claim.start <= start && start < claim.end) ||
        (parsed && isHarmless(parsed, start, word))
      )
        continue;
      const before = text.slice(text.lastIndexOf("\n", start) + 1, start);
      family.strays.push({ path, start, end: start + word.length, before, script });
    }
  }
  return family;
}
