/** Starting a script is a call: its arguments count, and so do the shell and the options that it is started with. */
import type { Place, Script, Simple, Word } from "#syntax";
import { addTo, distinct, memo } from "#util";
import { literal, templateOf } from "#words";
import { posix } from "node:path";
import { COMMANDS, factsOf, runsCode } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { pairQuery, query } from "../db/store.ts";
import { isDocument } from "../heuristics/file-purpose.ts";
import { COMPUTED_NAME } from "../index/start-scan.ts";
import { filesThat, filesWithWord, isIndexedAsScript } from "../index/text-index.ts";
import { constantsOf } from "../values/constants.ts";
import { installedNames, placesNaming, pointsAt, unquoted, valuesGivenIn } from "./plain-text.ts";
import { isComputed, toPattern } from "./resolve.ts";
import { isSourced } from "./source-graph.ts";

/** Whether any text file may start the script with `sh`, or with an option on, as in `bash -e build.sh`. */
export const isStartedWith = (db: Database, path: string, how: string): boolean =>
  filesThat(db, `starts a script with ${how}`).length > 0 && isAmongStarted(db, how, path);

const isAmongStarted = pairQuery((db: Database, how: string, path: string): boolean => {
  if (installedNames(db, path).some((name) => filesThat(db, `starts ${name} with ${how}`).length > 0)) return true;
  const starters = filesThat(db, `starts ${COMPUTED_NAME} with ${how}`).filter((file) => !isDocument(file));
  return starters.length > 0 && !isSourced(db, path) && starters.some((file) => pointsAt(db, file, path));
});

/** The lines that name a script in files that are not scripts, such as Makefiles. */
const startsInOtherFiles = (db: Database, script: string): Place[] =>
  installedNames(db, script)
    .filter((name) => !COMMANDS.has(name))
    .flatMap((name) => placesNaming(db, name))
    .filter(({ path }) => !isIndexedAsScript(db, path));

const MOST_ARGUMENT_CHARACTERS = 4000;

/** The fixed arguments that such files give a script. */
export const argumentsInOtherFiles = query((db: Database, script: string): string[][] =>
  startsInOtherFiles(db, script).flatMap(({ path, start, end }) => {
    if (!/([/)}]|sh +(-\w+ +)*["']?)$/.test(db.text(path).slice(Math.max(0, start - 40), start))) return [];
    const [line = ""] = /^(?:.*\\\n)*.*/.exec(db.text(path).slice(end, end + MOST_ARGUMENT_CHARACTERS)) ?? [];
    const withValues = line
      .replaceAll("\\\n", " ")
      .replace(
        /(?<!\$)\$[({](\w+)[)}]/g,
        (reference, variable: string) => valuesGivenIn(db, path, variable)[0] ?? reference,
      );
    const rest = withValues.replace(/^["']/, "");
    const words = /^[, \t]/.test(rest) ? (rest.match(/'[^']*'|"[^"]*"|[;&|>\])].*|[^\s,]+/g) ?? []) : [];
    // A `$(NAME)` that is left is the other language's own, and so not known.
    const fixed = (word: string): string =>
      /^"?\$|^[;&|>\])\\]/.test(word) && !/^"\$\w.*"$/.test(word) ? "" : unquoted(word);
    return words.length > 0 ? [words.map(fixed)] : [];
  }),
);

const otherFilesStarting = query((db: Database, script: string): string[] =>
  distinct(startsInOtherFiles(db, script).map(({ path }) => path)),
);

/** The fixed values that such files may give a variable of the script's environment. */
export const environmentInOtherFiles = (db: Database, script: string, name: string): string[] =>
  otherFilesStarting(db, script)
    .flatMap((path) => valuesGivenIn(db, path, name))
    .filter((text) => !/(?<!\$)\$[({]/.test(text));

interface Start {
  command: Simple;
  /** Undefined for a start in the code that the command is given, as in `ssh host "./install.sh 'a b'"`. */
  args: readonly Word[] | undefined;
}

const START_WITH_QUOTES = /\/(\w[\w.-]*)(?= [^;&|\n]{0,300}["'])/g;

/** The commands of a script by the programs that they may start: a file's name, or a pattern for the end of its path. */
const startsByProgram = memo((script: Script): Map<string, Start[]> => {
  const found = new Map<string, Start[]>();
  const add = (program: Word, command: Simple, firstArgument: number): void => {
    for (const path of constantsOf(program)) {
      const name = path.includes("/") ? posix.basename(path) : path;
      const key = isComputed(name) ? `${posix.basename(posix.dirname(path))}/${name}` : name;
      if (!COMMANDS.has(key)) addTo(found, key, { command, args: command.words.slice(firstArgument) });
    }
  };
  for (const command of script.all("simple")) {
    const { words, redirects } = command;
    // After `sudo`, `env` or `bash`, any word may be the program. After a function such as `retry`, any path may.
    const { runsArguments } = factsOf(command);
    const mayBeProgram = (word: Word): boolean =>
      runsArguments === "command" ||
      runsArguments === "code" ||
      (!COMMANDS.has(command.runs) && /\/[^/]*\w$/.test(templateOf(word)));
    words.forEach((word, index) => (index === 0 || mayBeProgram(word)) && add(word, command, index + 1));
    const code = runsCode(command.runs)
      ? [...words.slice(1), ...redirects.flatMap(({ document }) => document ?? [])]
      : [];
    for (const [, name = ""] of code.flatMap((word) => [...templateOf(word).matchAll(START_WITH_QUOTES)]))
      addTo(found, name, { command, args: undefined });
    // `bash -s -- args <script`
    for (const { operator, target } of redirects) {
      const dashes = operator === "<" ? words.findLastIndex((word) => /^(-s|--)$/.test(literal(word) ?? "")) : -1;
      if (dashes > 0) add(target, command, dashes + 1);
    }
  }
  return found;
});

/** Those whose program's name is computed, and has a fixed folder or a fixed start. */
const computedStartsIn = memo((script: Script) =>
  [...startsByProgram(script)]
    .filter(([program]) => /^[^\0]*\w\/|\/\w+-/.test(program))
    .map(([program, starts]) => ({
      pattern: new RegExp(`(^|/)${toPattern(program.replace(/^[\0\x01.]*\//, ""))}$`),
      starts,
    })),
);

/** The commands in the repository's scripts that may start a script. */
export const startsOf = query((db: Database, path: string): Start[] => {
  const name = posix.basename(path);
  if (COMMANDS.has(name)) return [];
  const stems = [posix.basename(posix.dirname(path)), name.split("-")[0] ?? ""];
  const builders = distinct(stems.flatMap((stem) => filesThat(db, `builds paths with ${stem}`)));
  return [
    ...distinct([path, ...filesWithWord(db, name)]).flatMap(
      (other) => startsByProgram(db.script(other)).get(name) ?? [],
    ),
    ...builders
      .flatMap((other) => computedStartsIn(db.script(other)))
      .flatMap(({ pattern, starts }) => (pattern.test(path) ? starts : [])),
  ];
});
