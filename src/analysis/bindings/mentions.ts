/** Accounts for every appearance of a name in a script's text, before the name's meaning is changed. */
import {
  childrenOf,
  conditionOf,
  descendants,
  nameRunBy,
  type Node,
  primaryOf,
  type Script,
  scriptOf,
  type Span,
  type Word,
  wordOffsets,
} from "#syntax";
import { countBelow, memo, memoBy } from "#util";
import { literal, wordOf } from "#words";
import { functionsRunBy } from "../calls/functions.ts";
import { inCallees } from "../calls/reachability.ts";
import type { Database } from "../db/database.ts";
import { pairQuery } from "../db/store.ts";
import { accessesOf } from "./accesses.ts";

/** The smallest node at an offset, or nothing if the offset is in a comment. */
function nodeAt(script: Script, offset: number): Node | undefined {
  const holds = ({ start, end }: Span): boolean => start <= offset && offset < end;
  const lastStarting = <T extends Span>(spans: readonly T[]) =>
    spans[countBelow(spans, offset + 1, ({ start }) => start) - 1];
  const comment = lastStarting(script.comments);
  if (comment && holds(comment)) return undefined;
  let node: Node = documentsIn(script).findLast(holds) ?? script.root;
  for (;;) {
    const inner: Node | undefined = node.type === "list" ? lastStarting(node.items) : childrenOf(node).findLast(holds);
    if (!inner || !holds(inner)) return node;
    node = inner;
  }
}

const documentsIn = memo((script: Script): Word[] => script.all("redirect").flatMap(({ document }) => document ?? []));

interface Mention {
  node: Node;
  offset: number;
}

/** Every appearance of a word outside comments. The node of one in unreadable text is the root or opaque. */
export const mentionsOf = memoBy((script: Script, word: string): Mention[] =>
  wordOffsets(script.text, word).flatMap((offset) => {
    const node = nodeAt(script, offset);
    return node ? [{ node, offset }] : [];
  }),
);

const isUnreadable = ({ node, offset }: Mention): boolean =>
  scriptOf(node).opaque.some(({ start, end }) => start <= offset && offset < end);

/** Whether a word may end up as the name of a variable. Tests and most programs only look at its text. */
function mayTakeName(db: Database, word: Word): boolean {
  const owner = word.parent;
  const test = primaryOf(word);
  if (conditionOf(owner)) return test?.type === "unary" && test.operator === "-v";
  return owner?.type !== "simple" || functionsRunBy(db, owner).length > 0 || /^(|set|compgen)$/.test(nameRunBy(owner));
}

const evalInCallees = inCallees((_db, body) => descendants(body, "simple").find(({ runs }) => runs === "eval"));

type StrayMention = {
  node: Node;
  how: "unreadable" | "as-code" | "by-name";
};

const strayMentionsIn = pairQuery((db: Database, path: string, name: string): readonly StrayMention[] => {
  const script = db.script(path);
  const accounted = new Set(accessesOf(script, name).map(({ node }) => node));
  return mentionsOf(script, name).flatMap((mention): StrayMention[] => {
    const { node, offset } = mention;
    if (isUnreadable(mention)) return [{ node, how: "unreadable" }];
    if (node.type !== "text" || accounted.has(wordOf(node))) return [];
    const word = wordOf(node);
    const command = word.parent?.type === "simple" ? word.parent : undefined;
    const isWritten =
      /^(\+?=|\[)/.test(script.text.slice(offset + name.length, offset + name.length + 2)) &&
      !/[-/.]/.test(script.text.charAt(offset - 1));
    if (/\$\\?\{?[#!]?$/.test(script.text.slice(Math.max(0, offset - 4), offset))) return [{ node, how: "as-code" }];
    if (isWritten && (nameRunBy(command) === "trap" || (command && evalInCallees(db, command))))
      return [{ node, how: "as-code" }];
    const isName =
      new RegExp(`^${name}(\\[.*\\])?$`).test(literal(word) ?? "") || (word.parent?.type === "assignment" && isWritten);
    if (!isName || word.parent?.type === "arm" || command?.words[0] === word) return [];
    return mayTakeName(db, word) ? [{ node, how: "by-name" }] : [];
  });
});

/** Appearances that may use a variable in a way that the accesses do not show. */
export const strayMentions = (db: Database, script: Script, name: string): readonly StrayMention[] =>
  strayMentionsIn(db, script.path, name);
