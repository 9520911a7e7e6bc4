/** Accesses through a nameref, a computed name or `lastpipe`, to variables that the same script names in full. */
import {
  commandsNamed,
  DECLARATIONS,
  invocationOf,
  isName,
  isWithin,
  nameRunBy,
  type Node,
  type Parameter,
  runsInShellOf,
  type Scope,
  type Script,
  type Word,
} from "#syntax";
import { distinct, memo } from "#util";
import { ANYTHING, isPlain, literal, piecesOf, solePiece, templateOf, templatePattern } from "#words";
import { declarationOf, fillingCommandsIn, inputTargets } from "../commands/builtins.ts";
import { namesHeldBy } from "../values/constants.ts";
import { type Access, accessAt, combinedEffect } from "./access.ts";

/** Gives all the accesses of one name that are known so far. */
type Lookup = (name: string) => readonly Access[];

const isSeenFrom = (declaring: Scope, scope: Scope): boolean => declaring === scope || declaring.type !== "function";

/** `export -n` is no nameref. */
export const declaresNameref = ({ declaration }: Access): boolean =>
  declaration !== undefined && declaration.keyword !== "export" && declaration.flags.includes("n");

const namesAmong = (words: readonly (Word | undefined)[]): string[] =>
  distinct(words.map((word) => literal(word) ?? "").filter(isName));

/** Each use of a variable stands for an access to every name that it holds, so the names are bounded. */
export const MAX_NAMES = 32;

const namesListed = (holder: Parameter | undefined): string[] =>
  holder ? distinct(namesHeldBy(holder).flatMap((names) => names.slice(0, MAX_NAMES))) : [];

/** The `$name` of a word that is `$name` or `$name=…`. */
function holderIn(word: Word): Parameter | undefined {
  const [first, next] = piecesOf(word);
  const endsName = !next || (next.type === "text" && /^(\+?=|\[)/.test(next.value));
  return isPlain(first) && endsName ? first : undefined;
}

/** The words that name a variable to write, and the expansions that read one by name. */
function namingNodes(script: Script): { targets: Word[]; reads: Parameter[] } {
  const targets = [
    ...fillingCommandsIn(script).flatMap(inputTargets),
    ...commandsNamed(script, ...DECLARATIONS).flatMap((command) => declarationOf(command)?.operands ?? []),
    ...commandsNamed(script, "eval").flatMap((command) => invocationOf(command).args.slice(0, 1)),
  ];
  return { targets, reads: script.operations.filter(({ prefix, subscript }) => prefix === "!" && !subscript) };
}

/** The words such as `"colour_$1"` that name a variable to write, each with a pattern for the names that it may give. */
export const partlyNamedWrites = memo((script: Script): { word: Word; pattern: RegExp }[] =>
  namingNodes(script).targets.flatMap((word) => {
    const isCode = nameRunBy(word.parent) === "eval";
    const [, name = "", rest = ""] = /^([\w\0]*)(.*)/s.exec(templateOf(word)) ?? [];
    const isPartlyKnown =
      (/^(\+?=|\[)/.test(rest) || (rest === "" && !isCode)) && name.includes(ANYTHING) && /[a-z]/i.test(name);
    return isPartlyKnown ? { word, pattern: templatePattern(name) } : [];
  }),
);

function throughComputedNames(script: Script): Access[] {
  const { targets, reads } = namingNodes(script);
  return [
    ...targets.flatMap((word) =>
      namesListed(holderIn(word)).map((name) => accessAt(word.parent as Node, name, "indirect", { writes: "partly" })),
    ),
    ...reads.flatMap((read) => namesListed(read).map((name) => accessAt(read, name, "indirect", { reads: true }))),
  ];
}

/** The names past `MAX_NAMES`, each with a place that may use it. Not all their accesses are listed. */
export const namesPastBound = memo((script: Script): ReadonlyMap<string, Node> => {
  const { targets, reads } = namingNodes(script);
  const referents = commandsNamed(script, ...DECLARATIONS)
    .filter((command) => declarationOf(command)?.flags.includes("n"))
    .flatMap(({ assignments }) => assignments.map(({ value }) => value));
  const holders = [...[...targets, ...referents].flatMap((word) => holderIn(word) ?? []), ...reads];
  const lists = new Map(holders.flatMap((holder) => namesHeldBy(holder).map((names) => [names, holder] as const)));
  return new Map([...lists].flatMap(([names, holder]) => names.slice(MAX_NAMES).map((name) => [name, holder])));
});

/** Each use of a nameref is one of its target. Where the target is an argument, each call is. */
function throughNameref(script: Script, lookup: Lookup, { name, node, scope }: Access): Access[] {
  if (node.type !== "assignment") return [];
  const uses = lookup(name).filter((use) => !declaresNameref(use) && isSeenFrom(scope, use.scope));
  const piece = solePiece(node.value);
  if (scope.type === "function" && isPlain(piece) && /^[1-9]$/.test(piece.name))
    return commandsNamed(script, scope.name).flatMap((call) =>
      namesAmong([call.words[Number(piece.name)]]).map((target) =>
        accessAt(call, target, "indirect", combinedEffect(uses)),
      ),
    );
  return [...namesAmong([node.value]), ...namesListed(holderIn(node.value))].flatMap((target) =>
    uses.map((use) => accessAt(use.node, target, "indirect", combinedEffect([use]))),
  );
}

/** Under `lastpipe`, what the last stage writes outlives the pipeline. */
function throughLastStages(script: Script, named: readonly Access[]): Access[] {
  const writes = named.filter((access) => access.writes !== "no");
  return script.all("pipeline").flatMap((pipeline) => {
    const last = pipeline.items.at(-1) as Node;
    return writes
      .filter(({ node }) => isWithin(node, last) && runsInShellOf(node, last))
      .map(({ name }) => accessAt(pipeline, name, "indirect", { writes: "partly" }));
  });
}

/** `named` holds the script's accesses other than expansions. */
export function indirectAccesses(script: Script, named: readonly Access[], lookup: Lookup): Access[] {
  return [
    ...throughComputedNames(script),
    ...named.filter(declaresNameref).flatMap((nameref) => throughNameref(script, lookup, nameref)),
    ...(lookup("-lastpipe").length > 0 ? throughLastStages(script, named) : []),
  ];
}
