/** An `eval` whose arguments are the words of one command already, as in `eval "$@"` or `eval $probe word`. */
import { listForm } from "#fix";
import type { Model } from "#model";
import { DECLARATIONS, isInFunction, KEYWORDS, type Parameter, scopeOf, type Simple, textOf, type Word } from "#syntax";
import { ANYTHING, elementsOf, isPlain, isSplit, listSign, literal, piecesOf, solePiece } from "#words";
import { wordsGivenTo } from "../../arrays/shared/whole-lists.ts";
import type { NeedlessFix } from "./reasons.ts";

const PLAIN_WORD = /^[\w./:+=,@%-]+$/;

export const isCommandName = (text: string): boolean =>
  /^[\w\0:./+-]+$/.test(text) &&
  text.replaceAll(ANYTHING, "") !== "" &&
  !KEYWORDS.has(text) &&
  !DECLARATIONS.has(text) &&
  text !== "eval";

/** All the arguments, or all of an array. */
function wholeList(word: Word): Parameter | undefined {
  const piece = solePiece(word);
  return piece?.type === "parameter" && listSign(piece) && !piece.operator && !piece.prefix ? piece : undefined;
}

/** The words that may come first in a list. Nothing if the list is changed in some other way than by being given whole. */
function firstWords(model: Model, list: Parameter): (Word | undefined)[] {
  if (!list.subscript) {
    const isChanged = !isInFunction(list) || model.definitionsInScope("@", list).writes.length > 0;
    return isChanged
      ? [undefined]
      : model.callersOf(scopeOf(list)).map(({ command, how }) => (how === "direct" ? command.words[1] : undefined));
  }
  const writes = model
    .definitionsAt(list.name, list)
    .writes.filter(({ node }) => node.type !== "assignment" || !node.append);
  return writes.map(({ node }) => (node.type === "assignment" ? elementsOf(node)?.[0] : undefined));
}

/** The names that the command may have, if the repository spells each of them out. */
function commandNames(model: Model, first: Word): string[] {
  const list = wholeList(first);
  const values = list
    ? firstWords(model, list).map((word) => word && model.joinedValue(word))
    : [model.joinedValue(first)];
  return values.flatMap((value) => value?.possibleTexts() ?? ANYTHING).map((text) => text.split(" ")[0] ?? "");
}

function givesPlainWords(model: Model, word: Word): boolean {
  const list = wholeList(word);
  if (list) {
    const items = model.variableValue(list.name, list);
    const isSyntax = ({ text }: { text: string }): boolean => text !== "" && !PLAIN_WORD.test(text);
    return (
      !items.provenance().constants.some(isSyntax) && !items.isGivenEmpty() && !items.comesFrom("quoted", "separator")
    );
  }
  const isPlainText = (text: string): boolean => text.split(" ").every((each) => PLAIN_WORD.test(each));
  const piece = solePiece(word);
  if (isPlain(piece)) return isSplit(piece) && model.valueOf(piece).possibleTexts().every(isPlainText);
  return PLAIN_WORD.test(textOf(word));
}

export function dropEvalOfWords(fix: NeedlessFix, command: Simple): boolean {
  const { model } = fix;
  const [evalWord, first, ...others] = command.words;
  if (!evalWord || !first || command.written !== "eval" || command.assignments.length > 0) return false;
  if (command.redirects.some(({ start }) => start < first.start)) return false;
  const words = [first, ...others];
  if (literal(first) !== undefined || !words.every((word) => givesPlainWords(model, word))) return false;
  const names = commandNames(model, first);
  const isProgram = (name: string): boolean =>
    isCommandName(name) &&
    !name.includes(ANYTHING) &&
    (model.shadowOf(command, name)?.type ?? "function") === "function";
  if (names.length === 0 || !names.every(isProgram)) return false;
  fix.hazard("shadowed-command", model.shadowOf(command, "eval"));
  fix.wordy(
    "An sh library may have the `eval` for zsh, which does not split `$command`.",
    model.dialectAt(command) === "sh" && model.isInLibrary(command) && isPlain(solePiece(first)),
  );
  fix.hazard(
    "ifs-changed",
    words.some((word) => !/^"\$\{?(@|\w+\[@\])/.test(textOf(word))) && model.changedIfs(command),
  );
  fix.replace(command, "", { start: evalWord.start, end: first.start });
  for (const word of words) {
    const list = wholeList(word);
    if (!list) continue;
    const items = model.variableValue(list.name, list);
    fix.hazard("value-may-be-code", items.comesFrom("argument", "environment", "path"));
    // `eval` dropped an empty word.
    fix.hazardAmong(
      "value-may-be-code",
      wordsGivenTo(model, list),
      (given) => !piecesOf(given).some(isSplit) && model.valueOfWord(given).mayBeEmpty(),
    );
    fix.hazard("value-from-input", items.comesFrom("input"));
    fix.hazard("value-untraced", items.comesFrom("settings", "untraced"));
    const quoted = `"${listForm(textOf(list))}"`;
    if (quoted !== textOf(word)) fix.replace(word, quoted);
  }
  return true;
}
