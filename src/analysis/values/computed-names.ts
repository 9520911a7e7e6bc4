/** The places that reach a variable by a name which is computed, and the names that each may use. */
import {
  type Code,
  commandsNamed,
  DECLARATIONS,
  evalCode,
  HOLE,
  isInFunction,
  type Node,
  scopeOf,
  type Script,
  type Simple,
  splitAtHoles,
  textOf,
  type Word,
} from "#syntax";
import { addTo, firstOf } from "#util";
import { ANYTHING, hasBraces, literal, templateOf, templatePattern } from "#words";
import { type Answer, unknownAt } from "../answer.ts";
import { accessesIn } from "../bindings/accesses.ts";
import { declarationOf, fillingCommandsIn, inputTargets, makesLocal } from "../commands/builtins.ts";
import { freeAccessesFrom } from "../dataflow/free-names.ts";
import type { Database } from "../db/database.ts";
import { query } from "../db/store.ts";
import { isDocument } from "../heuristics/file-purpose.ts";
import { isIndexedAsScript, textFilesWithWord } from "../index/text-index.ts";
import { inClosure } from "../sources/source-closure.ts";
import { valueOf, valueOfWord, variableValue } from "./trace.ts";
import { Value } from "./value.ts";

/** The value of a name in `eval`'s code that has holes in it. */
export function valueOfTemplate(db: Database, code: Code, template: string, at: Node): Value {
  const parts = splitAtHoles(template).map((text): Value => {
    const hole = code.holeAt(text);
    return hole ? valueOf(db, hole) : Value.text(text, at);
  });
  return Value.join(parts, at);
}

interface ComputedAccess {
  node: Node;
  name: Value;
  writes: boolean;
}

function accessesInEval(db: Database, node: Simple): ComputedAccess[] {
  const code = evalCode(node);
  if (!code) return [];
  return [...code.script.all("parameter"), ...code.script.all("assignment")]
    .filter(({ name }) => HOLE.test(name))
    .map(({ name, type }) => ({ node, name: valueOfTemplate(db, code, name, node), writes: type === "assignment" }));
}

/** The places where a script reaches a variable through a computed name, with the names that each may use. */
const computedAccesses = query((db: Database, script: Script): ComputedAccess[] => {
  const found: ComputedAccess[] = [];
  const add = (node: Node, name: Value): void => void found.push({ node, name, writes: node.type === "word" });
  const addWord = (word: Word): void => {
    // `export APP_{HOME,OPTS}`
    if (hasBraces(word)) add(word, Value.text(templateOf(word).replace(/\{.*\}/, ANYTHING), word));
    else if (literal(word) === undefined) add(word, valueOfWord(db, word));
  };
  for (const node of script.operations) {
    if (node.prefix !== "!" || /^[@*]$/.test(literal(node.subscript) ?? "")) continue;
    if (/^[@*]$/.test(node.operator) && !node.operand) add(node, Value.text(node.name + ANYTHING, node));
    else add(node, variableValue(db, node.name, node));
  }
  for (const command of commandsNamed(script, "eval")) found.push(...accessesInEval(db, command));
  for (const command of fillingCommandsIn(script)) inputTargets(command).forEach(addWord);
  for (const command of commandsNamed(script, ...DECLARATIONS)) {
    const declaration = declarationOf(command);
    declaration?.operands.forEach(addWord);
    if (declaration?.flags.includes("n"))
      for (const { value } of command.assignments) add(value, valueOfWord(db, value));
  }
  return found;
});

/** Whether the whole name may come from input. One from an argument or the environment is assumed not to be the script's own. */
const isNamedByData = ({ name }: ComputedAccess): boolean =>
  name.hasTextMatching(/^\0+([[=]|$)/) && name.comesFrom("input", "untraced") !== undefined;

const LISTS_VARIABLES = /\b(compgen +-[veA]|(declare|typeset) +-\w*p|(env|printenv|set) *[|)`])/;

/** `export $(cat .env)` may set any variable, and `${!name}` may read any if the names are from `compgen -v`. */
const mayBeAnyName = ({ name, writes }: ComputedAccess): boolean =>
  writes || name.provenance().unknown.some(({ origin, at }) => origin === "input" && LISTS_VARIABLES.test(textOf(at)));

/** Whether a file that is neither a script nor a manual holds a word, and so may supply it as a name. */
const isInData = (db: Database, word: string): boolean =>
  textFilesWithWord(db, word).some((path) => !isIndexedAsScript(db, path) && !isDocument(path));

/** The same places by the names that they may use: those that are written out, and those with an unknown part. */
const computedByTemplate = query((db: Database, script: Script) => {
  const places = new Map<string, Node[]>();
  for (const { node, name } of computedAccesses(db, script)) {
    for (const template of name.possibleTexts()) addTo(places, template.replace(/[[=].*/s, ""), node);
  }
  const partial = [...places].filter(([template]) => template.includes(ANYTHING) && /[a-z]/i.test(template));
  const unknown = computedAccesses(db, script).filter(isNamedByData);
  const patterns = partial.map(([template, nodes]) => ({ pattern: templatePattern(template), nodes }));
  return { places, patterns, unknown };
});

/** Where a computed name may stand for this variable. Unknown where it may stand for any. */
export function computedAccessTo(
  db: Database,
  scripts: readonly Script[],
  name: string,
  isInReach: (node: Node) => boolean,
): Answer {
  // `local $names` matters only to the code that runs under its function.
  const mayMeet = (node: Node): boolean => {
    const declaration = node.parent?.type === "simple" ? declarationOf(node.parent) : undefined;
    const isOwnLocal = declaration && makesLocal(declaration) && !declaration.flags.includes("n") && isInFunction(node);
    return (
      isInReach(node) &&
      (!isOwnLocal || accessesIn(scopeOf(node), name).length + freeAccessesFrom(db, name, scopeOf(node)).length > 0)
    );
  };
  const all = scripts.map((script) => computedByTemplate(db, script));
  return (
    firstOf(all, ({ places }) => places.get(name)?.find(isInReach)) ??
    firstOf(
      all.flatMap(({ patterns }) => patterns),
      ({ pattern, nodes }) => pattern.test(name) && nodes.find(isInReach),
    ) ??
    unknownAt(
      all
        .flatMap(({ unknown }) => unknown)
        .find((access) => (mayBeAnyName(access) || isInData(db, name)) && mayMeet(access.node))?.node,
    )
  );
}

/** Where a script may reach any variable through a computed name. */
export const computedNameUses = (db: Database, script: Script): Node[] => [
  ...computedAccesses(db, script).map(({ node }) => node),
  ...commandsNamed(script, "eval"),
];

/** The scripts of a node's source closure that have any such place. */
export const scriptsUsingComputedNames = inClosure((script, db) =>
  computedNameUses(db, script).length > 0 ? script : [],
);
