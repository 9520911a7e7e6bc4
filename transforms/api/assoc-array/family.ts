/** Every mention of a prefix in the repository, sorted into the uses that can be rewritten and the rest. */
import { type Assignment, commandsNamed, evalCode, type Model, type Node, type Script, scriptOf, textOf } from "#api";
import { directUses, namesGivenTo, targetOfPrintf } from "./direct-uses.ts";
import { heldName } from "./held-names.ts";
import { containsNode, isComputed, type Key, nameIn, type Use } from "./member.ts";
import { arithmeticIn, namesInArithmetic, variablesOf } from "./names.ts";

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

const PREFIX = /^([A-Za-z_]\w*[A-Za-z\d]|[A-Za-z])_$/;

/** The `price_` of a node that may use `price_$item` as a name. */
export function prefixAt(node: Node): string | undefined {
  const startOf = (name: Key | undefined): string | undefined => {
    const [first] = name ?? [];
    return name && isComputed(name) && typeof first === "string" && PREFIX.test(first) ? first : undefined;
  };
  if (node.type === "assignment") return startOf(nameIn(node.value));
  if (node.type === "word") return startOf(nameIn(node));
  if (node.type === "arithmetic" || node.type === "calculation")
    return namesInArithmetic(node, variablesOf(scriptOf(node)))
      .map(({ name }) => startOf(name))
      .find(Boolean);
  if (node.type !== "simple") return undefined;
  if (node.runs === "printf") return startOf(nameIn(targetOfPrintf(node)));
  if (node.runs !== "eval") return /^\w+(?: -g)? "?(\w+_)\$/.exec(textOf(node))?.[1];
  // A hole is the one character of a name that is not ASCII.
  const starts = evalCode(node)?.script.text.match(/(?<![\w\P{ASCII}/.-])\w+(?=\P{ASCII})/gu) ?? [];
  return starts.find((start) => PREFIX.test(start));
}

export const candidatesIn = (script: Script): Node[] =>
  [
    ...commandsNamed(script, "eval", "printf", "declare", "typeset"),
    ...commandsNamed(script, "read").flatMap(namesGivenTo),
    ...script.all("assignment"),
    ...arithmeticIn(script),
  ].filter(prefixAt);

/** Whether the scripts give members their values. In `msg_now=${!name}`, one only gets that of another. */
export function isFilled({ uses }: Family): boolean {
  const lookups = uses.filter(({ reads }) => reads.some(isComputed));
  const isCopy = (use: Use): boolean =>
    !use.writes.some(isComputed) && lookups.some(({ node }) => containsNode(use, node));
  return uses.some((use) => use.writes.length > 0 && !isCopy(use));
}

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
