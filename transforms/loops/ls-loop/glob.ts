/** The glob that gives the names which a listing gives. */
import { type FixBuilder } from "#fix";
import { type Access, accessesIn, type Answer, type Model } from "#model";
import type { Node, Word } from "#syntax";
import { dominates, invocationOf, scopeOf, statementOf } from "#syntax";
import { hasBraces, hasPattern, literal, PATTERN } from "#words";
import { lateExtglob } from "../../small/shared/late-extglob.ts";
import type { Listing, NameFilter } from "../shared/listing.ts";
import { directoryPrefix, LETTER_RANGE, patternGlob } from "./operands.ts";
import type { LsReason } from "./reasons.ts";

export interface Glob {
  /** One or more words. */
  text: string;
  /** The directory to cut from each match. Undefined for a pattern operand or the current directory. */
  directory: Word | undefined;
  /** Each match is exactly the operand, a slash and a name. */
  startsWithOperand: boolean;
  /** Tests that the loop has to make on each name. */
  filters: NameFilter[];
  trim: string | undefined;
  /** With no match the pattern itself may come out. */
  needsGuard: boolean;
  /** Where the list has other items too, which need not exist: a word that gives the unmatched pattern. */
  unmatched?: string;
}

/** A leading dot would match the hidden files that `ls` left out, and a plain name is never dropped by `nullglob`. */
function canBeGlob({ patterns: [pattern = "", other], negated }: NameFilter): boolean {
  return !negated && other === undefined && !pattern.startsWith(".") && PATTERN.test(pattern);
}

const settingsOf = (model: Model, name: string, at: Node): readonly Access[] =>
  model.isMentionedAnywhere(name) ? model.definitionsAt(name, at).writes.filter(({ kind }) => kind !== "unset") : [];

/** A locale that Bash sorts by and `ls` may not see: `LC_ALL=C` with no `export`. */
function unexportedLocale(model: Model, at: Node): Answer {
  const isExported = ({ name, node, scope }: Access): boolean =>
    model.isCertainlyOn("allexport", node) ||
    accessesIn(scope, name).some(({ declaration, node: exported }) => {
      const [exporter, writer] = [statementOf(exported), statementOf(node)];
      const isInTime = scopeOf(at) !== scope || exporter.end <= at.start;
      return (
        declaration?.flags.includes("x") &&
        isInTime &&
        (exporter.parent === writer.parent || dominates(exporter, writer))
      );
    });
  return ["LC_ALL", "LC_COLLATE", "LANG"]
    .flatMap((name) => settingsOf(model, name, at))
    .find((write) => !isExported(write))?.node;
}

/** A filter that is not folded into the glob is a test in the loop, and `grep` minded case. */
const checkTests = (fix: FixBuilder<LsReason>, command: Node, tests: readonly NameFilter[]): void =>
  fix.hazard("glob-options", tests.length > 0 && fix.model.mayBeOn("nocasematch", command));

/** The hazards that do not depend on what is listed. */
function checkListing(fix: FixBuilder<LsReason>, listing: Listing): void {
  const { model } = fix;
  const { command, operands, hazard, filters, trim, entering } = listing;
  if (hazard)
    fix.decline(
      hazard.kind === "order" ? "ls-order" : hazard.kind === "format" ? "ls-options" : "ls-filter",
      hazard.at,
    );
  fix.hazard("shadowed-command", !invocationOf(command).direct && model.shadowOf(command, "ls"));
  fix.hazard("shadowed-command", filters.length > 0 && model.shadowOf(command, "grep"));
  fix.hazard(
    "shadowed-command",
    (trim && model.shadowOf(command, "sed", "cut")) || (entering && model.shadowOf(command, "cd")),
  );
  // With an empty operand `cd` stays or goes home, and it finds a relative one through `CDPATH`. Its `..`
  // undoes a link, where a glob's leads to the parent of the link's target.
  const mayGoElsewhere = (word: Word): boolean =>
    model.joinedValue(word).mayBeEmpty() ||
    model.joinedValue(word).hasTextMatching(/(^|\/)\.\.(\/|$)/) ||
    model.isMentionedAnywhere("CDPATH");
  fix.hazard("other-commands", entering && operands.some(mayGoElsewhere) && entering);
  fix.hazard("glob-options", model.mayBeOn("noglob", command) ?? model.mayBeOn("failglob", command));
  // The pattern of `cd dir && ls *.txt` is held as a filter, which neither option acts on.
  const hasOwnPattern = entering !== undefined && command.words.some(hasPattern);
  fix.hazard(
    "glob-options",
    hasOwnPattern && (model.mayBeOn("nocaseglob", command) ?? model.mayBeOn("nullglob", command)),
  );
  fix.hazard("glob-options", lateExtglob(command, command));
  fix.hazard("shadowed-command", command.parent?.type === "pipeline" && model.shadowOf(command, "sort"));
  fix.hazard("glob-options", settingsOf(model, "GLOBSORT", command)[0]?.node);
  fix.hazard("ls-options", settingsOf(model, "QUOTING_STYLE", command)[0]?.node);
  fix.hazard("locale-differs", unexportedLocale(model, command));
  fix.hazard(
    "locale-differs",
    filters.some(({ patterns }) => patterns.some((each) => LETTER_RANGE.test(each))) && command,
  );
  fix.hazard("ifs-changed", model.separatorsAt(command).unusual);
}

type Matching = Omit<Glob, "trim" | "needsGuard">;

/** `ls *.c *.h` */
function globOfPatterns(fix: FixBuilder<LsReason>, listing: Listing): Matching {
  const { command, operands, filters } = listing;
  fix.hazard("operand-order", operands[1] ?? operands.find(hasBraces));
  fix.hazard("error-ends-script", fix.model.fatalExpansion(command));
  fix.hazard("nullglob-listed-directory", fix.model.mayBeOn("nullglob", command));
  checkTests(fix, command, filters);
  const text = operands.map((operand) => patternGlob(fix, listing, operand)).join(" ");
  return { text, directory: undefined, startsWithOperand: false, filters };
}

/** `ls`, or `ls "$dir"` */
function globOfDirectory(
  fix: FixBuilder<LsReason>,
  { command, operands, filters, keepsDirectories }: Listing,
): Matching {
  const { model } = fix;
  const directory = [".", "./"].includes(literal(operands[0]) ?? "") ? undefined : operands[0];
  fix.hazard("not-a-directory", operands[1] ?? operands.find(hasBraces) ?? (keepsDirectories && command));
  fix.hazard("glob-options", model.mayBeOn("dotglob", command) ?? settingsOf(model, "GLOBIGNORE", command)[0]?.node);
  const folded = model.mayBeOn("nocaseglob", command) ? undefined : filters.find(canBeGlob);
  const tests = filters.filter((filter) => filter !== folded);
  checkTests(fix, command, tests);
  const { prefix = "", wrap, isOperand = false } = directory ? directoryPrefix(fix, directory) : {};
  fix.hazard("error-ends-script", !wrap && model.fatalExpansion(command));
  const text = prefix + (folded?.patterns[0] ?? "*");
  return { text: wrap ? `\${${wrap}:+${text}}` : text, directory, startsWithOperand: isOperand, filters: tests };
}

export function globFor(fix: FixBuilder<LsReason>, listing: Listing): Glob {
  const { command, operands, trim } = listing;
  checkListing(fix, listing);
  fix.changesSplitting();
  const needsGuard = !fix.model.isCertainlyOn("nullglob", command);
  const hasPatterns = operands.length > 0 && operands.every(hasPattern);
  return { ...(hasPatterns ? globOfPatterns : globOfDirectory)(fix, listing), trim, needsGuard };
}
