/** Makes a loop's body see, from a glob, what it saw from `ls`. */
import { type FixBuilder, prepend } from "#fix";
import { accessesWithin, type Answer, exportIn, factsOf, type Model } from "#model";
import {
  covers,
  descendants,
  type List,
  type Node,
  scriptOf,
  type Span,
  type Statement,
  textOf,
  trackedName,
  withoutQuotes,
  type Word,
} from "#syntax";
import { isPlain, isSplit, piecesOf, wordOf } from "#words";
import { quoteLoopVariable } from "../shared/loop-body.ts";
import type { Glob } from "./glob.ts";
import { filterStatement, guardFor, testsExistenceFirst } from "./guards.ts";
import type { LsReason } from "./reasons.ts";

const prefixOf = (directory: Word): string => `${withoutQuotes(directory).replace(/\/+$/, "")}/`;

/** Matches the directory and a slash at the end of some text, however they are quoted and braced. */
function prefixPattern(directory: Word): RegExp | undefined {
  if (!/^[\w$"{}/.-]+$/.test(textOf(directory)) || descendants(directory, "parameter").some((each) => !isPlain(each)))
    return undefined;
  const tokens = prefixOf(directory).match(/\$\w+|./g) ?? [];
  const print = (token: string): string =>
    token.startsWith("$") ? `\\$(?:\\{${token.slice(1)}\\}|${token.slice(1)})` : token.replace(".", "\\.");
  return new RegExp(`(?<![\\w$\\\\/.}-]"*)"?${tokens.map(print).join('"*')}"*$`);
}

/** All of a plain path, or its folders before the first that has a pattern. */
const PLAIN_PATH = /^[\w/.-]*(?=\/|$)/;

/** The edit that turns `directory/$name` into `$name`, if that is how this use of the name is written. */
function pathEdit(use: Node, prefix: RegExp): (Span & { text: string }) | undefined {
  if (use.type !== "parameter" || !isPlain(use)) return undefined;
  const word = wordOf(use);
  const before = scriptOf(use).text.slice(word.start, use.start);
  const [removed] = prefix.exec(before) ?? [];
  // In `${text/dir/$name}`, the slash is part of the operator.
  if (removed === undefined || (word.parent?.type === "parameter" && word.parent.operator.startsWith("/")))
    return undefined;
  const start = use.start - removed.length;
  const dropped = piecesOf(word).filter(({ end }) => end > start && end <= use.start);
  const isDocument = word.parent?.type === "redirect" && word.parent.document === word;
  if (dropped.some((piece) => /['\\]/.test(textOf(piece))) || (isDocument && removed.includes('"'))) return undefined;
  // The text that goes may have opened or closed a pair of quotes.
  const quote = removed.split('"').length % 2 === 0 ? '"' : "";
  if (!isSplit(use)) return { start, end: use.end, text: quote + textOf(use) };
  const last = word.parts.at(-1);
  const isFollowedByText = last?.type === "text" && !last.quoted && last.start === use.end;
  const [rest = ""] = (isFollowedByText && PLAIN_PATH.exec(textOf(last))) || [];
  return { start, end: use.end + rest.length, text: `${quote ? "" : '"'}${textOf(use)}${rest}"` };
}

/** Whether anything but the body's own expansions may look at the variable. */
function isSeenElsewhere(model: Model, body: List, name: string): boolean {
  const script = scriptOf(body);
  return (
    model.strayMentions(script, name).some(({ node, how }) => how !== "by-name" && covers(body, node)) ||
    exportIn(script, name) !== undefined ||
    (model.mayBeOn("allexport", body) ?? model.readByCallee(name, body) ?? model.unseenCodeIn(body)) !== undefined
  );
}

/** Where the body only ever joins the directory back on, makes it use the path. */
function usePathInstead(fix: FixBuilder<LsReason>, body: List, name: string, directory: Word): boolean {
  const { model } = fix;
  const prefix = prefixPattern(directory);
  const uses = accessesWithin(body, name).map(({ node }) => ({ node, edit: prefix && pathEdit(node, prefix) }));
  const changesDirectory = (): boolean =>
    model.commandsInShellOf(body).some((each) => factsOf(each).changes === "directory");
  const moves = descendants(directory, "parameter").some(
    (variable) =>
      model.writeDuring(trackedName(variable.name), body) ?? (variable.name.endsWith("PWD") && changesDirectory()),
  );
  const isTakenApart = uses.some(({ node }) => model.separatorsAt(node).unusual);
  if (uses.some(({ edit }) => !edit) || isTakenApart || moves || isSeenElsewhere(model, body, name)) return false;
  for (const { node, edit } of uses) if (edit) fix.replace(node, edit.text, edit);
  return true;
}

/** A name that is passed over last leaves the loop's status at zero, whatever the body gave for the one before. */
export const useOfLastFailure = (model: Model, body: List): Answer =>
  model.mayFail(body) && model.explicitStatusUse(body.parent as Statement);

/** `match` is the loop's variable, if the body's `name` is to be set only for names that `ls` gave. */
export function adaptBody(fix: FixBuilder<LsReason>, body: List, name: string, glob: Glob, match = name): void {
  const { model } = fix;
  const isBash = model.dialectAt(body) === "bash";
  const { directory, filters, trim } = glob;
  fix.hazard("status-used", model.readOfPreviousStatus(body));
  fix.hazard("status-used", filters.length > 0 && useOfLastFailure(model, body));
  const isUntouched = filters.length === 0 && !trim && match === name;
  const usesPath =
    directory !== undefined && glob.startsWithOperand && isUntouched && usePathInstead(fix, body, name, directory);
  const path = `${directory ? prefixOf(directory) : ""}$${name}`;
  const needsGuard = glob.needsGuard && (Boolean(trim) || match !== name || !testsExistenceFirst(body, path));
  const cut = directory && !usesPath ? `\${${match}##*/}` : match === name ? undefined : `$${match}`;
  prepend(fix, body, [
    ...(needsGuard ? [guardFor(fix, body, match, glob, isBash)] : []),
    ...(cut ? [`${name}=${cut}`] : []),
    ...filters.map((filter) => filterStatement(name, filter, isBash)),
    ...(trim ? [`${name}=\${${name}${trim}}`] : []),
  ]);
  if (!usesPath) quoteLoopVariable(fix, body, name);
}
