/** Which keys a family may have, and what follows from that. */
import { type Fix, type Model, type Node } from "#api";
import { builtNameIn } from "./built-names.ts";
import type { Family } from "./family.ts";
import type { Key } from "./member.ts";
import { containsNode, isComputed } from "./member.ts";
import type { TableReason } from "./reasons.ts";

const UNKNOWN = "\0";
const MOST_KEYS = 300;

function textsOf(model: Model, key: Key): string[] {
  return key.reduce<string[]>(
    (starts, part) => {
      const texts = typeof part === "string" ? [part] : model.valueOf(part).possibleTexts();
      return starts.length * texts.length > MOST_KEYS
        ? [UNKNOWN]
        : starts.flatMap((start) => texts.map((text) => start + text));
    },
    [""],
  );
}

export function checkKeys(fix: Fix<TableReason>, model: Model, { uses }: Family, prefix: string): void {
  const written = new Set(uses.flatMap(({ writes }) => writes.flatMap((key) => textsOf(model, key))));
  for (const { node, reads, writes } of uses) {
    for (const key of [...reads, ...writes]) {
      fix.hazard("empty-key", textsOf(model, key).some((text) => !/^[\w\0]+$/.test(text)) && node);
      fix.hazard(
        "assumes-key-not-empty",
        key.every((part) => typeof part !== "string" && model.valueOf(part).mayBeEmpty()) && node,
      );
    }
    if (reads.length === 0) continue;
    const isNeverSet = (key: Key): boolean =>
      isComputed(key) &&
      ![...written].some((text) => text.includes(UNKNOWN)) &&
      textsOf(model, key).every((text) => !text.includes(UNKNOWN) && !written.has(text));
    fix.hazard("member-never-set", reads.some(isNeverSet) && node);
    // By custom, a name in capitals may be meant for the environment.
    const isUnset = reads.some((key) =>
      textsOf(model, key).some((text) => !written.has(text) || text.includes(UNKNOWN)),
    );
    fix.hazard("assumes-set-here", (isUnset || !/[a-z]/.test(prefix)) && node);
    fix.hazard("assumes-set-here", model.definitionsAt(prefix, node).unresolvedSources[0]);
  }
}

export function otherComputedAccess(
  model: Model,
  { uses }: Family,
  prefix: string,
  site: Node,
): ReturnType<Model["computedAccessTo"]> {
  const scripts = model.closureScripts(site);
  const keys = new Set(
    uses.flatMap(({ reads, writes }) => [...reads, ...writes]).flatMap((key) => textsOf(model, key)),
  );
  const isOther = (node: Node): boolean => !uses.some((use) => containsNode(use, node));
  const answers = [
    ...[...keys].map((key) => model.computedAccessTo(scripts, prefix + key.replaceAll(UNKNOWN, "x"), isOther)),
    ...scripts.map((script) => builtNameIn(model, script, prefix, isOther)),
  ];
  return answers.find((answer) => answer && answer.type !== "unknown") ?? answers.find(Boolean);
}
