/** An operand of `ls` as the quoted pattern that `compgen -G` takes. */
import {
  commandsNamed,
  descendants,
  type Fix,
  interpolate,
  isQuoted,
  type Model,
  type Node,
  piecesOf,
  scriptOf,
  textOf,
  type Word,
} from "#api";
import type { LsTestReason } from "./reasons.ts";

const PATTERN_CHARACTER = /[*?[\\(!]/;
/** A pattern with an extension, as `*.log` or `*.$kind`, or for devices. `conf.d` and `repo.git` are directories. */
const NAMES_FILES =
  /[^/]\.(?!(d|git|app)\W*$)(?!(?<=\d\.)[\d[])[^/]*[\w\0][^/]*$|^\/dev\/(sd|tty|nvme|loop|video)[^/]*$/;

/** The word's text with `\0` for each expansion, and `_` for each quoted character that `keep` does not take. */
const outline = (word: Word, keep: RegExp): string =>
  piecesOf(word)
    .map((piece) =>
      piece.type !== "text"
        ? "\0"
        : piece.quoted
          ? [...piece.value].map((char) => (keep.test(char) ? char : "_")).join("")
          : piece.value,
    )
    .join("");

export const isPattern = (word: Word): boolean => /[*?]|\[.+\]/.test(outline(word, /[./]/));

/** `ls a[1].log` lists a file of that very name if nothing matches. No device has such a name. */
export const mayNameFile = (word: Word): boolean => !/[*?]|^\/(dev|proc|sys)\//.test(outline(word, /[\w./]/));

/** What shows that a match may be a directory: the pattern itself, or a `mkdir` of a name with its extension. */
export function directoryAmongMatches(model: Model, word: Word): Node | undefined {
  const last = piecesOf(word).at(-1);
  const pattern = outline(word, /[\w./]/);
  const ends = last && last.type !== "text" ? model.valueOf(last).possibleTexts() : [pattern.slice(-1)];
  const patterns = ends.map((end) => pattern.slice(0, -1) + end);
  if (!patterns.every((each) => NAMES_FILES.test(each))) return word;
  const extensions = patterns.flatMap((each) => /\.\w+$/.exec(each) ?? []);
  return commandsNamed(scriptOf(word), "mkdir")
    .flatMap(({ words }) => words)
    .find((made) => extensions.some((extension) => outline(made, /[\w./]/).endsWith(extension)));
}

/** Whether expanding it may fail or write, which `$(…)` kept to itself. */
export const needsSubshell = (model: Model, word: Word): boolean =>
  descendants(word, "arithmetic").length > 0 ||
  descendants(word, "parameter").some(
    (node) =>
      /[=?]/.test(node.operator) ||
      (model.mayBeOn("nounset", node) &&
        model.valueOf(node).comesFrom("unset", "environment", "argument", "settings", "untraced")),
  );

export function quotedPattern(fix: Fix<LsTestReason>, model: Model, word: Word): string {
  fix.hazard("not-one-pattern", /[{(]|\*\*|^~[^/]/.test(outline(word, /[./]/)) && word);
  const segments = piecesOf(word).flatMap((piece) => {
    if (piece.type === "text") {
      fix.hazard("quoted-pattern-characters", piece.quoted && PATTERN_CHARACTER.test(piece.value) && piece);
      const isHome = !piece.quoted && piece.start === word.start && piece.value.startsWith("~/");
      fix.hazard("assumes-plain-path", isHome && piece);
      return isHome ? [{ code: "$HOME" }, { value: piece.value.slice(1) }] : { value: piece.value };
    }
    const [code, value] = [textOf(piece), model.valueOf(piece)];
    // A list, or an operand with quotes of its own, would mean something else inside the new quotes.
    fix.hazard("not-one-pattern", (piece.type === "parameter" ? /[@*'\\~]/ : /^[^$]|\\/).test(code) && piece);
    if (isQuoted(piece)) {
      fix.hazard("quoted-pattern-characters", value.constantMatching(PATTERN_CHARACTER));
      fix.hazard("assumes-plain-path", value.unshownPart());
    } else {
      fix.hazard("not-one-pattern", value.constantMatching(/\s/) ?? value.comesFrom("separator"));
      fix.hazard("ifs-changed", model.changedIfs(word));
    }
    return { code };
  });
  return `"${interpolate(segments)}"`;
}
