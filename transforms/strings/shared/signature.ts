/** The hazards of changing a function's arguments or its output: every caller must be in view. */
import { type FixBuilder, manual, unsafe, USED_OUTSIDE } from "#fix";
import { type Answer, mentionsOf, type Model } from "#model";
import {
  conditionOf,
  descendants,
  type FunctionDefinition,
  nameRunBy,
  type Node,
  primariesOf,
  scriptOf,
  type Simple,
  type Text,
  textOf,
} from "#syntax";
import { firstOf } from "#util";
import { leadingText, wordOf } from "#words";

export const SIGNATURE_REASONS = {
  "callers-not-in-view": manual(
    "The function is exported, defined twice, passed by name or called through a computed name, so not every caller can be changed.",
    "Add a second function with the new signature, and move callers to it one at a time.",
  ),
  "library-signature": unsafe(
    "The function is in a library that nothing in view sources, or in a script with a main guard. This assumes that no outside code calls it.",
    "Check the library's users before its arguments or its output change.",
  ),
  "may-be-called-by-name": unsafe(
    "The program runs a command that its user names. This assumes that nobody names this function there.",
    "Check which commands can be given.",
  ),
  ...USED_OUTSIDE,
};

const TAKES_VARIABLES_OR_FILES = /^(local|read|mapfile|readarray|source|\.)$/;

/** Whether text that holds the function's name is a message, a pattern, or the name of a variable or a file. */
function isOtherUse(text: Text): boolean {
  const word = wordOf(text);
  const owner = word.parent;
  const command = nameRunBy(owner);
  const isMessage = /^(echo|printf)$/.test(command) && !/[`(]/.test(text.value);
  const isLoopVariable = owner?.type === "for" && owner.variable === word;
  return isMessage || isLoopVariable || owner?.type === "arm" || TAKES_VARIABLES_OR_FILES.test(command);
}

/** `$tool file`, where the user may have given `tool` any value. `$action` alone, or with `"$@"`, runs a subcommand. */
const isNamedByInput = ({ words, redirects }: Simple): boolean =>
  (words.length > 1 || redirects.length > 0) && !words.some((word) => /^"?\$\{?[1-9@*]/.test(textOf(word)));

/** A mention of the function that is neither its definition nor a call. */
function hiddenCaller(model: Model, definition: FunctionDefinition, calls: readonly Simple[]): Answer {
  const callWords = new Set(calls.map(({ words }) => words[0]));
  const isAccounted = (node: Node): boolean =>
    node.type === "text"
      ? callWords.has(wordOf(node)) || isOtherUse(node)
      : node === definition || node.type === "parameter" || node.type === "assignment";
  return (
    model
      .callersOf(definition)
      .find(({ how, command }) => how !== "direct" && !(how === "chosen" && isNamedByInput(command)))?.command ??
    firstOf(calls, (call) => model.functionsNamed(definition.name, call).find((other) => other !== definition)) ??
    model.mayBeOn("allexport", definition) ??
    firstOf(
      model.scriptsMentioning(definition.name, definition),
      (script) => mentionsOf(script, definition.name).find(({ node }) => !isAccounted(node))?.node,
    )
  );
}

export function checkSignatureChange(
  fix: FixBuilder<keyof typeof SIGNATURE_REASONS>,
  definition: FunctionDefinition,
  calls: readonly Simple[],
): void {
  const { use, documented } = fix.model.outsideUses(definition.name, "function", [scriptOf(definition)]);
  fix.changesInterface();
  fix.hazard("callers-not-in-view", hiddenCaller(fix.model, definition, calls));
  fix.hazard("may-be-called-by-name", fix.model.callersOf(definition).find(({ how }) => how === "chosen")?.command);
  fix.hazard("used-outside-scripts", use);
  fix.hazard("documented-name", documented);
}

/** Whether a function may read its arguments with no `$1` or `$@`: by `for x do`, `${!n}`, `getopts` or `[[ -v 1 ]]`. */
export const readsArgumentsUnnamed = (definition: FunctionDefinition): boolean =>
  descendants(definition, "for").some(({ items }) => !items) ||
  descendants(definition, "parameter").some(({ prefix }) => prefix === "!") ||
  descendants(definition, "simple").some(({ runs }) => runs === "getopts") ||
  [...descendants(definition, "test"), ...descendants(definition, "simple")]
    .flatMap((command) => primariesOf(conditionOf(command)))
    .some((test) => test.type === "unary" && test.operator === "-v" && !/^[A-Za-z_]/.test(leadingText(test.operand)));
