import type { Edit } from "#fix";
import { Script } from "#syntax";
import { allFeaturesIn, type Feature } from "../../analysis/bash-version/features.ts";
import type { Database } from "../../analysis/db/database.ts";
import { usesBashSyntax } from "../../analysis/sources/dialect.ts";
import { byFile } from "../overlay.ts";
import { rewrittenStatements } from "./rewritten-statements.ts";

const featuresOf = (code: string): Feature[] => [
  ...allFeaturesIn(code),
  ...(usesBashSyntax(new Script("", code)) ? (["Bash syntax"] as const) : []),
];

/** The features that the edited statements have, and did not have before. */
export const inferredNeeds = (db: Database, edits: readonly Edit[]): Feature[] =>
  [...byFile(edits)]
    .flatMap(([path, { splices }]) => rewrittenStatements(db.script(path), splices))
    .flatMap(({ before, after }) => {
      const old = featuresOf(before);
      return featuresOf(after).filter((feature) => !old.includes(feature));
    });
