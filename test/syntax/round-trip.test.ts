import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assignedValue, quote, quoteSegments } from "../../src/fix/quote.ts";
import { loadGrammar } from "../../src/syntax/parser/grammar.ts";
import { Script } from "../../src/syntax/script.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { literal } from "../../src/syntax/words.ts";
import { BASH } from "../../src/testing/real-bash.ts";

await loadGrammar();

const AWKWARD = [..."ab01 \t\n\r'\"\\$`!#~*?[]{}()<>|&;=%,.-\x1b\x7fé日", "😀"];
const values = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 12 });
const sample = (arbitrary) => fc.sample(arbitrary, { numRuns: 2000, seed: 1 });

/** What each command leaves in `got`, by real Bash. */
function resultsOf(commands: string[]) {
  const input = `a='A  *' b=B\n${commands.map((command) => `${command}\nprintf '%s\\0' "$got"\n`).join("")}`;
  return execFileSync(BASH, [], { input, encoding: "utf8" }).split("\0").slice(0, -1);
}

const asOneArgument = (word: string) => `set -- ${word}\ngot=$#:$1`;

test("Bash and our reader both get a quoted value back", () => {
  const all = sample(values);
  expect(resultsOf(all.map((value) => asOneArgument(quote(value))))).toEqual(all.map((value) => `1:${value}`));
  expect(all.map((value) => literal(new Script("test", `: ${quote(value)}`).all("simple")[0].words[1]))).toEqual(all);
});

test("text and expansions are joined without running into each other", () => {
  const segment = fc.oneof(
    values.map((value) => ({ value })),
    fc.constantFrom({ code: "$a" }, { code: "$b" }, { code: "${b}" }),
  );
  const all = sample(fc.array(segment, { maxLength: 4 }));
  const joined = all.map((segments) =>
    segments.map(({ value, code }) => value ?? (code === "$a" ? "A  *" : "B")).join(""),
  );
  expect(resultsOf(all.map((segments) => asOneArgument(quoteSegments(segments))))).toEqual(
    joined.map((text) => `1:${text}`),
  );
  expect(resultsOf(all.map((segments) => `got=${assignedValue(segments)}`))).toEqual(joined);
});

test("the reader removes quotes as Bash does", () => {
  const from = (units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
  const part = fc.oneof(
    from(["a", "=", "%", "\\ ", "\\$", "\\'", "\\\\", "\\n", "\\\n"]),
    from([...'a \\"$`\n']).map((text) => `'${text}'`),
    from(["a", " ", "'", '\\"', "\\$", "\\\\", "\\a", "\\`", "\\\n", "\n", "$ "]).map((text) => `"${text}"`),
    from(["z", '"', "\\'", "\\\\", "\\n", "\\e", "\\101", "\\x41", "\\q"]).map((text) => `$'${text}'`),
  );
  const words = sample(fc.array(part, { maxLength: 4 }).map((parts) => `x${parts.join("")}`));
  const read = words.map((word) => `1:${literal(new Script("test", `: ${word}\n`).all("simple")[0].words[1])}`);
  expect(read).toEqual(resultsOf(words.map((word) => asOneArgument(`${word} `))));
});

test("the reader takes any text, and places every word inside it", () => {
  const tokens = "$( ${ $(( (( [[ ]] << <<- <( a=( a[ $' E if then fi case in esac ;; for do done function".split(" ");
  const soup = fc.string({ unit: fc.constantFrom(...AWKWARD, ...tokens, " ", "\n"), maxLength: 60, size: "max" });
  fc.assert(
    fc.property(soup, (text) => {
      const words = descendants(new Script("test", text).root, "word");
      return words.every(({ start, end }) => start >= 0 && start <= end && end <= text.length);
    }),
    { numRuns: 30_000, seed: 1 },
  );
});

test.each(["$(", "${a:-", "$((", '"$(', "a[$(", "{ ", "( ", "a=("])(
  "deep nesting of %s ends at a limit or an error",
  (opener) => {
    expect(new Script("test", `v=1; ${opener.repeat(30_000)}`).problem).toBeDefined();
  },
);
