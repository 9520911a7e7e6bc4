import { manual, propose } from "../../src/rewrite/draft.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { BACKTICKS } from "../../src/rewrite/warnings.ts";
import { supports } from "../../src/syntax/bash-version.ts";
import { Script, scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Node, Substitution } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { wordOf } from "../../src/syntax/words.ts";

const reasons = {
  "comment-inside": manual(
    "A comment ends at the closing backtick, but would swallow a closing parenthesis.",
    "Move the comment to a line of its own.",
  ),
  "read-differently": manual(
    "The code has a here-document, a `case` or a backslash that `$(…)` would read in another way.",
    "Rewrite it by hand, and check the backslashes.",
  ),
};

const isInBackticks = ({ parent }: Node): boolean =>
  parent !== undefined && ((parent.type === "substitution" && parent.style === "`") || isInBackticks(parent));

export const backticks: Transform<Substitution> = {
  id: "backticks",
  summary: "Write $(command), not backticks",
  description: `Backticks remove a level of backslashes before their code is read, which makes them hard to nest and to quote. \
The rewrite writes the code as Bash reads it, from the outermost pair inwards.`,
  example: { before: "here=`basename \\`pwd\\``\n", after: "here=$(basename $(pwd))\n" },
  optIn: true,
  reasons,
  warnings: [BACKTICKS],
  trigger: /`/,
  sites: (script) => script.all("substitution").filter((node) => node.style === "`" && !isInBackticks(node)),
  judge: (substitution, project) =>
    propose(project, substitution, "a command substitution is written with backticks", reasons, (draft) => {
      const code = substitution.unescaped ?? textOf(substitution.body);
      const text = `$(${code.startsWith("(") ? " " : ""}${code})`;
      const { comments } = new Script("", code);
      const reread = new Script("", `: ${text}`);
      draft.hazard("comment-inside", comments.some(({ end }) => end === code.length) && substitution);
      draft.hazard(
        "read-differently",
        (reread.opaque.length > 0 || reread.all("substitution")[0]?.end !== reread.text.length) && substitution,
      );
      draft.hazard(
        "read-differently",
        reread.all("redirect").some(({ operator }) => /^<<-?$/.test(operator)) && substitution,
      );
      // Bash 3.2 finds the end of `$(…)` by counting parentheses and quotes, even in patterns and comments.
      draft.hazard(
        "read-differently",
        reread.all("case").length + comments.length > 0 && !supports(project.target, "mapfile") && substitution,
      );
      // Backticks join continued lines even inside single quotes.
      draft.hazard(
        "read-differently",
        descendants(reread.root, "text").some(({ value }) => value.includes("\\\n")) && substitution,
      );
      // Whether `\"` loses its backslash in these places depends on the version of Bash.
      draft.hazard(
        "read-differently",
        textOf(substitution).includes('\\"') &&
          /^(parameter|redirect)$/.test(wordOf(substitution).parent?.type ?? "") &&
          substitution,
      );
      draft.hazard(
        "read-differently",
        /(?<![\\$])\$$/.test(
          scriptOf(substitution).text.slice(Math.max(0, substitution.start - 2), substitution.start),
        ) && substitution,
      );
      draft.replace(substitution, text);
    }),
};
