/** Gives a `for` loop a glob in place of the output of `ls`, or of a variable that holds it. */
import { type FixBuilder, insertBefore, quoteSegments, removeStatement, segmentsOf } from "#fix";
import { accessesOf, accessesWithin, declarationOf, isLocalAt, type Model } from "#model";
import {
  type Assignment,
  createsFile,
  descendants,
  type For,
  isInFunction,
  isName,
  isProcessSubstitution,
  runsCommand,
  scriptOf,
  sibling,
  type Simple,
  textOf,
  type Word,
} from "#syntax";
import {
  bareText,
  BLANK_OR_PATTERN,
  hasBraces,
  hasPattern,
  hasTilde,
  isOneArgument,
  isPlain,
  isSplit,
  literal,
  type Piece,
  solePiece,
  wordOf,
} from "#words";
import { type Listing, listingOf } from "../shared/listing.ts";
import { quoteLoopVariable } from "../shared/loop-body.ts";
import { checkLoopVariable, readAfterLoop } from "../shared/loop-variable.ts";
import { checkAssignmentStatus, fillWithNames } from "./arrays.ts";
import { adaptBody, useOfLastFailure } from "./body.ts";
import { type Glob, globFor } from "./glob.ts";
import type { LsReason } from "./reasons.ts";

type LsFix = FixBuilder<LsReason>;

export function listingIn(word: Word | undefined): Listing | undefined {
  const piece = solePiece(word);
  return piece?.type === "substitution" && !isProcessSubstitution(piece) ? listingOf(piece.body) : undefined;
}

/** With no match a variable is left holding the pattern, so one that is read later gets a second for the matches. */
function adaptLoop(fix: LsFix, loop: For, glob: Glob): void {
  const { model } = fix;
  const name = bareText(loop.variable) ?? "";
  fix.hazard("mixed-list", loop.select && loop);
  // `ls | grep rrd$ | sed 's/\.rrd$//'` gives `*rrd`, where a person would write `*.rrd`.
  const suffix = /^%\.(\w+)$/.exec(glob.trim ?? "")?.[1];
  fix.wordy("The glob would copy a filter that is looser than it was meant to be.", glob.text.endsWith(`*${suffix}`));
  const isReadLater = glob.filters.length === 0 && loop.parent?.type === "list" && readAfterLoop(model, name, loop);
  if (!isReadLater) {
    checkLoopVariable(fix, name, loop);
    return adaptBody(fix, loop.body, name, glob);
  }
  const match = fix.freshName(
    ["path", "match"].map((suffix) => `${name}_${/[a-z]/.test(name) ? suffix : suffix.toUpperCase()}`),
  );
  if (isInFunction(loop) && model.dialectAt(loop) === "bash") insertBefore(fix, loop, `local ${match}`);
  fix.hazard("status-used", model.readOfPreviousStatus(loop));
  const isRejoined = accessesWithin(loop.body, name).some(({ node }) =>
    /\/"?$/.test(scriptOf(node).text.slice(node.start - 2, node.start)),
  );
  fix.wordy("The loop would have two variables for one path.", !glob.directory || isRejoined);
  fix.replace(loop.variable, match);
  adaptBody(fix, loop.body, name, glob, match);
}

/** An item that the body gets whole, whether or not it quotes the loop's variable. */
function isPlainItem(model: Model, item: Word): boolean {
  const value = model.valueOfWord(item);
  return (
    !runsCommand(item) &&
    !hasPattern(item) &&
    !value.constantMatching(BLANK_OR_PATTERN) &&
    !(isOneArgument(item) && value.mayBeEmpty())
  );
}

export function rewriteFor(fix: LsFix, loop: For): void {
  const listingAt = (item: Word): Listing | undefined =>
    item.parts[0]?.type === "substitution" ? listingIn(item) : undefined;
  const items = loop.items ?? [];
  const listed = items.filter(listingAt);
  const others = items.filter((item) => !listed.includes(item));
  const odd = others.find((item) => !isPlainItem(fix.model, item));
  if (odd) fix.decline("mixed-list", odd);
  const listings = listed.map((item) => listingAt(item) as Listing);
  const globs = listings.map((listing) => globFor(fix, listing));
  const editsNames = ({ directory, filters, trim }: Glob): boolean => Boolean(directory ?? trim) || filters.length > 0;
  fix.hazard("mixed-list", items.length > 1 && globs.some(editsNames) && loop);
  // A last pattern with no match now ends the loop with status zero. docs/promise.md allows that at the end of a script.
  const endsScript = loop.parent === scriptOf(loop).root && !sibling(loop, 1);
  fix.hazard(
    "status-used",
    items.length > 1 && listed.at(-1) === items.at(-1) && !endsScript && useOfLastFailure(fix.model, loop.body),
  );
  listed.forEach((item, index) => fix.replace(item, globs[index]?.text ?? ""));
  const joined = { ...(globs[0] as Glob), text: globs.map(({ text }) => text).join(" ") };
  if (others.length === 0) return adaptLoop(fix, loop, joined);
  const [operand, second] = listings.flatMap(({ operands }) => operands);
  const isSpelledOut =
    operand && !second && hasPattern(operand) && !hasTilde(operand) && !hasBraces(operand) && !runsCommand(operand);
  const isSteady =
    isSpelledOut &&
    descendants(operand, "parameter").every(({ name }) => isName(name) && !fix.model.writeDuring(name, loop.body));
  const segments = (isSteady ? segmentsOf(operand) : undefined) ?? fix.decline("mixed-list", others[0]);
  adaptLoop(fix, loop, { ...joined, unmatched: quoteSegments(segments) });
}

/** The loop over `$name`, where `name=$(ls …)` is what it holds. */
export function loopFedBy(model: Model, assignment: Assignment): For | undefined {
  for (const { node } of accessesOf(scriptOf(assignment), assignment.name)) {
    const loop = node.type === "parameter" && isPlain(node) && isSplit(node) ? wordOf(node).parent : undefined;
    if (
      loop?.type === "for" &&
      model.definitionsAt(assignment.name, node).writes.some((write) => write.node === assignment)
    )
      return loop;
  }
  return undefined;
}

/** `names=$1` or `names="a b"`, in another branch than the listing. */
function isPlainAlternative(model: Model, { value, append, subscript, parent }: Assignment): boolean {
  const isWords = isPlain(solePiece(value)) || /^[\w ./-]*$/.test(literal(value) ?? "?");
  const isBare = !append && !subscript && (parent as Simple).words.length === 0;
  return isBare && isWords && !model.joinedValue(value).constantMatching(/[*?[]/);
}

export function rewriteThroughVariable(fix: LsFix, assignment: Assignment, listing: Listing, loop: For): void {
  const { model } = fix;
  const command = assignment.parent as Simple;
  const glob = globFor(fix, listing);
  const [item = loop.variable, otherItem] = loop.items ?? [];
  const { accesses, scripts } = model.variableAt(assignment);
  const alternatives = accesses.flatMap(({ node, kind }) =>
    kind === "assign" && node !== assignment && isPlainAlternative(model, node as Assignment)
      ? (node as Assignment)
      : [],
  );
  const other = accesses.find(
    ({ node, kind, declaration }) =>
      node !== assignment &&
      !alternatives.includes(node as Assignment) &&
      node !== item.parts[0] &&
      (kind !== "declare" || declaration?.flags !== ""),
  );
  const stray = scripts.flatMap((script) => model.strayMentions(script, assignment.name))[0];
  fix.hazard("mixed-list", otherItem ?? other?.node ?? stray?.node ?? (item.parts.length > 1 && item));
  fix.hazard(
    "mixed-list",
    (command.assignments.length > 1 || command.words.length > 1 || /x/.test(declarationOf(command)?.flags ?? "")) &&
      command,
  );
  const isGlobal = !isLocalAt(assignment.name, assignment);
  fix.hazard(
    "mixed-list",
    model.mayBeOn("allexport", command) ?? (isGlobal && model.outsideRead(assignment.name, scriptOf(loop))),
  );
  fix.hazard("ifs-changed", model.separatorsAt(item).unusual);
  checkAssignmentStatus(fix, command, listing);
  const isNext = sibling(command, 1) === loop && command.parent?.type === "list";
  if (isNext && alternatives.length === 0 && !loop.redirects.some(createsFile)) {
    removeStatement(fix, command);
    fix.replace(item, glob.text);
    return adaptLoop(fix, loop, glob);
  }
  // The list is taken where it was, so it is tested there too, before the directory or the files can change.
  fix.needs("Bash syntax");
  fix.hazard("mixed-list", (loop.select || declarationOf(command)?.flags.includes("r")) && command);
  const { liveOnEntry, unresolvedSources } = model.definitionsAt(assignment.name, item);
  const mayBeString = unresolvedSources.length > 0 || (liveOnEntry.length > 0 && !/[a-z]/.test(assignment.name));
  fix.hazard("mixed-list", mayBeString && item);
  if (model.mayBeOn("nounset", loop)) fix.needs("an empty array under set -u");
  fix.wordy("Another branch gives the variable text, which still has to be split.", alternatives.length > 0);
  for (const { value } of alternatives) fix.replace(value, `(${literal(value) ?? textOf(solePiece(value) as Piece)})`);
  fix.hazardAmong("ifs-changed", alternatives.length > 0 ? [item, ...alternatives] : [], (node) =>
    model.changedIfs(node),
  );
  fillWithNames(fix, assignment, listing, glob);
  fix.replace(item, `"\${${assignment.name}[@]}"`);
  quoteLoopVariable(fix, loop.body, textOf(loop.variable));
}
