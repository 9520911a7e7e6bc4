/** The shell options that are in force at a place. */
import { isBats, isInFunction, isWithin, type Node, type Script, scriptOf, type Word } from "#syntax";
import { closure } from "#util";
import { type Answer, unknownAt } from "../answer.ts";
import { optionsSetBy, SET_LETTERS } from "../commands/shell-options.ts";
import { type Definitions, definitionsAt, definitionsInScope } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { ANY_OPTION } from "../index/pre-scan.ts";
import { filesThat, isMentionedAnywhere } from "../index/text-index.ts";
import { isOrphanLibrary } from "../sources/orphan-libraries.ts";
import { sharingShell } from "../sources/shared-shell.ts";
import { closureAt, type SourceClosure, unindexedIn } from "../sources/source-closure.ts";
import { isStartedWith } from "../sources/starts.ts";
import { joinedValue } from "../values/trace.ts";

export type Option =
  | "errexit"
  | "nounset"
  | "noglob"
  | "allexport"
  | "errtrap"
  | "pipefail"
  | "posix"
  | "nullglob"
  | "failglob"
  | "dotglob"
  | "nocaseglob"
  | "nocasematch"
  | "xpg_echo"
  | "inherit_errexit";

/** Whether a source closure has a `set -$flags`, or a file that the text index does not cover. */
const mayEnableAnything = query(
  (own: SourceClosure): boolean =>
    filesThat(own.db, `enables ${ANY_OPTION}`).some((path) => own.paths.has(path)) ||
    unindexedIn(own, undefined).length > 0,
);

/** A quick check in the text index. False if no file can turn the option on, so it need not be traced. */
function mayBeEnabled(db: Database, option: Option, at: Node): boolean {
  if (option === "errtrap") return isMentionedAnywhere(db, "ERR") || isMentionedAnywhere(db, "err");
  return filesThat(db, `enables ${option}`).length > 0 || mayEnableAnything(closureAt(db, at), undefined);
}

/** Whether `set -$flags` may turn an option on: the repository gives it that option, or has it on somewhere to restore. */
function mayTurnOn(db: Database, option: Option, command: Node): boolean {
  const letter = Object.keys(SET_LETTERS).find((each) => SET_LETTERS[each] === option);
  const words = command.type === "simple" ? command.words.slice(1) : [];
  if (option === "errtrap") return words.slice(1).some((word) => joinedValue(db, word).constantMatching(/\berr\b/i));
  if (!letter) return isMentionedAnywhere(db, option);
  const isGiven = (word: Word): boolean => {
    const value = joinedValue(db, word);
    const holdsOption = value.constantMatching(new RegExp(`^[-+]?[a-z]*${letter}[a-z]*$|${option}`));
    return Boolean(holdsOption ?? value.comesFrom("input", "untraced"));
  };
  return sharingShell(db, command, filesThat(db, `enables ${option}`)).length > 0 || words.some(isGiven);
}

/**
 * Whether a setting reaches a place only by a guess: the place is in a file that nothing is seen to source, and the
 * setting is made in some other file, which the place does not run.
 */
function isFromElsewhere(db: Database, name: string, change: Node, at: Node): boolean {
  const { path } = scriptOf(at);
  const isElsewhere = isOrphanLibrary(db, path) && scriptOf(change).path !== path;
  if (!isElsewhere || !(isInFunction(change) || isOrphanLibrary(db, scriptOf(change).path))) return false;
  return !definitionsInScope(db, name, at).writes.some(({ node }) => isWithin(change, node));
}

/** The first change that certainly counts, or else unknown for one from elsewhere. */
export const firstCertainChange = (db: Database, name: string, changes: readonly Node[], at: Node): Answer =>
  changes.find((change) => !isFromElsewhere(db, name, change, at)) ?? unknownAt(changes[0]);

function isSetByShebang(db: Database, script: Script, option: Option): boolean {
  if (option === "errexit" && isBats(script.path)) return true;
  const words = db.file(script.path)?.shebang?.trim().split(/\s+/) ?? [];
  return optionsSetBy(words.slice(words.findIndex((word) => word.endsWith("sh")) + 1)).get(option) === true;
}

/** What may have last set an option, following a saved setting back to where it was saved. */
function settingsAt(db: Database, option: Option, at: Node): Omit<Definitions, "unresolvedSources"> {
  const found = definitionsAt(db, `-${option}`, at);
  if (!found.writes.some(({ savedAt }) => savedAt)) return found;
  const savedBefore = (node: Node): Node[] =>
    definitionsAt(db, `-${option}`, node).writes.flatMap(({ savedAt }) => savedAt ?? []);
  const all = [...closure([at], savedBefore)].map((node) => definitionsAt(db, `-${option}`, node));
  return {
    writes: all.flatMap(({ writes }) => writes).filter(({ savedAt }) => !savedAt),
    liveOnEntry: all.flatMap(({ liveOnEntry }) => liveOnEntry),
    overflowed: all.some(({ overflowed }) => overflowed),
  };
}

/** Where an option is turned on, if it may be on at `at`. */
export function mayBeOn(db: Database, option: Option, at: Node): Answer {
  if (!mayBeEnabled(db, option, at)) return undefined;
  const { writes, liveOnEntry, overflowed } = settingsAt(db, option, at);
  const nodes = (kind: string): Node[] => writes.flatMap((write) => (write.kind === kind ? write.node : []));
  const isOnAtStart = (script: Script): boolean =>
    isSetByShebang(db, script, option) || isStartedWith(db, script.path, option);
  const on = firstCertainChange(db, `-${option}`, nodes("option-on"), at);
  if (on && on.type !== "unknown") return on;
  return (
    liveOnEntry.find(isOnAtStart)?.root ??
    nodes("option-computed").find((command) => mayTurnOn(db, option, command)) ??
    on ??
    unknownAt(overflowed && at)
  );
}

export function isCertainlyOn(db: Database, option: Option, at: Node): boolean {
  if (!mayBeOn(db, option, at)) return false;
  const { writes, liveOnEntry, overflowed } = settingsAt(db, option, at);
  return (
    !overflowed &&
    writes.every(({ kind }) => kind === "option-on") &&
    liveOnEntry.every((script) => isSetByShebang(db, script, option))
  );
}
