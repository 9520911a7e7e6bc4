import { BACKTICKS, type FixBuilder, manual, type Transform } from "#fix";
import { descendants, type Node, Script, scriptOf, type Substitution, textOf } from "#syntax";
import { wordOf } from "#words";
import { lateExtglob } from "../shared/late-extglob.ts";

const reasons = {
  "comment-inside": manual(
    "A comment ends at the closing backtick, but would swallow a closing parenthesis.",
    "Move the comment to a line of its own.",
  ),
  "read-differently": manual(
    "The code has a here-document, a `case` or a backslash that `$(…)` would read in another way.",
    "Rewrite it by hand, and check the backslashes.",
  ),
  "parsed-before-extglob": manual(
    "`$(…)` is parsed with the command round it, before the `shopt` that allows its extended pattern has run.",
    "Move `shopt -s extglob` to the top of the script, and run again.",
  ),
};

const ENDS_IN_LONE_DOLLAR = /(?<![\\$])\$$/;

const isInBackticks = ({ parent }: Node): boolean =>
  parent !== undefined && ((parent.type === "substitution" && parent.style === "`") || isInBackticks(parent));

/** `reread` is a command with the new substitution as its argument. */
function isReadDifferently(old: Substitution, reread: Script): boolean {
  const endsElsewhere = reread.opaque.length > 0 || reread.all("substitution")[0]?.end !== reread.text.length;
  const hasDocument = reread.all("redirect").some(({ operator }) => /^<<-?$/.test(operator));
  // Backticks join continued lines even inside single quotes.
  const keepsContinuation = descendants(reread.root, "text").some(({ value }) => value.includes("\\\n"));
  // Whether `\"` loses its backslash in these places depends on the version of Bash.
  const hasDoubtfulQuote = textOf(old).includes('\\"') && /^(parameter|redirect)$/.test(wordOf(old).parent?.type ?? "");
  const followsDollar = ENDS_IN_LONE_DOLLAR.test(scriptOf(old).text.slice(Math.max(0, old.start - 2), old.start));
  return endsElsewhere || hasDocument || keepsContinuation || hasDoubtfulQuote || followsDollar;
}

function rewrite(fix: FixBuilder<keyof typeof reasons>, old: Substitution): void {
  const code = old.unescaped ?? textOf(old.body);
  const text = `$(${code.startsWith("(") ? " " : ""}${code})`;
  const comments = code.includes("#") ? new Script("", code).comments : [];
  const reread = new Script("", `: ${text}`);
  // Bash 3.2 finds the end of `$(…)` by counting parentheses and quotes, even in patterns and comments.
  const confusesOldBash =
    reread.all("case").length + comments.length > 0 && !fix.model.supports("a case or a comment in $(…)");
  fix.hazard("comment-inside", comments.some(({ end }) => end === code.length) && old);
  fix.hazard("read-differently", (confusesOldBash || isReadDifferently(old, reread)) && old);
  fix.hazard("parsed-before-extglob", lateExtglob(old, reread.root));
  fix.replace(old, text);
}

export const backticks: Transform<Substitution> = {
  id: "backticks",
  summary: "Write $(command), not backticks",
  commit: {
    subject: "Replace backticks",
    why: "Backticks remove a level of backslashes, which makes them hard to nest and to quote.",
  },
  description: `Backticks remove a level of backslashes before their code is read, which makes them hard to nest and to quote. \
The rewrite writes the code as Bash reads it, from the outermost pair inwards.`,
  example: { before: "here=`basename \\`pwd\\``\n", after: "here=$(basename $(pwd))\n" },
  optIn: true,
  reasons,
  warnings: [BACKTICKS],
  trigger: /`/,
  sites: (script) => script.all("substitution").filter((node) => node.style === "`" && !isInBackticks(node)),
  check({ site, fix }) {
    fix.report("a command substitution is written with backticks");
    rewrite(fix, site);
  },
};
