/** The strings that share a name with a kept string, are built from it, or stand beside it. */
import { type Access, accessesOf, accessesWithin, type Model, query } from "#model";
import { type Assignment, type Node, scriptOf, sibling, type Simple } from "#syntax";
import { distinct } from "#util";
import { elementsOf, isPlain, isSplit, type Piece, solePiece, wordOf } from "#words";
import { commandUsing, isSplitIn } from "./destinations.ts";
import { innerString, type KeptString, keptStringWith, usesAs } from "./kept-strings.ts";
import { templateOfDefinition } from "./string-text.ts";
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

export const namesakesOf = (model: Model, { variable: { name, scripts } }: KeptString): Namesakes[] =>
  scripts.map((script) => namesakesFrom(model, accessesOf(script, name)[0] as Access));

export const isOnlyJoined = (kept: KeptString): boolean =>
  usesAs(kept, ...SPLIT_ROLES, "eval", "nested-code").length === 0;

/** The strings that a string is built into. Undefined stands for a variable that is not a kept string. */
export const holdersOf = (model: Model, kept: KeptString): (KeptString | undefined)[] =>
  usesAs(kept, "nested").map((use) => keptStringWith(model, assignmentHolding(use) as Assignment));

/** `COMPRESS` and `UNCOMPRESS`, or `msg_1` and `msg_2`. */
function areRelated(name: string, other: string): boolean {
  const [a, b] = [name.replace(/\d+$/, ""), other.replace(/\d+$/, "")];
  return name !== other && (a.includes(b) || b.includes(a));
}

/** The assignments within two statements of a string's, to related names that the file splits too. */
export function twinsOf({ definitions, variable: { name } }: KeptString): Assignment[] {
  const near = definitions.flatMap(({ parent }) => [-2, -1, 1, 2].map((offset) => sibling(parent as Simple, offset)));
  return near
    .flatMap((statement) => (statement?.type === "simple" ? statement.assignments : []))
    .filter((each) => areRelated(name, each.name) && !elementsOf(each) && isSplitIn(scriptOf(each), each.name));
}

/** A twin that is no kept string stays as it is, unless it is a part of this one. */
export const hasUnconvertedTwin = (model: Model, kept: KeptString): boolean =>
  twinsOf(kept).some(
    (twin) =>
      keptStringWith(model, twin)?.kind !== kept.kind &&
      !kept.definitions.some(({ value }) => accessesWithin(value, twin.name).length > 0),
  );

/** The unquoted expansions that stand next to a string in a command or a pipeline. */
export function neighboursOf(kept: KeptString): Piece[] {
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
export const hasUnconvertedNeighbour = (model: Model, kept: KeptString): boolean =>
  neighboursOf(kept).some(
    (piece) =>
      isPlain(piece) &&
      piece.name !== kept.variable.name &&
      !innerString(model, kept, piece) &&
      model.valueOf(piece).hasTextMatching(/^\s*--?[a-z]/i),
  );

/** As by `saved="$cmd"`, with a later `$saved` that no rewrite would convert. */
export const isCopiedToCommand = (model: Model, kept: KeptString): boolean =>
  kept.uses.some(({ node }) => {
    const holder = assignmentHolding(node);
    const isCopy = holder && holder.name !== node.name && solePiece(holder.value) === node;
    return isCopy && isSplitIn(scriptOf(holder), holder.name) && !keptStringWith(model, holder);
  });

export const isAlwaysOneWord = (model: Model, kept: KeptString): boolean =>
  kept.definitions.every((each) => !each.append && /^[^\s\0]\S*$/.test(templateOfDefinition(each))) &&
  kept.uses.every(({ node }) => !model.valueOf(node).mayBeEmpty());
