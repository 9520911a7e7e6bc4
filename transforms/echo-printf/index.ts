import { shadowOf } from "../../src/analysis/calls.ts";
import { commandsNamed, invocationOf } from "../../src/analysis/invocation.ts";
import { changedIfs, mayBeOn } from "../../src/analysis/options.ts";
import { arity } from "../../src/analysis/usage.ts";
import { spelledWith, unshownPart } from "../../src/analysis/value.ts";
import { valueOf } from "../../src/analysis/values.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { IFS_CHANGED, SHADOWED } from "../../src/rewrite/reasons.ts";
import { joinedForm, movedText } from "../../src/rewrite/segments.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { UNDECODED } from "../../src/syntax/ansi-c.ts";
import { escapeForDoubleQuotes } from "../../src/syntax/quote.ts";
import { scriptOf } from "../../src/syntax/script.ts";
import type { Simple, Word } from "../../src/syntax/tree.ts";
import {
  hasBraces,
  hasPattern,
  hasTilde,
  isQuoted,
  listSign,
  literal,
  piecesOf,
  type Expansion,
} from "../../src/syntax/words.ts";

const reasons = {
  "unquoted-arguments": manual(
    "An unquoted argument may be several words or none, which `echo` joins with single blanks.",
    "Quote the argument if its text is what is meant, and run again.",
  ),
  "escape-differs": manual(
    "The text has an escape, or starts with an option, that `printf` would read in another way.",
    "Write the format by hand.",
  ),
  "echo-mode": manual(
    "`xpg_echo` or POSIX mode may be on, which changes what `echo` does.",
    "Write the format by hand.",
  ),
  "echo-differs-in-sh": unsafe(
    "What `echo` does with options and backslashes differs from one sh to the next. The rewrite does what Bash does.",
    "Check the output with the sh that you use.",
  ),
  ...IFS_CHANGED,
  ...SHADOWED,
};

type EchoDraft = Draft<keyof typeof reasons>;

const isOption = (word: Word | undefined): boolean => /^-[neE]+$/.test(literal(word) ?? "");
/** An escape that is cut short, so that the text after it would complete it. */
const OPEN_ESCAPE = /(?<!\\)(\\\\)*\\(0[0-7]{0,2}|x[\da-fA-F]?|[uU][\da-fA-F]*)?$/;

/** Text as part of a format. */
function formatOf(text: string, readsEscapes: boolean): string {
  const translate = (escape: string): string => {
    if (!readsEscapes) return escape.replaceAll("\\", "\\\\");
    if (escape.startsWith("\\0")) return `\\${(parseInt(escape.slice(1), 8) & 255).toString(8).padStart(3, "0")}`;
    return /^\\[abeEfnrtv\\xuU]/.test(escape) ? escape : `\\${escape}`;
  };
  return text
    .replace(/\\(0[0-7]{0,3}|[^]|$)/g, translate)
    .replaceAll("%", "%%")
    .replaceAll("\t", "\\t");
}

function conversionFor(draft: EchoDraft, expansion: Expansion, readsEscapes: boolean, isFirst: boolean): string {
  const { project } = draft;
  const value = valueOf(project, expansion);
  draft.hazard("unquoted-arguments", !isQuoted(expansion) && arity(project, expansion) !== "one" && expansion);
  draft.hazard("ifs-changed", (!isQuoted(expansion) || listSign(expansion) === "@") && changedIfs(project, expansion));
  draft.hazard("escape-differs", isFirst && spelledWith(value, /^-[neE]+$/));
  if (!readsEscapes || !(unshownPart(value) ?? spelledWith(value, /\\/))) return "%s";
  // `%b` also reads octal escapes that do not start with a zero.
  draft.hazard("escape-differs", spelledWith(value, /\\[1-7]/) ?? spelledWith(value, OPEN_ESCAPE));
  return "%b";
}

function rewrite(draft: EchoDraft, command: Simple): void {
  const { project } = draft;
  const { args } = invocationOf(command);
  const count = args.findIndex((word) => !isOption(word));
  const words = count < 0 ? [] : args.slice(count);
  const letters = args
    .slice(0, args.length - words.length)
    .map(literal)
    .join("");
  const readsEscapes = letters.lastIndexOf("e") > letters.lastIndexOf("E");
  draft.hazard("shadowed-command", shadowOf(project, command, "echo", "printf"));
  draft.hazard("echo-mode", mayBeOn(project, "xpg_echo", command) ?? mayBeOn(project, "posix", command));
  draft.hazard(
    "unquoted-arguments",
    words.find((word) => hasPattern(word) || hasBraces(word) || hasTilde(word)),
  );
  draft.hazard(
    "unquoted-arguments",
    words.length > 1 && words.flatMap(piecesOf).find((piece) => listSign(piece) === "@"),
  );
  draft.hazard(
    "unquoted-arguments",
    command.redirects.find(({ start }) => start > (command.words[0]?.start ?? 0) && start < (args.at(-1)?.end ?? 0)),
  );
  draft.hazard("echo-differs-in-sh", project.dialectOf(scriptOf(command).path) === "sh" && command);

  const values: string[] = [];
  const spellWord = (word: Word): string => {
    // Text that is quoted in several ways is one run, in which an escape may span the quotes.
    const runs = piecesOf(word).reduce<(string | Expansion)[]>((all, piece) => {
      const joins = piece.type === "text" && typeof all.at(-1) === "string";
      return piece.type !== "text"
        ? [...all, piece]
        : joins
          ? [...all.slice(0, -1), `${all.at(-1) as string}${piece.value}`]
          : [...all, piece.value];
    }, []);
    return runs
      .map((run, index) => {
        if (typeof run === "string") {
          const isMisread =
            run.includes(UNDECODED) ||
            (readsEscapes &&
              (/\\c|\\[xuU](?![\da-fA-F])/.test(run) || (index < runs.length - 1 && OPEN_ESCAPE.test(run))));
          draft.hazard("escape-differs", isMisread && word);
          return formatOf(run, readsEscapes);
        }
        values.push(`"${joinedForm(movedText(run, true) ?? draft.decline("unquoted-arguments", run))}"`);
        return conversionFor(draft, run, readsEscapes, word === words[0] && runs.length === 1);
      })
      .join("");
  };
  const format = words.map(spellWord).join(" ") + (letters.includes("n") ? "" : "\\n");
  const quoted = format.includes("'")
    ? `"${escapeForDoubleQuotes(format).replace(/\\\\(?=[a-zE0-7])/g, (pair, offset: number, all: string) => (all[offset - 1] === "\\" ? pair : "\\"))}"`
    : `'${format}'`;
  const text = ["printf", ...(format.startsWith("-") ? ["--"] : []), quoted, ...values].join(" ");
  draft.replace(command, text, {
    start: command.words[0]?.start ?? command.start,
    end: args.at(-1)?.end ?? command.end,
  });
}

export const echoPrintf: Transform<Simple> = {
  id: "echo-printf",
  summary: "Print with printf, not with echo -e or echo -n",
  description: `\`echo -e\` and \`echo -n\` mean different things to different shells. Their fixed text becomes a format, with \`%\` \
doubled, and each expansion becomes an argument. Under \`-e\`, a value that could hold an escape is printed with \`%b\`.`,
  example: {
    before: `echo -e "name:\\t$1"\necho -n "100% done"\n`,
    after: `printf 'name:\\t%b\\n' "$1"\nprintf '100%% done'\n`,
  },
  optIn: true,
  reasons,
  trigger: /\becho\s+["']?-[neE]/,
  sites: (script) => commandsNamed(script, "echo").filter((command) => isOption(invocationOf(command).args[0])),
  judge: (command, project) =>
    propose(project, command, "echo is given options", reasons, (draft) => rewrite(draft, command)),
};
