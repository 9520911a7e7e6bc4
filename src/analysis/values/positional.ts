/** Which words may be a positional parameter, after `set`, `shift`, calls and `source`. */
import {
  codeFrom,
  commandsNamed,
  dominates,
  evalCode,
  HOLE,
  invocationOf,
  loopsAround,
  nameRunBy,
  type Node,
  type Scope,
  scopeOf,
  scriptOf,
  type Simple,
  type Word,
} from "#syntax";
import { ANYTHING, elementsOf, isOneArgument, literal, piecesOf } from "#words";
import { writesInScope } from "../bindings/accesses.ts";
import { callersOf, callsFrom } from "../calls/call-graph.ts";
import { runsCode } from "../commands/table.ts";
import { definitionsInScope } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isLibrary, isPublicLibrary } from "../sources/orphan-libraries.ts";
import { argumentsInOtherFiles, startsOf } from "../sources/starts.ts";
import { constantsOf } from "./constants.ts";
import type { Origin } from "./value.ts";

interface ArgumentSources {
  words: Word[];
  /** Fixed arguments in the code of a `trap` or an `eval`, or in a file such as a Makefile. */
  texts: { text: string; at: Node }[];
  /** Where it may be something that no word shows. */
  gaps: { origin: Origin; at: Node }[];
  /** The commands that source the file with no arguments, which leaves it their own. */
  inheritedAt: Simple[];
}

const shiftCount = ({ words }: Simple): string => (words[1] ? (literal(words[1]) ?? "") : "1");

/** The words of a call that may be the argument at `index`. `isPinned` if no other word can move into its place. */
function wordsAt(args: readonly Word[], index: number, isExact: boolean): { words: Word[]; isPinned: boolean } {
  const uncertain = args.findIndex((word) => !isOneArgument(word));
  const first = uncertain >= 0 ? Math.min(uncertain, index) : index;
  // A word that cannot vanish is itself the argument, whatever it splits into after that.
  const wanted = args[index];
  const cannotVanish =
    uncertain === index &&
    wanted !== undefined &&
    piecesOf(wanted).some((piece) => piece.type === "text" && piece.value !== "");
  const isPinned = isExact && (uncertain < 0 || uncertain > index || cannotVanish);
  return { words: args.slice(first, isPinned ? index + 1 : undefined), isPinned };
}

/** The commands of a scope that source a file which changes the arguments. */
const sourcesChangingArguments = query((db: Database, scope: Scope): Simple[] =>
  callsFrom(db, scope)
    .filter(({ how, targets }) => how === "source" && targets.some((root) => writesInScope(root, "@").length > 0))
    .map(({ command }) => command),
);

/** The arguments of `name` in code such as `trap 'step "tidy up"' EXIT`. */
function wordsInCode(command: Simple, name: string): Word[] {
  const { args } = invocationOf(command);
  const codes =
    command.runs === "eval" ? [evalCode(command)] : runsCode(command.runs) ? args.map((word) => codeFrom([word])) : [];
  return codes.flatMap((code) => (code ? commandsNamed(code.script, name) : [])).flatMap(({ words }) => words.slice(1));
}

const argumentsInCode = (command: Simple, name: string): ArgumentSources["texts"] =>
  wordsInCode(command, name)
    .map((word) => literal(word) ?? "")
    .flatMap((text) => (text === "" || HOLE.test(text) ? [] : { text, at: command }));

/** What follows a function's name in lists of words, such as `job=(step tidy)` or `./tool step tidy`. */
const wordsAfter = (callee: string, lists: readonly (readonly Word[])[]): Word[] =>
  lists.flatMap((list) => list.slice(list.findIndex((word) => literal(word) === callee) + 1 || list.length));

/** The arguments in `$job`, after `job="step tidy"`. */
const argumentsInString = (command: Simple, callee: string): ArgumentSources["texts"] =>
  constantsOf(command.words[0] as Word)
    .filter((text) => text.startsWith(`${callee} `))
    .flatMap((text) => text.split(" ").slice(1))
    .flatMap((text) => (text === "" || text.includes(ANYTHING) ? [] : { text, at: command }));

/** Whether a command has a function called with arguments that cannot be traced. */
const isGivenUnseenArguments = (command: Simple, callee: string): boolean =>
  /^(eval|alias)$/.test(command.runs) || wordsInCode(command, callee).some((word) => literal(word) === undefined);

export function argumentSources(db: Database, name: string, at: Node): ArgumentSources {
  const scope = scopeOf(at);
  const changes = definitionsInScope(db, "@", at);
  const commands = changes.writes.map(({ node }) => node as Simple);
  const shifts = commands.filter((command) => nameRunBy(command) === "shift");
  const certain = shifts.filter(
    (shift) => dominates(shift, at) && loopsAround(shift).length === 0 && /^\d+$/.test(shiftCount(shift)),
  );
  const isExact = /\d/.test(name) && certain.length === commands.length;
  const index = (Number(name) || 1) - 1 + certain.reduce((sum, shift) => sum + Number(shiftCount(shift)), 0);

  const words = commands
    .filter((command) => !shifts.includes(command))
    .flatMap((command) => invocationOf(command).args);
  const gaps: ArgumentSources["gaps"] = sourcesChangingArguments(db, scope)
    .filter(({ end }) => end <= at.start)
    .map((source) => ({ origin: "untraced", at: source }));
  const inheritedAt: Simple[] = [];
  const texts: ArgumentSources["texts"] = [];
  if (changes.liveOnEntry.length === 0) return { words, texts, gaps, inheritedAt };
  const callers = callersOf(db, scope);
  const { path } = scriptOf(at);
  // Code outside the repository may call the functions of a library with any arguments.
  if (scope.type !== "function" || callers.length === 0 || isLibrary(db, path) || isPublicLibrary(db, path))
    gaps.push({ origin: "argument", at });
  // Bash gives this function any command that it cannot find.
  if (scope.type === "function" && scope.name === "command_not_found_handle") gaps.push({ origin: "untraced", at });
  if (scope.type !== "function") {
    for (const { args, command } of startsOf(db, path)) {
      if (args) words.push(...wordsAt(args, index, isExact).words);
      else gaps.push({ origin: "untraced", at: command });
      if (command.runs === "xargs") gaps.push({ origin: "input", at: command });
    }
    const others = argumentsInOtherFiles(db, path).flatMap((given) =>
      given.slice(index, isExact ? index + 1 : undefined),
    );
    texts.push(...others.filter(Boolean).map((text) => ({ text, at })));
  }
  const callee = scope.type === "function" ? scope.name : "";
  for (const { command, how } of callers) {
    const { args } = invocationOf(command);
    if (how === "passed") texts.push(...argumentsInCode(command, callee));
    if (isGivenUnseenArguments(command, callee)) gaps.push({ origin: "untraced", at: command });
    else if (how === "source" && args.length === 1) inheritedAt.push(command);
    else if (how === "chosen" || (how === "computed" && !isOneArgument(command.words[0] as Word))) {
      gaps.push({ origin: "argument", at: command });
      words.push(
        ...(how === "chosen"
          ? wordsAfter(
              callee,
              startsOf(db, scriptOf(command).path).map((start) => start.args ?? []),
            )
          : args),
      );
      texts.push(...argumentsInString(command, callee));
    } else if (how === "passed") {
      gaps.push({ origin: "argument", at: command });
      const arrays = command.assignments.map((assignment) => elementsOf(assignment) ?? []);
      words.push(...args.slice(1), ...wordsAfter(callee, arrays));
    } else {
      const given = how === "source" ? args.slice(1) : args;
      const found = wordsAt(given, index, isExact);
      words.push(...found.words);
      if (!found.isPinned || !given[index]) gaps.push({ origin: "unset", at: command });
    }
  }
  return { words, texts, gaps, inheritedAt };
}
