import { Script } from "#syntax";
import { allFeaturesIn, type Feature } from "../../analysis/bash-version/features.ts";
import { usesBashSyntax } from "../../analysis/sources/dialect.ts";
import type { RewrittenStatement } from "./rewritten-statements.ts";

const featuresOf = (code: string): Feature[] => [
  ...allFeaturesIn(code),
  ...(usesBashSyntax(new Script("", code)) ? (["Bash syntax"] as const) : []),
];

/** The features that the edited statements have, and did not have before. */
export const inferredNeeds = (statements: readonly RewrittenStatement[]): Feature[] =>
  statements.flatMap(({ before, after }) => {
    const old = featuresOf(before);
    return featuresOf(after).filter((feature) => !old.includes(feature));
  });
