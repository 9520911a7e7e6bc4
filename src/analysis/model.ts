/**
 * The semantic model: all that a transform may ask about a repository. Each question is listed here by its subject, and
 * is documented where it is defined. See `answer.ts` for how they say that they cannot tell.
 */
import { type Node, scriptOf } from "#syntax";
import { memo } from "#util";
import { type Feature, supports } from "./bash-version/features.ts";
import { strayMentions } from "./bindings/mentions.ts";
import { variableAt } from "./bindings/variables.ts";
import { calleesOf, callersOf, directCallsOf } from "./calls/call-graph.ts";
import { endsShell } from "./calls/exits.ts";
import { functionsNamed, functionsRunBy, shadowOf } from "./calls/functions.ts";
import { codeRunBy, isRecursive, reachableFrom, unseenCodeIn } from "./calls/reachability.ts";
import {
  definitionsAt,
  definitionsInScope,
  readAfter,
  readByCallee,
  writeBetween,
  writeDuring,
} from "./dataflow/flow.ts";
import { freeAccessesFrom } from "./dataflow/free-names.ts";
import { isTestKnown } from "./dataflow/guards.ts";
import type { Database } from "./db/database.ts";
import { isInSettingsFile } from "./heuristics/file-purpose.ts";
import { arity, oneWordUse } from "./heuristics/word-count.ts";
import { filesWithWord, isMentionedAnywhere } from "./index/text-index.ts";
import { outputOf } from "./output/statement-output.ts";
import { commandsInShellOf, shellEffect } from "./shell/effects.ts";
import { mayFail, unguardedFailure } from "./shell/failure.ts";
import { fatalExpansion } from "./shell/fatal-errors.ts";
import { lateJobRead } from "./shell/jobs.ts";
import { leakedWrites, readOfLeakedWrite } from "./shell/leaked-writes.ts";
import { isCertainlyOn, mayBeOn } from "./shell/options.ts";
import { changedIfs, separatorsAt } from "./shell/separators.ts";
import { inputReader } from "./shell/standard-input.ts";
import { errexitFor, explicitStatusUse, readOfPreviousStatus, statusUse } from "./shell/status.ts";
import { dialectOf } from "./sources/dialect.ts";
import { sourcedBefore } from "./sources/load-order.ts";
import { isLibrary, isPublicLibrary } from "./sources/orphan-libraries.ts";
import { isNamedOutsideCode, outsideRead, outsideUses, useByPlugin } from "./sources/outside-uses.ts";
import { scriptsMentioning } from "./sources/shared-shell.ts";
import { closureAt, closureScripts } from "./sources/source-closure.ts";
import { filesContaining, filesNamed } from "./sources/text-files.ts";
import { hasElements, mayBeSparse, mayGiveNothing } from "./values/arrays.ts";
import {
  computedAccessTo,
  computedNameUses,
  scriptsUsingComputedNames,
  valueOfTemplate,
} from "./values/computed-names.ts";
import { accessesNamed, joinedValue, valueOf, valueOfNamed, valueOfWord, variableValue } from "./values/trace.ts";

const QUESTIONS = {
  // Bindings: which accesses are to one variable, and whether any mention of its name is unaccounted for.
  variableAt,
  freeAccessesFrom,
  strayMentions,
  accessesNamed,
  computedAccessTo,
  computedNameUses,
  scriptsUsingComputedNames,

  // Data flow: which writes reach a place, and which reads follow it.
  definitionsAt,
  definitionsInScope,
  readAfter,
  readByCallee,
  writeDuring,
  writeBetween,
  isTestKnown,

  // Values: what text a word or a variable may hold.
  valueOf,
  valueOfWord,
  joinedValue,
  variableValue,
  valueOfNamed,
  valueOfTemplate,
  hasElements,
  mayGiveNothing,
  mayBeSparse,

  // Calls: who runs whom.
  functionsNamed,
  functionsRunBy,
  shadowOf,
  callersOf,
  directCallsOf,
  calleesOf,
  isRecursive,
  reachableFrom,
  codeRunBy,
  unseenCodeIn,
  endsShell,

  // The shell: options, `IFS`, exit statuses, standard input, and what a subshell keeps to itself.
  mayBeOn,
  isCertainlyOn,
  separatorsAt,
  changedIfs,
  statusUse,
  explicitStatusUse,
  errexitFor,
  readOfPreviousStatus,
  unguardedFailure,
  inputReader,
  mayFail,
  shellEffect,
  fatalExpansion,
  commandsInShellOf,
  leakedWrites,
  readOfLeakedWrite,
  lateJobRead,

  // Output: whether a command prints one item a line, or several.
  outputOf,

  // Files: which may share a shell, their dialect, and the target Bash.
  closureScripts,
  sourcedBefore,
  filesContaining,
  filesNamed,
  outsideUses,
  outsideRead,
  isNamedOutsideCode,
  useByPlugin,
  scriptsMentioning,
  isMentionedAnywhere,
  /** Every script of the repository that holds a word, whether it can share a shell with any other or not. */
  allScriptsWith: (db: Database, word: string) => filesWithWord(db, word).map((path) => db.script(path)),
  inOneSourceClosure: (db: Database, a: Node, b: Node) => closureAt(db, a).paths.has(scriptOf(b).path),
  isInLibrary: (db: Database, node: Node) => isLibrary(db, scriptOf(node).path),
  isInPublicLibrary: (db: Database, node: Node) => isPublicLibrary(db, scriptOf(node).path),
  dialectAt: (db: Database, node: Node) => dialectOf(db, scriptOf(node).path),
  /** Whether the target Bash has a feature. */
  supports: (db: Database, feature: Feature) => supports(db.settings.target(), feature),

  // Guesses, from names and from how the script uses a value elsewhere.
  arity,
  oneWordUse,
  isInSettingsFile,
};

type Questions = typeof QUESTIONS;
type WithoutDatabase<F> = F extends (db: Database, ...rest: infer A) => infer R ? (...rest: A) => R : never;

export type Model = { readonly [Name in keyof Questions]: WithoutDatabase<Questions[Name]> };

export const modelOf = memo((db: Database): Model => {
  const questions = Object.entries<(db: Database, ...rest: never[]) => unknown>(QUESTIONS);
  return Object.fromEntries(questions.map(([name, ask]) => [name, ask.bind(undefined, db)])) as Model;
});

// Helpers that need no `Model`, and the types of the model's answers.
export { type Answer, evidenceOf } from "./answer.ts";
export { type Feature, FEATURES } from "./bash-version/features.ts";
export type { Access } from "./bindings/access.ts";
export {
  accessesIn,
  accessesOf,
  accessesWithin,
  exportIn,
  isLocal,
  isLocalAt,
  localDeclarations,
  namerefAt,
  writesIn,
} from "./bindings/accesses.ts";
export { mentionsOf } from "./bindings/mentions.ts";
export type { Variable } from "./bindings/variables.ts";
export { returnsIn } from "./calls/exits.ts";
export { changesArguments, declarationOf, inputTargets, makesLocal } from "./commands/builtins.ts";
export { GLOB, isSideBySide, LINES, type OutputShape } from "./commands/output-shape.ts";
export { argumentsOf, factsOf, runsCode, takesValueAfter } from "./commands/table.ts";
export { Graph } from "./db/graph.ts";
export { query } from "./db/store.ts";
export type { Option as ShellOption } from "./shell/options.ts";
export { assignmentOnlyCommand, readOfPipeStatus } from "./shell/status.ts";
export { usesBashSyntax } from "./sources/dialect.ts";
export { type Origin, type Provenance, Value } from "./values/value.ts";
