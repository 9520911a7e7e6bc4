/** Accounts for every appearance of a name in a script's text, before the name's meaning is changed. */
import { addTo } from "../syntax/groups.ts";
import { HOLE, splitAtHoles } from "../syntax/names.ts";
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple, Word } from "../syntax/tree.ts";
import { countBelow, forEachChild } from "../syntax/walk.ts";
import { literal, wordOf } from "../syntax/words.ts";
import { accessesOf } from "./accesses.ts";
import { declarationOf, INPUT_BUILTINS, inputTargets } from "./builtins.ts";
import { functionsRunBy } from "./calls.ts";
import { wordOffsets } from "./word-index.ts";
import { evalCode, type Code } from "./eval-code.ts";
import { testWords } from "./guards.ts";
import { commandsNamed, invocationOf, nameRunBy } from "./invocation.ts";
import { firstOf, memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { ANYTHING, spellingPattern, spellingsOf, type Value } from "./value.ts";
import { valueOf, valueOfWord, variableValue } from "./values.ts";

/** The smallest node at an offset, or nothing if the offset is in a comment. */
export function nodeAt(script: Script, offset: number): Node | undefined {
  const holds = ({ start, end }: { start: number; end: number }): boolean => start <= offset && offset < end;
  const comment = script.comments[countBelow(script.comments, offset + 1, ({ start }) => start) - 1];
  if (comment && holds(comment)) return undefined;
  let node: Node = documentsIn(script).findLast(holds) ?? script.root;
  for (;;) {
    let inner: Node | undefined;
    if (node.type === "list") inner = node.items[countBelow(node.items, offset + 1, ({ start }) => start) - 1];
    else forEachChild(node, (child) => (inner = holds(child) ? child : inner));
    if (!inner || !holds(inner)) return node;
    node = inner;
  }
}

const documentsIn = memo((script: Script): Word[] => script.all("redirect").flatMap(({ document }) => document ?? []));

export interface Mention {
  node: Node;
  offset: number;
}

/** Every appearance of a word outside comments. The node of one in unreadable text is the root or opaque. */
export const mentionsOf = memoIn((script: Script, word: string): Mention[] =>
  wordOffsets(script.text, word).flatMap((offset) => {
    const node = nodeAt(script, offset);
    return node ? [{ node, offset }] : [];
  }),
);

const isUnreadable = ({ node, offset }: Mention): boolean =>
  scriptOf(node).opaque.some(({ start, end }) => start <= offset && offset < end);

/** Whether a word may end up as the name of a variable. Tests and most programs only look at its text. */
function mayTakeName(project: Project, word: Word): boolean {
  const owner = word.parent;
  const tested = testWords(owner);
  if (tested) return literal(tested[tested.indexOf(word) - 1]) === "-v";
  return (
    owner?.type !== "simple" || functionsRunBy(project, owner).length > 0 || /^(|set|compgen)$/.test(nameRunBy(owner))
  );
}

export interface StrayMention {
  node: Node;
  how: "unreadable" | "as-code" | "by-name";
}

/** Appearances that may use a variable in a way that the accesses do not show. */
export function strayMentions(project: Project, script: Script, name: string): readonly StrayMention[] {
  const known = knownStray(project, script);
  if (!known.has(name)) known.set(name, findStray(project, script, name));
  return known.get(name) ?? [];
}

const knownStray = memoIn<Project, Script, Map<string, StrayMention[]>>(() => new Map());

function findStray(project: Project, script: Script, name: string): StrayMention[] {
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
    if (nameRunBy(command) === "trap" && isWritten) return [{ node, how: "as-code" }];
    const isName =
      new RegExp(`^${name}(\\[.*\\])?$`).test(literal(word) ?? "") || (word.parent?.type === "assignment" && isWritten);
    if (!isName || word.parent?.type === "arm" || command?.words[0] === word) return [];
    return mayTakeName(project, word) ? [{ node, how: "by-name" }] : [];
  });
}

/** The value of a name in `eval`'s code that has holes in it. */
export function valueOfTemplate(project: Project, code: Code, template: string, at: Node): Value {
  const parts = splitAtHoles(template).map((text): Value => {
    const hole = code.holeAt(text);
    return hole ? valueOf(project, hole) : { kind: "text", text, at };
  });
  return { kind: "join", parts };
}

function namesInEval(project: Project, command: Simple): Value[] {
  const code = evalCode(command);
  const names = code ? [...code.script.all("parameter"), ...code.script.all("assignment")].map(({ name }) => name) : [];
  return code
    ? names.filter((name) => HOLE.test(name)).map((name) => valueOfTemplate(project, code, name, command))
    : [];
}

/** The places where a script reaches a variable through a computed name, with the names that each may use. */
const computedAccesses = memoIn((project: Project, script: Script): { node: Node; name: Value }[] => {
  const found: { node: Node; name: Value }[] = [];
  const add = (node: Node, name: Value): void => void found.push({ node, name });
  const addWord = (word: Word): void =>
    literal(word) === undefined ? add(word, valueOfWord(project, word)) : undefined;
  for (const node of script.operations) {
    if (node.prefix !== "!" || /^[@*]$/.test(literal(node.subscript) ?? "")) continue;
    if (/^[@*]$/.test(node.operator) && !node.operand)
      add(node, { kind: "text", text: node.name + ANYTHING, at: node });
    else add(node, variableValue(project, node.name, node));
  }
  for (const command of commandsNamed(script, "eval"))
    for (const name of namesInEval(project, command)) add(command, name);
  for (const command of commandsNamed(script, ...INPUT_BUILTINS)) inputTargets(invocationOf(command)).forEach(addWord);
  for (const command of commandsNamed(script, "local", "declare", "typeset", "export", "readonly")) {
    const declaration = declarationOf(command);
    declaration?.operands.forEach(addWord);
    if (declaration?.flags.includes("n"))
      for (const { value } of command.assignments) add(value, valueOfWord(project, value));
  }
  return found;
});

/** The same places by the names that they may use: those that are spelled out, and those with an unknown part. */
const computedBySpelling = memoIn((project: Project, script: Script) => {
  const places = new Map<string, Node[]>();
  for (const { node, name } of computedAccesses(project, script)) {
    for (const spelling of spellingsOf(name)) addTo(places, spelling.replace(/[[=].*/s, ""), node);
  }
  const partial = [...places].filter(([spelling]) => spelling.includes(ANYTHING) && /[a-z]/i.test(spelling));
  return { places, patterns: partial.map(([spelling, nodes]) => ({ pattern: spellingPattern(spelling), nodes })) };
});

/** Where a computed name may stand for this variable. A name that comes wholly from outside is taken not to. */
export function computedAccessTo(
  project: Project,
  scripts: Iterable<Script>,
  name: string,
  isInReach: (node: Node) => boolean,
): Node | undefined {
  return firstOf(scripts, (script) => {
    const { places, patterns } = computedBySpelling(project, script);
    return (
      places.get(name)?.find(isInReach) ??
      firstOf(patterns, ({ pattern, nodes }) => pattern.test(name) && nodes.find(isInReach))
    );
  });
}

/** Where these scripts may reach any variable through a computed name. */
export function computedNameUses(project: Project, scripts: Iterable<Script>): Node[] {
  return [...scripts].flatMap((script) => [
    ...computedAccesses(project, script).map(({ node }) => node),
    ...commandsNamed(script, "eval"),
  ]);
}
