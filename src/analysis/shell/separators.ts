/** The `IFS` that is in force at a place. */
import { type Assignment, descendants, type Node, textOf } from "#syntax";
import { type Answer } from "../answer.ts";
import type { Access } from "../bindings/access.ts";
import { writesOf } from "../bindings/accesses.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { isMentionedAnywhere } from "../index/text-index.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";
import { closureAt, unindexedIn } from "../sources/source-closure.ts";
import { DEFAULT_IFS, valueOf, variableValue } from "../values/trace.ts";
import { firstCertainChange } from "./options.ts";

interface Separators {
  /** Where `IFS` may get a value other than the default. */
  changed: Answer;
  /** Where it may get a value that does not split at newlines, or splits at something other than white space. */
  unusual: Answer;
  /** Every character that it may hold, if they are all known. */
  characters: string | undefined;
  /** It certainly splits at newlines alone. */
  onlyNewlines: boolean;
}

/** `IFS=$SEP`. In `old=$IFS; …; IFS=$old`, `old` may look set from outside too, and is taken to hold the default. */
function isFromOutside(db: Database, { value }: Assignment): boolean {
  const savesIfs = ({ node }: Access): boolean => node.type === "assignment" && /\bIFS\b/.test(textOf(node.value));
  return descendants(value, "parameter").some(
    (part) =>
      part.name !== "IFS" &&
      valueOf(db, part).comesFrom("environment", "settings") &&
      !scriptsMentioning(db, part.name, part).some((script) => writesOf(script, part.name).some(savesIfs)),
  );
}

export function separatorsAt(db: Database, at: Node): Separators {
  const isNeverSet = !isMentionedAnywhere(db, "IFS") && unindexedIn(closureAt(db, at), undefined).length === 0;
  if (isNeverSet) return { changed: undefined, unusual: undefined, characters: DEFAULT_IFS, onlyNewlines: false };
  const value = variableValue(db, "IFS", at);
  const { constants, unknown } = value.provenance();
  const assignments = definitionsAt(db, "IFS", at).writes.flatMap(({ node }) =>
    node.type === "assignment" ? node : [],
  );
  const emptied = assignments.filter(({ value }) => /^(""|'')?$/.test(textOf(value)));
  const opaque = [
    ...unknown.flatMap(({ origin, at: place }) => (["unset", "environment", "settings"].includes(origin) ? [] : place)),
    ...assignments.filter((assignment) => isFromOutside(db, assignment)),
  ];
  const placesOf = (isChange: (text: string) => boolean): Node[] => [
    ...opaque,
    ...emptied,
    ...constants.flatMap((constant) => (isChange(constant.text) ? constant.at : [])),
  ];
  const unusual = firstCertainChange(
    db,
    "IFS",
    placesOf((text) => !/^[ \t]*\n[ \t\x08]*$/.test(text)),
    at,
  );
  return {
    changed: firstCertainChange(
      db,
      "IFS",
      placesOf((text) => text !== DEFAULT_IFS),
      at,
    ),
    unusual,
    characters: opaque.length > 0 ? undefined : constants.map(({ text }) => text).join(""),
    onlyNewlines: !unusual && unknown.length === 0 && constants.every(({ text }) => /^\n\x08?$/.test(text)),
  };
}

export const changedIfs = (db: Database, at: Node): Answer => separatorsAt(db, at).changed;
