import { evalCode } from "../../src/analysis/eval-code.ts";
import { silencesErrors } from "../../src/analysis/invocation.ts";
import { valueOfTemplate } from "../../src/analysis/mentions.ts";
import type { Project } from "../../src/analysis/project.ts";
import { mayBeEmpty } from "../../src/analysis/value.ts";
import { propose } from "../../src/rewrite/draft.ts";
import { ERRORS_HIDDEN, EVAL_REASONS } from "../../src/rewrite/eval/reasons.ts";
import { removeEval } from "../../src/rewrite/eval/remove-eval.ts";
import { EVAL_TRIGGER, evalsFor } from "../../src/rewrite/eval/sites.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { textOf } from "../../src/syntax/script.ts";
import type { Node, Parameter, Simple } from "../../src/syntax/tree.ts";
import { enclosing, sibling, statementOf } from "../../src/syntax/walk.ts";
import { inlineEcho } from "./inline-echo.ts";

const reasons = { ...ERRORS_HIDDEN, ...EVAL_REASONS };

const COMPARES_WITH_DOLLAR = /=\s+("\\?\$"|'\$'|\\?\$\s)/;

/** With an empty name `eval` gives a lone `$`, and some scripts test for that. */
function testForEmptyName(project: Project, command: Simple): Node | undefined {
  const substitution = enclosing(command, "substitution");
  const statement = statementOf(substitution ?? command);
  const next = sibling(statement, 1);
  const test = [statement, next].find(
    (each) => each && COMPARES_WITH_DOLLAR.test(textOf(each.type === "if" ? (each.conditions[0] ?? each) : each)),
  );
  const code = evalCode(command);
  const mayBeNameless = ({ name }: Parameter): boolean =>
    code !== undefined && mayBeEmpty(valueOfTemplate(project, code, name, command));
  return test && code?.script.all("parameter").some(mayBeNameless) ? test : undefined;
}

export const evalRead: Transform<Simple> = {
  id: "eval-read",
  summary: "Read with ${!name} or a nameref, not eval",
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
      draft.hazard("name-is-not-plain", testForEmptyName(project, command));
      draft.hazard("errors-hidden", command.redirects.find(silencesErrors));
      if (!inlineEcho(draft, command)) removeEval(draft, command, { outsideIsData: true });
    }),
};
