/** Converts one string: names its array, and says what makes that wordy whatever becomes of other strings. */
import { type Access, accessesWithin, isLocalAt, type Model } from "#model";
import { type Assignment, type Node, scriptOf } from "#syntax";
import type { ArrayFix } from "./elements.ts";
import { isDeclared, type KeptString } from "./kept-strings.ts";
import {
  hasUnconvertedNeighbour,
  hasUnconvertedTwin,
  holdersOf,
  isAlwaysOneWord,
  isCopiedToCommand,
  isOnlyJoined,
  namesakesOf,
} from "./related-strings.ts";

/** Whether the name goes on to be used as a string for something else, which ShellCheck would warn of. */
function isNameReused(model: Model, kept: KeptString): boolean {
  const comesLater = (other: Node | undefined): boolean =>
    kept.definitions.some((each) => other && scriptOf(each) === scriptOf(other) && each.start < other.start);
  return namesakesOf(model, kept).some(({ lastOther }) => comesLater(lastOther));
}

/** A local that one function sets before it builds on it and that no other sees, or one web of a global. */
function isRenamable({ variable: { name, accesses, isLocal }, whole, definitions }: KeptString): boolean {
  const isOwn = ({ scope, node, reads, declaration }: Access): boolean =>
    scope === accesses[0]?.scope && !declaration?.flags && (!reads || isLocalAt(name, node));
  // In `local opts="$opts -a"`, the `$opts` is another function's.
  const extendsOuter = (definition: Assignment): boolean =>
    isDeclared(definition) && accessesWithin(definition.value, name).length > 0;
  if (whole.accesses !== accesses) return !whole.isLocal && !definitions.some(isDeclared);
  return isLocal && accesses.every(isOwn) && !definitions.some(extendsOuter);
}

/** Converts a string, and says what makes it wordy whatever becomes of its companions. */
export function convertAlone<Builder extends ArrayFix>(
  fix: Builder,
  kept: KeptString,
  convert: (fix: Builder, kept: KeptString) => void,
): void {
  const { model } = fix;
  const { name } = kept.variable;
  const isReused = isNameReused(model, kept);
  const isRenamed = isReused && isRenamable(kept) && !namesakesOf(model, kept).some(({ isSplitToo }) => isSplitToo);
  const suffixes = kept.kind === "list" ? ["list", "items"] : ["args", "words"];
  const candidates = suffixes.map(
    (suffix) =>
      `${name.replace(/_(opts?|options|flags|cmd)$/i, "")}_${/[a-z]/.test(name) ? suffix : suffix.toUpperCase()}`,
  );
  convert(fix, isRenamed ? { ...kept, arrayName: fix.freshName(candidates, { owner: name }) } : kept);
  fix.wordy("The array's name would say that it is a string.", !isRenamed && /(^|_)str(ing)?$/i.test(name));
  fix.wordy(
    "The options beside it would stay in a string.",
    hasUnconvertedNeighbour(model, kept) || hasUnconvertedTwin(model, kept),
  );
  fix.wordy("The array would be joined into a string that is split again.", isCopiedToCommand(model, kept));
  fix.wordy("The value is always one word, and needs only quotes.", isAlwaysOneWord(model, kept));
  fix.wordy("The file would use one name as both a string and an array.", isReused && !isRenamed);
  fix.wordy(
    "The array would only be joined back into a string.",
    isOnlyJoined(kept) && (isRenamed || !holdersOf(model, kept).some(Boolean)),
  );
}
