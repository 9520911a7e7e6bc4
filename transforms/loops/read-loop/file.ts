/** The file that `cat` gives to a loop. */
import { quoteSegments, segmentsOf } from "#fix";
import { factsOf, type Model } from "#model";
import type { Loop, Node, Simple, Statement, Word } from "#syntax";
import {
  commandsNamed,
  conditionOf,
  descendants,
  dominates,
  invocationOf,
  primariesOf,
  scriptOf,
  textOf,
  withoutQuotes,
} from "#syntax";
import type { Piece } from "#words";
import {
  ANYTHING,
  hasBraces,
  hasPattern,
  hasTilde,
  isOneArgument,
  isSplit,
  listSign,
  piecesOf,
  templatePattern,
} from "#words";
import type { ReadFix } from "./reasons.ts";

function mayBeSeveral(model: Model, word: Word): boolean {
  const splits = (piece: Piece): boolean =>
    piece.type !== "text" &&
    isSplit(piece) &&
    (word.parts.length === 1 ? model.arity(piece) !== "one" : model.valueOf(piece).hasTextMatching(/[\s*?]/));
  return hasPattern(word) || hasBraces(word) || piecesOf(word).some((piece) => listSign(piece) ?? splits(piece));
}

/** The last parts of the paths that a word may give, which two spellings of one file share. */
const namesOf = (model: Model, word: Word): string[] =>
  model
    .valueOfWord(word)
    .possibleTexts()
    .filter((text) => text !== "" && !text.startsWith("/dev/"))
    .map((text) => text.slice(text.lastIndexOf("/") + 1));

/** Whether the body may reach the file by another spelling, as after `copy=$file`. */
function checkOtherNames(fix: ReadFix, file: Word, loop: Loop): void {
  const { model } = fix;
  const names = namesOf(model, file);
  const code = model.codeRunBy(loop.body);
  const written = code
    .flatMap((each) => descendants(each, "redirect"))
    .flatMap(({ operator, target }) => (/>\|?$/.test(operator) ? target : []));
  const given = code
    .flatMap((each) => descendants(each, "simple"))
    .flatMap((command) => (factsOf(command).runsArguments === "nothing" ? [] : command.words.slice(1)));
  const isSame = (word: Word): boolean =>
    namesOf(model, word).some((name) => !name.includes(ANYTHING) && names.includes(name));
  const mayBeSame = (word: Word): boolean =>
    namesOf(model, word).some((name) =>
      names.some((own) => templatePattern(name).test(own) || templatePattern(own).test(name)),
    );
  fix.hazard("body-uses-file", written.find(isSame));
  fix.hazard("body-may-write-file", written.find(mayBeSame) ?? given.find(isSame));
}

/** The file of `cat file`, `cat <file` or `<file`. */
export function fileRead(fix: ReadFix, cat: Simple, loop: Loop): Word {
  const { model } = fix;
  const redirected = cat.redirects.map(({ descriptor, operator, target }) => descriptor + operator === "<" && target);
  const [file, ...others] = [...invocationOf(cat).args, ...redirected];
  if (!file || others.length > 0 || mayBeSeveral(model, file)) return fix.decline("not-one-file", cat);
  const mayBeOption = model.valueOfWord(file).hasTextMatching(/^-/);
  const path = withoutQuotes(file);
  const namesFile = (code: Node): boolean =>
    withoutQuotes(code)
      .split(/[\s<>;()]+/)
      .includes(path);
  fix.hazard("not-one-file", mayBeOption && file);
  fix.hazard("shadowed-command", model.shadowOf(cat, "cat", "read"));
  fix.hazard("body-uses-file", model.codeRunBy(loop.body).find(namesFile));
  checkOtherNames(fix, file, loop);
  const value = model.valueOfWord(file);
  const mayBeInput = redirected.length === 0 && value.hasTextMatching(/^\0*$/) && !isShownToExist(model, file);
  fix.hazard(
    "file-may-be-input",
    mayBeInput && value.comesFrom("argument", "environment", "input", "settings", "untraced", "unset"),
  );
  return file;
}

/** A file as the target of a redirection, where a blank would be an error. */
export function asTarget(file: Word): string {
  const segments = isOneArgument(file) || hasTilde(file) ? undefined : segmentsOf(file);
  return segments ? quoteSegments(segments) : textOf(file);
}

/** Whether the script has written the file on every way here, or only gets here if a test has found it. */
export function isShownToExist(model: Model, file: Word): boolean {
  const script = scriptOf(file);
  const isSame = (word: Word | undefined): boolean =>
    word !== undefined && word.end < file.start && withoutQuotes(word) === withoutQuotes(file);
  const findsFile = (command: Statement): boolean =>
    primariesOf(conditionOf(command)).some(
      (test) =>
        test.type === "unary" &&
        /^-[efrs]$/.test(test.operator) &&
        isSame(test.operand) &&
        model.isTestKnown(test.operand, true, file),
    );
  const undoes = (command: Simple): boolean =>
    factsOf(command).changes === "directory"
      ? !model
          .valueOfWord(file)
          .possibleTexts()
          .every((text) => /^[/\0]/.test(text))
      : factsOf(command).removesFiles === true && command.words.some(isSame);
  const lasts = (writer: Node | undefined): boolean =>
    writer !== undefined &&
    dominates(writer.parent?.type === "pipeline" ? writer.parent : writer, file) &&
    !script
      .all("simple")
      .some((command) => command.start > writer.start && command.end < file.start && undoes(command));
  return (
    script
      .all("redirect")
      .some(({ operator, target, parent }) => operator.startsWith(">") && isSame(target) && lasts(parent)) ||
    commandsNamed(script, "touch").some((command) => command.words.some(isSame) && lasts(command)) ||
    [...script.all("test"), ...commandsNamed(script, "[", "test")].some(findsFile)
  );
}
