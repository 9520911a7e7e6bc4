import { evalCode, type Code } from "../../src/analysis/eval-code.ts";
import { invocationOf, nameRunBy } from "../../src/analysis/invocation.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { valueOfTemplate } from "../../src/analysis/mentions.ts";
import type { Project } from "../../src/analysis/project.ts";
import { ANYTHING, mayBeEmpty, spelledWith, spellingsOf, unshownPart } from "../../src/analysis/value.ts";
import { valueOf } from "../../src/analysis/values.ts";
import { manual, propose } from "../../src/rewrite/draft.ts";
import { unquotedOnTheSpot } from "../../src/rewrite/eval/holes.ts";
import { EVAL_REASONS } from "../../src/rewrite/eval/reasons.ts";
import { removeEval } from "../../src/rewrite/eval/remove-eval.ts";
import { EVAL_TRIGGER, evalsFor } from "../../src/rewrite/eval/sites.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { DECLARATIONS, HOLE, KEYWORDS } from "../../src/syntax/names.ts";
import { textOf } from "../../src/syntax/script.ts";
import type { Node, Simple } from "../../src/syntax/tree.ts";
import { bareText, hasBraces, literal, piecesOf, soleCommand, solePiece } from "../../src/syntax/words.ts";

const reasons = {
  "function-from-text": manual(
    "The `eval` defines a function from text.",
    "Write one function that takes what varies as an argument, or look it up in an associative array.",
  ),
  "command-string": manual(
    "The `eval` runs a command that is kept in a string or passed in, and that may hold any shell syntax.",
    'Keep the command in an array and run `"${cmd[@]}"`, or make it a function. See command-array and command-function.',
  ),
  "computed-descriptor": manual(
    "The number of a file descriptor is computed, which only a second parse allows.",
    "Let Bash pick the descriptor with `exec {fd}>file`, and close it with `exec {fd}>&-`.",
  ),
  "brace-range": manual(
    "The `eval` is there to expand braces round a variable.",
    "Use `for ((…))`, which the range-loop transform writes, or an array.",
  ),
  "tilde-expansion": manual(
    "The `eval` is there to expand a tilde.",
    "Use `${path/#\\~/$HOME}`, or `getent passwd` for another user's home.",
  ),
  "template-expansion": manual(
    "The `eval` is there to expand the variables or quotes inside a value.",
    "Fill in known placeholders with `${text//name/$value}` or `envsubst`, or make the template a function.",
  ),
  ...EVAL_REASONS,
};

/** `eval "$(tool)"` and getopt's `eval set --` are what `eval` is for. */
function isProperUse(command: Simple): boolean {
  const { args } = invocationOf(command);
  const inner = evalCode(command)?.script.root;
  const only = inner && soleCommand(inner);
  const setsArguments =
    only && nameRunBy(only) === "set" && /^--?$/.test(literal(only.words[1]) ?? "") && only.words.length === 3;
  return (
    (args.length === 1 && solePiece(args[0])?.type === "substitution") ||
    (setsArguments === true && HOLE.test(textOf(only as Simple)))
  );
}

/** A command word with holes that may be more than the name of a command. */
function commandString(project: Project, code: Code, command: Simple): Node | undefined {
  return firstOf(code.script.all("simple"), ({ words: [first] }) => {
    const template = first && literal(first);
    if (!template || !HOLE.test(template)) return undefined;
    const value = valueOfTemplate(project, code, template, command);
    const isName = (spelling: string): boolean =>
      /^[\w\0:./+-]+$/.test(spelling) &&
      spelling.replaceAll(ANYTHING, "") !== "" &&
      !KEYWORDS.has(spelling) &&
      !DECLARATIONS.has(spelling) &&
      spelling !== "eval";
    return (mayBeEmpty(value) || !spellingsOf(value).every(isName)) && (spelledWith(value, /[^\w:./+-]/) ?? command);
  });
}

/** Whether the author had a reason to think that `eval` was needed, other than reading a value again. */
function seemedNeeded(code: Code): boolean {
  const hasHole = (node: Node | undefined): boolean => node !== undefined && HOLE.test(textOf(node));
  const takesNames = (inner: Simple): boolean => ["unset", "read"].includes(nameRunBy(inner));
  return (
    code.script.all("simple").some((inner) => hasHole(inner.words[0]) || takesNames(inner)) ||
    code.script.all("assignment").some(({ subscript }) => hasHole(subscript))
  );
}

/** A hole in a command's arguments, or in an assignment to its own variable, whose text is not all in view. */
function expandedAgain(project: Project, code: Code): Node | undefined {
  const words = code.script.all("simple").flatMap((inner) => inner.words.slice(1));
  const texts = words
    .flatMap(piecesOf)
    .filter((piece) => piece.type === "text" && (!piece.quoted || piece.parent?.type === "double"));
  const selfAssigned = code.script
    .all("assignment")
    .flatMap(({ name, value }) =>
      code.holesIn(textOf(value)).filter((hole) => hole.type === "parameter" && hole.name === name),
    );
  return [...texts.flatMap((text) => code.holesIn(textOf(text))), ...selfAssigned].find(
    (hole) => !unquotedOnTheSpot(hole, "argument") && unshownPart(valueOf(project, hole)),
  );
}

export const evalNeedless: Transform<Simple> = {
  id: "eval-needless",
  summary: "Drop an eval whose second parse does nothing, and explain the others",
  description: `An \`eval\` goes when its code means the same without it: an assignment to a fixed name, \`unset\` of a computed \
name, or a call of a function whose name is composed. Every other \`eval\` is reported with advice for its purpose.

\`eval "$(tool)"\` and getopt's \`eval set -- "$parsed"\` are the right idiom and are not reported.`,
  example: {
    before: `eval "unset cache_$key"\neval "on_$event \\"\\$payload\\""\n`,
    after: `unset "cache_$key"\n"on_$event" "$payload"\n`,
  },
  reasons,
  trigger: EVAL_TRIGGER,
  sites: (script) => evalsFor(script, "other").filter((command) => !isProperUse(command)),
  judge: (command, project) =>
    propose(project, command, "eval parses its text a second time", reasons, (draft) => {
      const { args } = invocationOf(command);
      draft.hazard(
        "tilde-expansion",
        args.find((word) => textOf(word).startsWith("~")),
      );
      const code = evalCode(command) ?? draft.decline("unreadable-code");
      const { script } = code;
      const inValues = (pattern: RegExp): Node | undefined =>
        firstOf(code.holes, (hole) => spelledWith(valueOf(project, hole), pattern));
      const words = script.all("simple").flatMap((inner) => inner.words);

      draft.hazard("function-from-text", script.all("function")[0]);
      draft.hazard(
        "computed-descriptor",
        /(^|\s)[\ufdd0-\ufdef][<>]/.test(script.text) && nameRunBy(script.root.items[0]) === "exec" && command,
      );
      draft.hazard("command-string", commandString(project, code, command));
      draft.hazard(
        "brace-range",
        words.find((word) => hasBraces(word) && HOLE.test(textOf(word))),
      );
      draft.hazard(
        "tilde-expansion",
        words.find((word) => /^~.*[\ufdd0-\ufdef]/.test(bareText(word) ?? "")) ??
          (/=~[\ufdd0-\ufdef]/.test(script.text) ? command : inValues(/^~/)),
      );
      draft.hazard("template-expansion", inValues(/[$`]/) ?? (!seemedNeeded(code) && expandedAgain(project, code)));
      removeEval(draft, command, { outsideIsData: seemedNeeded(code) });
    }),
};
