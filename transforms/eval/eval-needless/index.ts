import { ESCAPES_FOR_EVAL, movedText, type Transform } from "#fix";
import { usesBashSyntax } from "#model";
import {
  evalCode,
  HOLE,
  invocationOf,
  nameRunBy,
  silencesErrors,
  type Simple,
  type Substitution,
  textOf,
} from "#syntax";
import { isQuoted, literal, soleCommand, solePiece } from "#words";
import { removeEval } from "../shared/remove-eval.ts";
import { EVAL_TRIGGER, evalsFor } from "../shared/sites.ts";
import { readsData } from "./code-origin.ts";
import { closeDescriptor, expandTilde, readDollarName } from "./one-expansion.ts";
import { dropEvalOfWords } from "./plain-words.ts";
import { checkPurpose, computesCommandOrName, mayFailFatally } from "./purpose.ts";
import { type NeedlessFix, reasons } from "./reasons.ts";

/** The substitution of `eval $(tool)`. */
function outputEvaluated(command: Simple): Substitution | undefined {
  const { args } = invocationOf(command);
  const piece = args.length === 1 ? solePiece(args[0]) : undefined;
  return piece?.type === "substitution" ? piece : undefined;
}

/** `eval "$(tool)"` and getopt's `eval set --` are what `eval` is for. */
function isProperUse(command: Simple): boolean {
  const output = outputEvaluated(command);
  if (output) return isQuoted(output) && !readsData(output);
  const inner = evalCode(command)?.script.root;
  const only = inner && soleCommand(inner);
  const setsArguments =
    only && nameRunBy(only) === "set" && /^--?$/.test(literal(only.words[1]) ?? "") && only.words.length === 3;
  return setsArguments === true && HOLE.test(textOf(only));
}

function rewrite(fix: NeedlessFix, command: Simple): void {
  if ([dropEvalOfWords, closeDescriptor, expandTilde, readDollarName].some((form) => form(fix, command))) return;
  const code = checkPurpose(fix, command);
  fix.hazard("errors-hidden", mayFailFatally(code) && command.redirects.find(silencesErrors));
  // An sh script may use `eval` to keep Bash syntax from its parser.
  if (usesBashSyntax(code.script)) fix.needs("Bash syntax");
  removeEval(fix, command, { outsideIsData: computesCommandOrName(code) });
}

function quoteOutput(fix: NeedlessFix, output: Substitution): void {
  if (readsData(output)) fix.decline("runs-records");
  fix.hazard("lines-run-together", output);
  fix.replace(output, `"${movedText(output, true) ?? fix.decline("unreadable-code")}"`);
}

export const evalNeedless: Transform<Simple> = {
  id: "eval-needless",
  summary: "Drop an eval whose second parse does nothing",
  commit: {
    subject: "Stop parsing text a second time",
    why: "The second parse adds nothing here, and would act on any quotes, blanks or patterns in the values.",
  },
  description: `An \`eval\` goes when its code means the same without it: an assignment to a fixed name, \`unset\` of a computed \
name, a call of a function whose name is composed, or a wrapper's \`eval "$@"\` whose callers pass plain words. So does \
one that only closes a descriptor, expands a tilde that the script spells out, or reads a \`'$NAME'\` that it is given. Every other \`eval\` is reported with advice for its purpose.

\`eval "$(tool)"\` and getopt's \`eval set -- "$parsed"\` are the right idiom and are not reported. \
An unquoted \`eval $(tool)\` gets its quotes, as an unsafe rewrite.`,
  example: {
    before: `eval "unset cache_$key"\neval "on_$event \\"\\$payload\\""\n`,
    after: `unset "cache_$key"\n"on_$event" "$payload"\n`,
  },
  reasons,
  warnings: ESCAPES_FOR_EVAL,
  trigger: EVAL_TRIGGER,
  sites: (script) => evalsFor(script, "other").filter((command) => !isProperUse(command)),
  check({ site, fix }) {
    const output = outputEvaluated(site);
    fix.report(output ? "eval runs a command's output" : "eval parses its text a second time");
    if (output) quoteOutput(fix, output);
    else rewrite(fix, site);
  },
};
