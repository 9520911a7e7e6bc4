/**
 * Some strings are worth converting only together:
 *
 * - one that is built from another, which would otherwise stay an unquoted `$other` in the array;
 * - one that is only built into others, which would otherwise only be joined back into text;
 * - those that stand side by side in a command, or are set side by side under related names;
 * - those of one name in one file, as ShellCheck does not tell their scopes apart.
 *
 * Each is still a finding of its own. It is wordy unless all its companions convert as readily as it does.
 */
import { type Checker, type Fix, FixBuilder, isBlocked, type Reason } from "#fix";
import { type Access, accessesOf, accessesWithin, Graph, isLocalAt, type Model, query } from "#model";
import { type Assignment, compareNodes, type Node, scriptOf, sibling, type Simple } from "#syntax";
import { distinct } from "#util";
import { elementsOf, isPlain, isSplit, type Piece, solePiece, wordOf } from "#words";
import type { ArrayFix } from "./elements.ts";
import {
  commandUsing,
  innerString,
  isDeclared,
  isSplitIn,
  type KeptString,
  keptStringAt,
  keptStringWith,
  outlineOf,
  stringPieces,
  usesAs,
} from "./kept-strings.ts";
import type { StringArrayReason } from "./reasons.ts";
import { assignmentHolding, roleOf, SPLIT_ROLES } from "./string-uses.ts";

interface Namesakes {
  /** The kept strings, each leading to the next and the last to the first. */
  next: Map<Assignment, KeptString>;
  /** The last place where the name is used as a string that is none of those. */
  lastOther: Node | undefined;
  /** Such a string is split into arguments too, so that a reader would expect both to be arrays. */
  isSplitToo: boolean;
}

const isScalar = ({ node, kind }: Access): boolean =>
  node.type === "assignment"
    ? !node.subscript && !elementsOf(node)
    : node.type === "parameter"
      ? !node.subscript
      : kind === "loop";

/** `first` is the first access of the name in its file. */
const namesakesFrom = query((model: Model, first: Access): Namesakes => {
  const accesses = accessesOf(scriptOf(first.node), first.name);
  const strings = distinct(
    accesses.flatMap(({ node }) => (node.type === "assignment" && keptStringWith(model, node)) || []),
  ).filter(({ kind }) => kind !== "code");
  const kept = new Set(strings.flatMap(({ variable }) => variable.accesses.map(({ node }) => node)));
  const others = accesses.filter((access) => !kept.has(access.node) && isScalar(access)).map(({ node }) => node);
  return {
    next: new Map(strings.map((each, index) => [each.site, strings[(index + 1) % strings.length] as KeptString])),
    lastOther: others.at(-1),
    isSplitToo: others.some((node) => node.type === "parameter" && /command|arguments/.test(roleOf(node))),
  };
});

const namesakesOf = (model: Model, { variable: { name, scripts } }: KeptString): Namesakes[] =>
  scripts.map((script) => namesakesFrom(model, accessesOf(script, name)[0] as Access));

const isOnlyJoined = (kept: KeptString): boolean => usesAs(kept, ...SPLIT_ROLES, "eval", "nested-code").length === 0;

/** The strings that a string is built into. Undefined stands for a variable that is not a kept string. */
const holdersOf = (model: Model, kept: KeptString): (KeptString | undefined)[] =>
  usesAs(kept, "nested").map((use) => keptStringWith(model, assignmentHolding(use) as Assignment));

/** `COMPRESS` and `UNCOMPRESS`, or `msg_1` and `msg_2`. */
function areRelated(name: string, other: string): boolean {
  const [a, b] = [name.replace(/\d+$/, ""), other.replace(/\d+$/, "")];
  return name !== other && (a.includes(b) || b.includes(a));
}

/** The assignments within two statements of a string's, to related names that the file splits too. */
function twinsOf({ definitions, variable: { name } }: KeptString): Assignment[] {
  const near = definitions.flatMap(({ parent }) => [-2, -1, 1, 2].map((offset) => sibling(parent as Simple, offset)));
  return near
    .flatMap((statement) => (statement?.type === "simple" ? statement.assignments : []))
    .filter((each) => areRelated(name, each.name) && !elementsOf(each) && isSplitIn(scriptOf(each), each.name));
}

/** A twin that is no kept string stays as it is, unless it is a part of this one. */
const hasLeftTwin = (model: Model, kept: KeptString): boolean =>
  twinsOf(kept).some(
    (twin) =>
      keptStringWith(model, twin)?.kind !== kept.kind &&
      !kept.definitions.some(({ value }) => accessesWithin(value, twin.name).length > 0),
  );

/** The unquoted expansions that stand next to a string in a command or a pipeline. */
function neighboursOf(kept: KeptString): Piece[] {
  const neighbours = usesAs(kept, "arguments").flatMap((use) => {
    const { words } = commandUsing(use);
    const index = words.indexOf(wordOf(use));
    return [words[index - 1], words[index + 1]].flatMap((word) => solePiece(word) ?? []);
  });
  const stages = usesAs(kept, "command").flatMap((use) => {
    const { parent } = commandUsing(use);
    const commands = parent?.type === "pipeline" ? parent.items : [];
    return commands.flatMap((each) => (each.type === "simple" && solePiece(each.words[0])) || []);
  });
  return [...neighbours, ...stages].filter(isSplit);
}

/** In `mount $size $flag`, a `$flag` that holds an option and that no rewrite would convert. */
const hasLeftNeighbour = (model: Model, kept: KeptString): boolean =>
  neighboursOf(kept).some(
    (piece) =>
      isPlain(piece) &&
      piece.name !== kept.variable.name &&
      !innerString(model, kept, piece) &&
      model.valueOf(piece).hasTextMatching(/^\s*--?[a-z]/i),
  );

/** As by `saved="$cmd"`, with a later `$saved` that no rewrite would convert. */
const isCopiedToCommand = (model: Model, kept: KeptString): boolean =>
  kept.uses.some(({ node }) => {
    const holder = assignmentHolding(node);
    const isCopy = holder && holder.name !== node.name && solePiece(holder.value) === node;
    return isCopy && isSplitIn(scriptOf(holder), holder.name) && !keptStringWith(model, holder);
  });

const isAlwaysOneWord = (model: Model, kept: KeptString): boolean =>
  kept.definitions.every((each) => !each.append && /^[^\s\0]\S*$/.test(outlineOf(each))) &&
  kept.uses.every(({ node }) => !model.valueOf(node).mayBeEmpty());

function companionsOf(model: Model, site: Assignment): Assignment[] {
  const kept = keptStringWith(model, site) as KeptString;
  const inner = kept.definitions.flatMap(stringPieces).map((piece) => innerString(model, kept, piece));
  const holders = isOnlyJoined(kept) ? holdersOf(model, kept) : [];
  const namesakes = namesakesOf(model, kept).map(({ next }) => next.get(site));
  const neighbours = neighboursOf(kept).map((piece) => innerString(model, kept, piece));
  const twins = twinsOf(kept).map((twin) => keptStringWith(model, twin));
  return distinct([...inner, ...holders, ...namesakes, ...neighbours, ...twins].flatMap((each) => each?.site ?? []));
}

const COMPANIONS = new Graph(query(companionsOf), compareNodes);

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
function convertAlone<Builder extends ArrayFix>(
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
  fix.wordy("The options beside it would stay in a string.", hasLeftNeighbour(model, kept) || hasLeftTwin(model, kept));
  fix.wordy("The array would be joined into a string that is split again.", isCopiedToCommand(model, kept));
  fix.wordy("The value is always one word, and needs only quotes.", isAlwaysOneWord(model, kept));
  fix.wordy("The file would use one name as both a string and an array.", isReused && !isRenamed);
  fix.wordy(
    "The array would only be joined back into a string.",
    isOnlyJoined(kept) && (isRenamed || !holdersOf(model, kept).some(Boolean)),
  );
}

const [SAFE, UNSAFE, LEFT] = [0, 1, 2];

/** Makes a conversion mind the string's companions. `reasons` are those that it can give. */
export function withCompanions<R extends string>(
  kind: KeptString["kind"],
  reasons: Readonly<Record<R | StringArrayReason, Reason>>,
  convert: (fix: FixBuilder<R | StringArrayReason>, kept: KeptString) => void,
): typeof convert {
  const alone: Checker<Assignment> = {
    reasons,
    check({ site, model, fix }) {
      const kept = keptStringAt(model, site, kind);
      if (!kept) return;
      fix.report(site.name);
      convertAlone(fix, kept, convert);
    },
  };
  const rankOf = query((model: Model, site: Assignment): number => {
    const isLeft = (fix: Fix): boolean => fix.wordy !== undefined || isBlocked(fix, reasons);
    const fix = FixBuilder.check(alone, site, model, { isEnough: isLeft });
    return !fix || isLeft(fix) ? LEFT : fix.hazards.length > 0 ? UNSAFE : SAFE;
  });
  const worstRank: typeof rankOf = COMPANIONS.summary((model, { members, exits }) =>
    [...members.map((site) => rankOf(model, site)), ...exits.map((site) => worstRank(model, site))].reduce((a, b) =>
      Math.max(a, b),
    ),
  );
  return (fix, kept) => {
    const { model } = fix;
    convertAlone(fix, kept, convert);
    fix.stopIfBlocked();
    const hasCompany = !fix.result.wordy && COMPANIONS.successors(model, kept.site).some((site) => site !== kept.site);
    fix.wordy(
      "A string that it is built from, is built into, stands beside or shares its name with would stay a string.",
      hasCompany && worstRank(model, kept.site) > rankOf(model, kept.site),
    );
  };
}
