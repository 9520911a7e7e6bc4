import type { Word } from "#api";
import {
  type CheckContext,
  commandsNamed,
  commonReasons,
  defineTransform,
  descendants,
  type Model,
  scopeOf,
  type Simple,
  textOf,
} from "#api";
import { exportOfFunctionAround, FUNCTION_EXPORTED } from "../shared/other-shell.ts";
import { RecordSource, type Sample } from "./data.ts";
import { provideParser, RECORDS } from "./parser.ts";
import { type Piece, sourcesOf, wholeOf } from "./sources.ts";

const reasons = {
  "assumes-records": {
    verdict: "unsafe",
    why: "This assumes that the text is only ever `KEY='value'` pairs. Anything else, such as a value that refers to another, is now an error.",
    advice: "Look at the files that users have, and at the code that writes them.",
  },
  "values-refer-to-others": {
    verdict: "manual",
    why: "The repository shows a value with an expansion in it, which only `eval` works out.",
    advice: "Write the values out in full where the record is made, and run again.",
  },
  "not-records": {
    verdict: "manual",
    why: "The repository shows text there that is not `KEY='value'` pairs.",
    advice: "Keep the file to such pairs, or `source` it if it is meant to be code.",
  },
  "match-read-later": {
    verdict: "manual",
    why: "The parser changes `BASH_REMATCH`, which later code reads.",
    advice: "Save what is needed of `BASH_REMATCH` before this line, and run again.",
  },
  ...FUNCTION_EXPORTED,
  "shadowed-command": commonReasons["shadowed-command"],
} as const;

const FROM_ENVIRONMENT =
  /^([\d@*#?$!_-]+|HOME|PATH|PWD|USER|LANG|TERM|SHELL|TMPDIR|E?UID|IFS|RANDOM|HOSTNAME|BASH\w*)$/;

const operandOf = ({ words }: Simple): Piece | undefined => (words.length === 2 ? wholeOf(words[1]) : undefined);

/** Whether later code reads a variable that nothing in view sets, as it would a record's key. */
function isKeyReadAfter(model: Model, site: Simple): boolean {
  return descendants(scopeOf(site), "parameter").some(
    (read) =>
      read.start > site.end &&
      !FROM_ENVIRONMENT.test(read.name) &&
      model.definitionsAt(read.name, read).writes.length === 0,
  );
}

function isRecord({ text, at }: Sample): boolean {
  // In a format, `%s` is an unknown part and `\n` a line end. An unknown start may end inside a value.
  const shown = "type" in at ? text.replace(/%[sd]/g, "\0").replaceAll("\\n", "\n") : text;
  if (shown.includes("%q")) return false;
  return RECORDS.test(shown) || (shown.startsWith("\0") && RECORDS.test(`KEY='${shown}`));
}

function rewrite({ site, model, fix }: CheckContext<Simple, keyof typeof reasons>): void {
  const operand = operandOf(site) as Piece;
  const sources = sourcesOf(model, operand);
  const data = sources.flatMap((source) => (source ? new RecordSource(model, source) : []));
  if (data.length === 0 || data.length < sources.length || !data.every(({ isFromFile }) => isFromFile)) return;
  const samples = data.flatMap((each) => each.samples());
  const others = samples.filter((sample) => !isRecord(sample));
  const showsKeys =
    samples.some(({ text }) => /(^|\n)\w+=/.test(text)) || data.some(({ isSearchedByKey }) => isSearchedByKey);
  if (!showsKeys && (others.length > 0 || !isKeyReadAfter(model, site))) return;

  fix.report("eval runs records as code");
  fix.covers(site);
  for (const { text, at } of others)
    fix.hazard(/=("[^"]*|[^\s'"]*)[$`~]/.test(text) ? "values-refer-to-others" : "not-records", at);
  fix.hazard("shadowed-command", model.shadowOf(site, "eval", "printf"));
  fix.hazard("function-exported", exportOfFunctionAround(model, site));
  fix.hazard("match-read-later", model.readAfter("BASH_REMATCH", site));
  fix.stopIfBlocked();
  fix.hazard("assumes-records", sources[0]);

  const [command, word] = site.words as [Word, Word];
  fix.needs("Bash syntax");
  fix.replace(command, provideParser(fix, model, site));
  if (operand.parent?.type !== "double")
    fix.replace(
      word,
      operand.type === "substitution" && operand.style === "`"
        ? `"$(${(operand.unescaped ?? textOf(operand.body)).replace(/^\(/, " (")})"`
        : `"${textOf(word)}"`,
    );
}

export const evalRecord = defineTransform({
  id: "eval-record",
  summary: "Parse KEY='value' records, and do not eval them",
  description: `A record that is read from a file and given to \`eval\` runs as code, so whoever can write the file can run anything. \
The rewrite calls one small parser, which takes values that are in single quotes, or that hold no expansion, and skips comments. \
For any other text it prints an error and returns 1.

The parser is defined once, in the library that most of its users load, or else in the file itself. \
A sourced path that is not known in full is matched to a library by its end, so check that it is the one which is loaded. \
Every rewrite is unsafe, as the data is not in the repository. The check sees only what \`echo\`, \`printf\`, \`cat\` and \`tee\` write to the file.`,
  optIn: true,
  reasons,
  trigger: /\beval\b/,
  sites: (script) =>
    commandsNamed(script, "eval").filter((command) => command.written === "eval" && operandOf(command)),
  check: rewrite,
});
