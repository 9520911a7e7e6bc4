/** The variables that a signal handler may change between any two commands. */
import { codeFrom, commandsNamed, nameRunBy, type Node, type Script, scriptOf, type Simple } from "#syntax";
import { literal } from "#words";
import { isLocalAt, writesIn } from "../bindings/accesses.ts";
import { isExitingName } from "../calls/exits.ts";
import { argumentsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { leakedWrites } from "./leaked-writes.ts";

/** Nothing for a handler that always exits, as the script does not go on after it. */
function namesWrittenBy(db: Database, trap: Simple): string[] {
  const [handler, ...signals] = argumentsOf(trap).operands;
  if (!handler || signals.every((signal) => /^(EXIT|0)$/i.test(literal(signal) ?? ""))) return [];
  const code = codeFrom([handler])?.script;
  if (code?.root.items.some((statement) => isExitingName(db, nameRunBy(statement), trap))) return [];
  return [...(code ? writesIn(code) : []), ...leakedWrites(db, trap)].map(({ name }) => name);
}

const trapsByName = query(
  (db: Database, script: Script) =>
    new Map(commandsNamed(script, "trap").flatMap((trap) => namesWrittenBy(db, trap).map((name) => [name, trap]))),
);

/** A trap of the same script whose handler writes a global. A handler is taken to put `IFS` back. */
export function trapWriting(db: Database, name: string, at: Node): Node | undefined {
  const trap = trapsByName(db, scriptOf(at)).get(name);
  return trap && name !== "IFS" && !isLocalAt(name, at) ? trap : undefined;
}
