/**
 * Code that `eval` would see is read with a hole for each outer expansion. A hole is a Unicode noncharacter, which
 * no real text holds, and counts as a letter, so that `$rate_<hole>` is one name as it would be to Bash.
 */
const FIRST_HOLE = 0xfdd0;
export const MAX_HOLES = 32;
export const HOLE = /[\ufdd0-\ufdef]/;

export const holeMark = (index: number): string => String.fromCharCode(FIRST_HOLE + index);
export const holeIndex = (mark: string): number => mark.charCodeAt(0) - FIRST_HOLE;

/** Splits text into runs of plain text and single holes. */
export const splitAtHoles = (text: string): string[] => text.split(/([\ufdd0-\ufdef])/).filter(Boolean);

/** For `Cursor.take`. */
export const NAME = /[A-Za-z_\ufdd0-\ufdef][\w\ufdd0-\ufdef]*/y;

export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text);

export const DECLARATIONS: ReadonlySet<string> = new Set(["local", "declare", "typeset", "export", "readonly"]);

export const KEYWORDS: ReadonlySet<string> = new Set(
  "if then elif else fi while until do done for select case esac in function time coproc { } ! [[ ]]".split(" "),
);

export const BUILTINS: ReadonlySet<string> = new Set(
  `. : [ alias bg bind break builtin caller cd command compgen complete compopt continue declare dirs disown echo
  enable eval exec exit export false fc fg getopts hash help history jobs kill let local logout mapfile popd printf
  pushd pwd read readarray readonly return set shift shopt source suspend test times trap true type typeset ulimit
  umask unalias unset wait`.split(/\s+/),
);

/** Where `word` stands in `text` with no letter, digit or underscore touching it. */
export function wordOffsets(text: string, word: string): number[] {
  const isWordAt = (offset: number): boolean => /\w/.test(text.charAt(offset));
  const offsets: number[] = [];
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length))
    if (!isWordAt(at - 1) && !isWordAt(at + word.length)) offsets.push(at);
  return offsets;
}

export const isPositional = (name: string): boolean => /^([1-9]\d*|[@*])$/.test(name);

/** The analysis follows all the positional parameters as the one variable `@`. */
export const trackedName = (name: string): string => (/^[\d#*]/.test(name) ? "@" : name);
