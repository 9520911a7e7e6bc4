/** Which definitions the name of a command may have. */
import { commandsNamed, DECLARATIONS, type FunctionDefinition, type Node, type Script } from "#syntax";
import { distinct, firstOf, groupBy, memo } from "#util";
import { leadingText, templateOf } from "#words";
import type { Answer } from "../answer.ts";
import { declarationOf } from "../commands/builtins.ts";
import { type Database, fileFact } from "../db/database.ts";
import { query } from "../db/store.ts";
import { filesThat } from "../index/text-index.ts";
import { sharingShell } from "../sources/shared-shell.ts";
import { closureAt, type SourceClosure, unindexedIn } from "../sources/source-closure.ts";

const NO_FUNCTIONS: readonly FunctionDefinition[] = [];

const functionsIn = memo((script: Script) => groupBy(script.all("function"), ({ name }) => name));

const definersIn = query((own: SourceClosure, name: string): string[] => [
  ...filesThat(own.db, `defines ${name}`).filter((path) => own.paths.has(path)),
  ...unindexedIn(own, undefined).filter((path) => functionsIn(own.db.script(path)).has(name)),
]);

const functionsExportedBy = fileFact((db, path): string[] => {
  if (!/\b(export|declare|typeset) +-\w*[fx]/.test(db.snapshot.text(path))) return [];
  const declarations = commandsNamed(db.script(path), ...DECLARATIONS).flatMap((each) => declarationOf(each) ?? []);
  return declarations
    .filter(({ flags }) => flags.includes("f") && flags.includes("x"))
    .flatMap(({ operands }) => operands.flatMap((word) => templateOf(word).match(/[\w:.-]+/g) ?? []));
});

/** The scripts that define a function and export it to those that they start. */
export const exportersOf = query((db: Database, name: string): string[] =>
  filesThat(db, `defines ${name}`).filter((path) => functionsExportedBy(db, path).includes(name)),
);

/** The scripts that seem to define a function or an alias. Those of the source closure hide any others. */
function definersOf(db: Database, name: string, at: Node): Script[] {
  const own = closureAt(db, at);
  const all = filesThat(db, `defines ${name}`);
  if (all.length === 0 && unindexedIn(own, undefined).length === 0) return [];
  const near = definersIn(own, name);
  const far = (): string[] => distinct([...sharingShell(db, at, all), ...exportersOf(db, name)]);
  return (near.length > 0 ? near : far()).map((path) => db.script(path));
}

/** The definitions that a name may have when `at` runs. */
export function functionsNamed(db: Database, name: string, at: Node): readonly FunctionDefinition[] {
  const definers = name === "" ? [] : definersOf(db, name, at);
  return definers.length === 0 ? NO_FUNCTIONS : definers.flatMap((script) => functionsIn(script).get(name) ?? []);
}

/** The definitions that a command may run. */
export function functionsRunBy(db: Database, node: Node | undefined): readonly FunctionDefinition[] {
  return node?.type === "simple" ? functionsNamed(db, node.written ?? "", node) : NO_FUNCTIONS;
}

/** It changes nothing in what a pipe gets. */
const ONLY_COLOURS = /^(\w+)=\1 (--colou?r=(auto|tty)|-G)$/;

/** A function or an alias that stands in for one of these commands at `at`. */
export function shadowOf(db: Database, at: Node, ...names: string[]): Answer {
  const aliasFor = (name: string): Node | undefined =>
    definersOf(db, name, at)
      .flatMap((script) => commandsNamed(script, "alias"))
      .find(({ words }) =>
        words.some((word) => leadingText(word).startsWith(`${name}=`) && !ONLY_COLOURS.test(templateOf(word))),
      );
  return firstOf(names, (name) => functionsNamed(db, name, at)[0] ?? aliasFor(name));
}
