/** The file that `cat` gives to a loop. */
import { shadowOf } from "../../src/analysis/calls.ts";
import { codeRunBy } from "../../src/analysis/effects.ts";
import { isOutcomeKnown, testWords } from "../../src/analysis/guards.ts";
import { commandsNamed, invocationOf } from "../../src/analysis/invocation.ts";
import type { Project } from "../../src/analysis/project.ts";
import { arity } from "../../src/analysis/usage.ts";
import { spellingsOf } from "../../src/analysis/value.ts";
import { valueOf, valueOfWord } from "../../src/analysis/values.ts";
import { segmentsOf } from "../../src/rewrite/segments.ts";
import { quoteSegments } from "../../src/syntax/quote.ts";
import { bareSpelling, scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Loop, Node, Simple, Statement, Word } from "../../src/syntax/tree.ts";
import {
  hasBraces,
  hasPattern,
  hasTilde,
  isOneArgument,
  isSplit,
  listSign,
  piecesOf,
  type Piece,
} from "../../src/syntax/words.ts";
import type { ReadDraft } from "./reasons.ts";

function mayBeSeveral(project: Project, word: Word): boolean {
  const splits = (piece: Piece): boolean =>
    piece.type !== "text" &&
    isSplit(piece) &&
    (word.parts.length === 1
      ? arity(project, piece) !== "one"
      : spellingsOf(valueOf(project, piece)).some((text) => /[\s*?]/.test(text)));
  return hasPattern(word) || hasBraces(word) || piecesOf(word).some((piece) => listSign(piece) ?? splits(piece));
}

/** The file of `cat file`, `cat <file` or `<file`. */
export function fileRead(draft: ReadDraft, cat: Simple, loop: Loop): Word {
  const { project } = draft;
  const redirected = cat.redirects.map(({ descriptor, operator, target }) => descriptor + operator === "<" && target);
  const [file, ...others] = [...invocationOf(cat).args, ...redirected];
  if (!file || others.length > 0 || mayBeSeveral(project, file)) return draft.decline("not-one-file", cat);
  const mayBeOption = spellingsOf(valueOfWord(project, file)).some((text) => text.startsWith("-"));
  const spelling = bareSpelling(file);
  const namesFile = (code: Node): boolean =>
    bareSpelling(code)
      .split(/[\s<>;()]+/)
      .includes(spelling);
  draft.hazard("not-one-file", mayBeOption && file);
  draft.hazard("shadowed-command", shadowOf(project, cat, "cat", "read"));
  draft.hazard("body-uses-file", codeRunBy(project, loop.body).find(namesFile));
  return file;
}

/** A file as the target of a redirection, where a blank would be an error. */
export function asTarget(file: Word): string {
  const segments = isOneArgument(file) || hasTilde(file) ? undefined : segmentsOf(file);
  return segments ? quoteSegments(segments) : textOf(file);
}

/** Whether the script has already written the file, or only gets here if a test has found it. */
export function isShownToExist(project: Project, file: Word): boolean {
  const script = scriptOf(file);
  const isSame = (word: Word | undefined): boolean =>
    word !== undefined && word.end < file.start && bareSpelling(word) === bareSpelling(file);
  const findsFile = (test: Statement): boolean => {
    const words = testWords(test) ?? [];
    const index = words.findIndex((word, at) => /^-[efrs]$/.test(textOf(word)) && isSame(words[at + 1]));
    if (index < 0) return false;
    const texts = words.map(textOf);
    const succeeded = texts[index - 1] !== "!";
    const isImplied = !texts.some((text) => (succeeded ? ["||", "-o"] : ["&&", "-a"]).includes(text));
    return isImplied && isOutcomeKnown(project, test, succeeded, file);
  };
  return (
    script.all("redirect").some(({ operator, target }) => operator.startsWith(">") && isSame(target)) ||
    commandsNamed(script, "touch").some(({ words }) => words.some(isSame)) ||
    [...script.all("test"), ...commandsNamed(script, "[", "test")].some(findsFile)
  );
}
