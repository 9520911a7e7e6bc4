/** The `IFS` that is in force at a place. */
import { type Node, textOf } from "#syntax";
import { type Answer } from "../answer.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { isMentionedAnywhere } from "../index/text-index.ts";
import { closureAt, unindexedIn } from "../sources/source-closure.ts";
import { DEFAULT_IFS, variableValue } from "../values/trace.ts";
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

export function separatorsAt(db: Database, at: Node): Separators {
  const isNeverSet = !isMentionedAnywhere(db, "IFS") && unindexedIn(closureAt(db, at), undefined).length === 0;
  if (isNeverSet) return { changed: undefined, unusual: undefined, characters: DEFAULT_IFS, onlyNewlines: false };
  const value = variableValue(db, "IFS", at);
  const { constants, unknown } = value.provenance();
  // In `old=$IFS; …; IFS=$old`, `old` may look unset or set from outside. Assume that it holds the default.
  const opaque = unknown.filter(({ origin }) => !["unset", "environment", "settings"].includes(origin));
  const emptied = definitionsAt(db, "IFS", at).writes.flatMap(({ node }) =>
    node.type === "assignment" && /^(""|'')?$/.test(textOf(node.value)) ? node : [],
  );
  const placesOf = (isChange: (text: string) => boolean): Node[] => [
    ...opaque.map((part) => part.at),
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
