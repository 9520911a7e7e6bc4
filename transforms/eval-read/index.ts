import { silencesErrors } from "../../src/analysis/invocation.ts";
import { propose, unsafe } from "../../src/rewrite/draft.ts";
import { EVAL_REASONS } from "../../src/rewrite/eval/reasons.ts";
import { removeEval } from "../../src/rewrite/eval/remove-eval.ts";
import { EVAL_TRIGGER, evalsFor } from "../../src/rewrite/eval/sites.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import type { Simple } from "../../src/syntax/tree.ts";
import { inlineEcho } from "./inline-echo.ts";

const reasons = {
  "errors-hidden": unsafe(
    "The script hides this `eval`'s errors, so it may expect a name that is not valid. `${!name}` stops at one.",
    "Check that the name is always a valid one.",
  ),
  ...EVAL_REASONS,
};

export const evalRead: Transform<Simple> = {
  id: "eval-read",
  summary: "Read a computed name with ${!name} or a nameref, not eval",
  description: `An \`eval\` that only reads a variable by a computed name becomes \`\${!name}\`, with any operator that it had. \
A composed name is first put in a helper variable, which is local in a function. Lengths, elements and copies of arrays \
use a nameref.

\`$(eval echo \\$$name)\` becomes the expansion itself. Where the repository shows that \`echo\` squeezes blanks or expands \
a pattern in the value, the \`echo\` stays and only the \`eval\` goes.`,
  example: {
    before: `limit_for() {\n  eval "limit=\\\${LIMIT_$1:-10}"\n}\nport=$(eval echo \\$$setting)\n`,
    after: `limit_for() {\n  local limit_name=LIMIT_$1\n  limit=\${!limit_name:-10}\n}\nport=\${!setting}\n`,
  },
  reasons,
  trigger: EVAL_TRIGGER,
  sites: (script) => evalsFor(script, "read"),
  judge: (command, project) =>
    propose(project, command, "eval reads a variable by a computed name", reasons, (draft) => {
      draft.needs("Bash syntax");
      draft.hazard("errors-hidden", command.redirects.find(silencesErrors));
      if (!inlineEcho(draft, command)) removeEval(draft, command, { outsideIsData: true });
    }),
};
