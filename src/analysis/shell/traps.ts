/** The variables that a signal handler may change between any two commands. */
import { codeFrom, commandsNamed, nameRunBy, type Node, type Simple } from "#syntax";
import { literal } from "#words";
import { isLocalAt, writesIn } from "../bindings/accesses.ts";
import { isExitingName } from "../calls/exits.ts";
import { argumentsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { inClosure } from "../sources/source-closure.ts";
import { leakedWrites } from "./leaked-writes.ts";

/** Nothing for a handler that always exits, as the script does not go on after it. */
function namesWrittenBy(db: Database, trap: Simple): string[] {
  const [handler, ...signals] = argumentsOf(trap).operands;
  if (!handler || signals.every((signal) => /^(EXIT|0)$/i.test(literal(signal) ?? ""))) return [];
  const code = codeFrom([handler])?.script;
  if (code?.root.items.some((statement) => isExitingName(db, nameRunBy(statement), trap))) return [];
  return [...(code ? writesIn(code) : []), ...leakedWrites(db, trap)].map(({ name }) => name);
}

const trapsAround = inClosure((script, db) =>
  commandsNamed(script, "trap").map((trap) => ({ trap, names: new Set(namesWrittenBy(db, trap)) })),
);

/** A trap whose handler writes a global. A handler is taken to put `IFS` back. */
export function trapWriting(db: Database, name: string, at: Node): Node | undefined {
  const trap = trapsAround(db, at).find(({ names }) => names.has(name))?.trap;
  return trap && name !== "IFS" && !isLocalAt(name, at) ? trap : undefined;
}
