/** Searches files of any language as text. A line that starts with `#` is taken for a comment. */
import { type Place, wordOffsets } from "#syntax";
import { distinct } from "#util";
import { posix } from "node:path";
import { lineStartAt } from "../../text/lines.ts";
import type { Database } from "../db/database.ts";
import { pairQuery, query } from "../db/store.ts";
import { isDocument } from "../heuristics/file-purpose.ts";
import { textFilesWithWord } from "../index/text-index.ts";

export const escaped = (text: string): string => text.replace(/\W/g, "\\$&");

export const unquoted = (text: string): string => text.replace(/^(["'])(.*)\1$/, "$2");

/** A pattern for a file's name, and not for part of a longer one. */
export const wholeFileName = (name: string): string => String.raw`(?<![\w.-])${escaped(name)}(?![\w-])`;

interface Match extends Place {
  /** The whole line that holds it. */
  line: string;
  groups: readonly (string | undefined)[];
}

/** The lines of a text that hold `needle`, each with its offset. Finding those is far quicker than any pattern. */
export function linesWith(text: string, needle: string): { line: string; offset: number }[] {
  const lines = [];
  for (let at = text.indexOf(needle); at >= 0 && at < text.length;) {
    const offset = lineStartAt(text, at);
    const newline = text.indexOf("\n", at);
    const end = newline < 0 ? text.length : newline;
    lines.push({ line: text.slice(offset, end), offset });
    at = text.indexOf(needle, end + 1);
  }
  return lines;
}

const matchesOf = pairQuery((db: Database, path: string, search: string): readonly Match[] => {
  const [needle, source] = search.split("\0") as [string, string];
  const pattern = new RegExp(source, "g");
  return linesWith(db.text(path), needle)
    .filter(({ line }) => line.search(pattern) >= 0 && !/^\s*#/.test(line))
    .flatMap(({ line, offset }) =>
      Array.from(line.matchAll(pattern), (match) => {
        const start = offset + match.index;
        return { path, start, end: start + match[0].length, line, groups: match.slice(1) };
      }),
    );
});

/** The matches of a pattern in the lines of a file that hold `needle`, other than in comments. */
export const textMatchesIn = (db: Database, path: string, needle: string, pattern: string): readonly Match[] =>
  matchesOf(db, path, `${needle}\0${pattern}`);

/** The places in code, in any text file, that hold a file's name. */
export const placesNaming = query((db: Database, name: string): Match[] =>
  textFilesWithWord(db, name)
    .filter((path) => !isDocument(path))
    .flatMap((path) => textMatchesIn(db, path, name, String.raw`(?<!\w)${escaped(name)}(?!\w)`)),
);

const COPIES = /\b(?:COPY|ADD|cp|install|ln|mv)\)? /;

/** A file's name, and those that it is installed under: `COPY build.sh /usr/bin/build`. */
export const installedNames = query((db: Database, path: string): string[] => {
  const name = posix.basename(path);
  const copy = String.raw`${COPIES.source}.*${wholeFileName(name)}["']? +(\S+)\s*(?:$|[;&])`;
  const destinations = placesNaming(db, name).flatMap(({ line }) => (COPIES.test(line) && line.match(copy)?.[1]) || []);
  // `cp tool.sh /usr/bin` keeps the name, and a `bin` in another file says nothing of it.
  const renamed = destinations.flatMap((to) => /(?:^|\/)["']?(\w[\w.-]*)["']?$/.exec(to)?.[1] ?? []);
  return distinct([name, ...renamed.filter((each) => !/^(s?bin|lib|etc|opt|tmp)$|\.d$/.test(each))]);
});

const holdsWord = pairQuery((db: Database, file: string, word: string) => wordOffsets(db.text(file), word).length > 0);

const holdsPatternIn = pairQuery((db: Database, file: string, folder: string) =>
  [`${folder}/*`, `${folder}/$`, `${folder}"/*`, `find ${folder}`].some((text) => db.text(file).includes(text)),
);

/** Whether a file has a script's name in it, or a pattern in the script's folder such as `steps/*.sh`. */
export function pointsAt(db: Database, file: string, script: string): boolean {
  const [folder, name] = [posix.basename(posix.dirname(script)), posix.basename(script)];
  return file !== script && (holdsWord(db, file, name) || (folder !== "." && holdsPatternIn(db, file, folder)));
}

/** What a Makefile, a Dockerfile or a YAML file gives one of its variables, without the quotes round it. */
export function valuesGivenIn(db: Database, path: string, name: string): string[] {
  const ownLine = String.raw`^[ \t-]*(?:export |ENV |ARG )?${name}(?: *[:?+]?= +| *[:?+]=|: +)(.*\S)`;
  const beforeCommand = String.raw`\b${name}=('[^'\n]*'|"[^"\n]*"|[^\s'"]+)`;
  return textMatchesIn(db, path, name, `${beforeCommand}|${ownLine}`).map(({ groups }) =>
    unquoted(groups[0] ?? groups[1] ?? ""),
  );
}
