/** What the rest of a script shows about how an expansion is meant. */
import {
  BUILTINS,
  dominates,
  FILE_TEST,
  isName,
  isWithin,
  loopsAround,
  nameRunBy,
  type Node,
  operatorTesting,
  type Parameter,
  scopeOf,
  scriptOf,
  trackedName,
} from "#syntax";
import { countBelow } from "#util";
import { type Expansion, isNumeric, isPlain, isQuoted, piecesOf, solePiece, wordOf } from "#words";
import { accessesIn, accessesOf, isLocal, isLocalAt } from "../bindings/accesses.ts";
import { functionsRunBy } from "../calls/functions.ts";
import { factsOf } from "../commands/table.ts";
import { definitionsAt } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { valueOf } from "../values/trace.ts";
import { isInSettingsFile } from "./file-purpose.ts";

function showsOneWord(db: Database, parameter: Parameter): boolean {
  const word = wordOf(parameter);
  const pieces = piecesOf(word);
  const [before, after] = [pieces[pieces.indexOf(parameter) - 1], pieces[pieces.indexOf(parameter) + 1]];
  if (
    (after?.type === "text" && after.value.startsWith("/")) ||
    (before?.type === "text" && before.value.endsWith("/") && !after)
  )
    return true;
  if (pieces.length > 1) return false;
  if (word.parent?.type === "redirect") return !word.parent.operator.startsWith("<<");
  if (FILE_TEST.test(operatorTesting(parameter) ?? "")) return true;
  const name = nameRunBy(word.parent);
  const isCommand = word.parent?.type === "simple" && word.parent.words[0] === word;
  return (
    isQuoted(parameter) &&
    (isCommand || factsOf(name).takesFiles === true) &&
    (isCommand || BUILTINS.has(name) || functionsRunBy(db, word.parent).length === 0)
  );
}

/** Whether two uses are in different branches of a choice, such as the arms for two options. */
function areAlternatives(use: Node, other: Node): boolean {
  let branch = use;
  while (branch.parent && !isWithin(other, branch.parent)) branch = branch.parent;
  const choice = branch.parent;
  const branches: readonly Node[] = choice?.type === "case" ? choice.arms : choice?.type === "if" ? choice.bodies : [];
  return branches.includes(branch) && branches.some((each) => isWithin(other, each));
}

const isInLoopWith = (node: Node, other: Node): boolean => loopsAround(node).some((loop) => isWithin(other, loop));

export const NEAREST_USES = 60;

/** Another place where the same value is treated as the name of one file or command. */
export function oneWordUse(db: Database, expansion: Expansion): Parameter | undefined {
  if (!isPlain(expansion)) return undefined;
  const { name } = expansion;
  const isPositional = /^\d/.test(name);
  const isOwn = isPositional || isLocalAt(name, expansion);
  const accesses = isOwn ? accessesIn(scopeOf(expansion), name) : accessesOf(scriptOf(expansion), name);
  const nearest = countBelow(accesses, expansion.start, ({ node }) => node.start);
  const writesAt = (node: Node): readonly unknown[] => definitionsAt(db, trackedName(name), node).writes;
  const hasSameValue = (other: Node): boolean =>
    isPositional
      ? writesAt(other).length === writesAt(expansion).length
      : writesAt(expansion).every((write) => writesAt(other).includes(write));
  // An option's argument is a file in one branch and a list in the next.
  const variesByBranch =
    isPositional ||
    name === "OPTARG" ||
    definitionsAt(db, name, expansion).writes.some(({ node }) => isInLoopWith(node, expansion));
  return accesses
    .slice(Math.max(0, nearest - NEAREST_USES), nearest + NEAREST_USES)
    .filter((access) => isOwn || !isLocal(access))
    .map(({ node }) => node)
    .find(
      (node): node is Parameter =>
        node !== expansion &&
        node.type === "parameter" &&
        isPlain(node) &&
        showsOneWord(db, node) &&
        hasSameValue(node) &&
        !(variesByBranch && areAlternatives(expansion, node)),
    );
}

/** Whether a command that always runs first, such as `mkdir "$dir"`, fails if the value is empty. */
function isNeededAsFile(db: Database, expansion: Expansion): boolean {
  const use = oneWordUse(db, expansion);
  const word = use && wordOf(use);
  const command = word?.parent;
  const isOperand = word && solePiece(word) === use && /^(mkdir|touch|cp|mv|cat)$/.test(nameRunBy(command));
  return Boolean(isOperand && command?.parent?.type === "list" && dominates(command, expansion));
}

/** A variable that a settings file sets, or that is only ever empty, is there for users to fill as they like. */
function isLeftToUsers(db: Database, expansion: Expansion): boolean {
  if (!isPlain(expansion) || !isName(expansion.name)) return false;
  const { constants, unknown } = valueOf(db, expansion).provenance();
  const isInSettings = ({ node }: { node: Node }): boolean => isInSettingsFile(db, node);
  return (
    (unknown.length === 0 && constants.every(({ text }) => text === "")) ||
    definitionsAt(db, expansion.name, expansion).writes.some(isInSettings)
  );
}

/**
 * How many arguments an unquoted expansion that stands alone is meant to give: `one`, `optional` for one or none,
 * or `list` when it may be several.
 */
export function arity(db: Database, expansion: Expansion): "one" | "optional" | "list" {
  if (isNumeric(expansion)) return "one";
  const value = valueOf(db, expansion);
  if (value.constantMatching(/[\s*?]|\[.*\]/) || value.mayJoinList()) return "list";
  const isOneWord =
    (!value.comesFrom("argument", "environment", "input", "quoted", "settings", "untraced") &&
      !isLeftToUsers(db, expansion)) ||
    oneWordUse(db, expansion);
  if (!isOneWord) return "list";
  const isOptional = value.mayBeEmpty() && (value.isGivenEmpty() || !isNeededAsFile(db, expansion));
  return isOptional ? "optional" : "one";
}
