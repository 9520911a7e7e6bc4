/** Finds a rewrite that would give its file a ShellCheck warning. */
import { WARNINGS_OF_NEW_CODE } from "#fix";
import { Script } from "#syntax";
import type { RewrittenStatement } from "./rewritten-statements.ts";

/** The code of a warning that the edited statements have more often than they had. */
export function newWarning(
  pairs: readonly RewrittenStatement[],
  temporaryWarnings: readonly string[],
): string | undefined {
  const after = pairs.map((pair) => new Script("", pair.after));
  const present = WARNINGS_OF_NEW_CODE.filter(
    ({ code, find }) => !temporaryWarnings.includes(code) && after.some((script) => find(script).length > 0),
  );
  const before = present.length > 0 ? pairs.map((pair) => new Script("", pair.before)) : [];
  return present.find(({ find }) => after.flatMap(find).length > before.flatMap(find).length)?.code;
}
