/** What the repository may put in the environment of a script. */
import { type Script, scriptOf, type Word } from "#syntax";
import { distinct, memoBy, sortedIncludes } from "#util";
import { leadingText, wordOf } from "#words";
import type { Access } from "../bindings/access.ts";
import { accessesOf, exportIn } from "../bindings/accesses.ts";
import { mentionsOf } from "../bindings/mentions.ts";
import { factsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { pairQuery, query } from "../db/store.ts";
import { filesWithWord, isIndexedAsScript } from "../index/text-index.ts";
import { linesWith } from "../sources/plain-text.ts";
import { sourceClosureOf } from "../sources/source-closure.ts";
import { environmentInOtherFiles, startsOf } from "../sources/starts.ts";

interface Exports {
  /** Writes in other scripts that are exported, or that stand before a command. */
  writes: Access[];
  /** Words such as `NAME=value`, for `env` or `sudo`, and the fixed values in files that are not scripts. */
  texts: string[];
}

/** A quick test that spares most scripts a parse. */
function mayPassOn(text: string, name: string): boolean {
  const passing = new RegExp(
    String.raw`\b(export|-x|env|sudo) .*\b${name}\b|\(.*\b${name}=|\b${name}=(?:'[^']*'|"[^"]*"|[^\s'"])* +[^\s#;&|]`,
  );
  return linesWith(text, name).some(({ line }) => passing.test(line));
}

const exportsIn = memoBy((script: Script, name: string): Exports => {
  const accesses = accessesOf(script, name);
  const isExported = exportIn(script, name) !== undefined;
  const words = mentionsOf(script, name).flatMap(({ node }) => (node.type === "text" ? wordOf(node) : []));
  const isForProgram = ({ parent }: Word): boolean =>
    parent?.type === "array" || factsOf(parent).runsArguments === "command";
  return {
    writes: accesses.filter(({ kind, writes }) => kind === "prefix" || (isExported && writes !== "no")),
    texts: words
      .filter((word) => isForProgram(word) && leadingText(word).startsWith(`${name}=`))
      .map((word) => leadingText(word).slice(name.length + 1)),
  };
});

/** An upper-case name is meant for the environment, and so is followed however it may be handed down. */
const scriptsPassingOn = query((db: Database, name: string): string[] =>
  /[a-z]/.test(name) ? [] : filesWithWord(db, name).filter((path) => mayPassOn(db.text(path), name)),
);

const startersOf = query((db: Database, path: string): Script[] =>
  distinct(startsOf(db, path).map(({ command }) => scriptOf(command))),
);

export const exportsTo = pairQuery((db: Database, path: string, name: string): Exports => {
  const own = sourceClosureOf(db, path).paths;
  const mentioning = filesWithWord(db, name);
  const starters = startersOf(db, path).filter(
    (other) => !isIndexedAsScript(db, other.path) || sortedIncludes(mentioning, other.path),
  );
  const others = scriptsPassingOn(db, name).flatMap((other) => (own.has(other) ? [] : db.script(other)));
  const all = distinct([...starters, ...others]).map((other) => exportsIn(other, name));
  return {
    writes: all.flatMap(({ writes }) => writes),
    // An array is never in the environment.
    texts: [...all.flatMap(({ texts }) => texts), ...environmentInOtherFiles(db, path, name)].filter(
      (text) => !text.startsWith("("),
    ),
  };
});
