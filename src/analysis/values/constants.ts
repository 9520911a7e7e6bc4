/**
 * The cheap pass over values: all that one script assigns to each name, in any order. Tracing a value needs the source
 * graph, the call graph and the accesses, and so those three make do with this.
 */
import type { Parameter, Scope, Script, Substitution, Word } from "#syntax";
import { invocationOf, isName, nameRunBy, scopeOf, scriptOf } from "#syntax";
import { addTo, distinct, groupBy, memo, memoBy } from "#util";
import { ANYTHING, bareText, literal, type Piece, piecesOf } from "#words";
import { posix } from "node:path";
import { readArguments } from "../commands/arguments.ts";

/** Stands for the directory that holds the repository. */
export const ROOT = "/\x01";

export const MAX_CHOICES = 40;
export const MAX_DEPTH = 6;

const wordsAssigned = memo((script: Script): Map<string, Word[]> => {
  const words = new Map<string, Word[]>();
  for (const { name, value } of script.all("assignment")) addTo(words, name, value);
  for (const loop of script.all("for"))
    for (const item of loop.items ?? []) addTo(words, bareText(loop.variable) ?? "", item);
  for (const { name, operator, operand } of script.operations)
    if (operand && operator.endsWith("=")) addTo(words, name, operand);
  return words;
});

const literalsAmong = (words: readonly Word[] = []): string[] => distinct(words.flatMap((word) => literal(word) ?? []));

const namesByScope = memoBy((script: Script, name: string): Map<Scope, string[]> => {
  const byScope = groupBy(wordsAssigned(script).get(name) ?? [], scopeOf);
  return new Map(Array.from(byScope, ([scope, words]) => [scope, literalsAmong(words).filter(isName)]));
});

/** The names that a variable is given at the top of its file, and those that it is given in the function of the use. */
export function namesHeldBy(use: Parameter): string[][] {
  const script = scriptOf(use);
  return distinct([script.root, scopeOf(use)]).map((scope) => namesByScope(script, use.name).get(scope) ?? []);
}

/** A variable is often built from itself or from others, so the same words come up again at each depth. */
const choicesByDepth = memo<Word, string[][]>(() => []);

/** The texts that a word may have, with `ANYTHING` for each part that is not known. */
export function constantsOf(word: Word, depth = 0): string[] {
  if (depth > MAX_DEPTH) return [ANYTHING];
  const text = bareText(word);
  return text && !text.startsWith("~") ? [text] : (choicesByDepth(word)[depth] ??= joinedChoices(word, depth));
}

function joinedChoices(word: Word, depth: number): string[] {
  let choices = [""];
  for (const piece of piecesOf(word)) {
    const endings = pieceChoices(piece, depth);
    choices = [...new Set(choices.flatMap((start) => endings.map((ending) => start + ending)))];
    if (choices.length > MAX_CHOICES) return [ANYTHING];
  }
  return choices;
}

function pieceChoices(piece: Piece, depth: number): string[] {
  if (piece.type === "text") return [piece.quoted ? piece.value : piece.value.replace(/^~/, ANYTHING)];
  if (piece.type === "parameter") return parameterChoices(piece, depth);
  if (piece.type === "array") return piece.elements.flatMap((element) => constantsOf(element, depth + 1));
  return piece.type === "substitution" ? outputChoices(piece, depth) : [ANYTHING];
}

function parameterChoices(parameter: Parameter, depth: number): string[] {
  const { name, operator, operand } = parameter;
  const script = scriptOf(parameter);
  const assigned = wordsAssigned(script).get(name);
  const own =
    name === "0" || name === "BASH_SOURCE"
      ? [`${ROOT}/${script.path}`]
      : name === "BATS_TEST_DIRNAME"
        ? [posix.dirname(`${ROOT}/${script.path}`)]
        : assigned && assigned.length <= MAX_CHOICES
          ? assigned
              .filter((word) => word.end <= parameter.start || word.start > parameter.end)
              .flatMap((word) => constantsOf(word, depth + 1))
          : [];
  if (own.length === 0) own.push(ANYTHING);
  if (parameter.prefix !== "") return [ANYTHING];
  if (operator === "") return own;
  if (operator === "%" && literal(operand) === "/*") return own.map(directoryOf);
  return /^:?[-=]$/.test(operator) && operand ? [...own, ...constantsOf(operand, depth + 1)] : [ANYTHING];
}

const directoryOf = (path: string): string => (path.endsWith(ANYTHING) ? ANYTHING : posix.dirname(path));

/** `$(dirname X)`, `$(realpath X)` and `$(cd X && pwd)`. */
function outputChoices({ body }: Substitution, depth: number): string[] {
  const steps = body.items.flatMap((item) => (item.type === "chain" ? item.items : [item]));
  const [first] = steps;
  if (first?.type !== "simple") return [ANYTHING];
  const { name, args } = invocationOf(first);
  const [operand] = readArguments(args, "", false).operands;
  if (!operand) return [ANYTHING];
  if (name === "dirname" && steps.length === 1) return constantsOf(operand, depth + 1).map(directoryOf);
  const keepsPath =
    name === "cd" ? nameRunBy(steps.at(-1)) === "pwd" : steps.length === 1 && /^(realpath|g?readlink)$/.test(name);
  return keepsPath ? constantsOf(operand, depth + 1) : [ANYTHING];
}
