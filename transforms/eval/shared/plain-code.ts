/** Whether the code of an `eval` is of a kind that can be written out in its place. */
import type { FixBuilder } from "#fix";
import type { Answer, Model } from "#model";
import type { Code, Node, Script, Simple, Word } from "#syntax";
import { evalCode, HOLE, invocationOf, nameRunBy, primariesOf, textOf } from "#syntax";
import { bareText, hasExtendedPattern } from "#words";
import type { EvalReason } from "./reasons.ts";

const ENDS_IN_COMPUTED_NUMBER = new RegExp(`(^|[\\s;&|])\\d*(${HOLE.source}\\d*)+$`);
/** `|&`, `&>>`, `;&` and `{fd}>`, which came with Bash 4.0 and 4.1. */
const NEWER_OPERATOR = /\|&|&>>|;&|\s\{\w+\}[<>]/;

export function computesDescriptor({ script }: Code): boolean {
  return script.all("redirect").some(({ start }) => ENDS_IN_COMPUTED_NUMBER.test(script.text.slice(0, start)));
}

/** A loop or a function would expand its holes again each time that it runs. */
const repeats = (script: Script): boolean =>
  (["for", "while", "counting-for", "function"] as const).some((type) => script.all(type).length > 0);

const needsOwnLines = (script: Script): boolean =>
  script.comments.length > 0 || script.all("redirect").some(({ document }) => document);

const startsJob = (script: Script): boolean =>
  script.all("modified").some(({ modifier }) => modifier === "&" || modifier === "coproc");

/** What is settled when code is parsed, which without `eval` would be sooner, and whether or not the code runs. */
export function settledByParsing(model: Model, script: Script, command: Simple): Answer {
  const words = [
    ...script.all("simple").flatMap((inner) => inner.words),
    ...script.all("array").flatMap(({ elements }) => elements),
    ...script.all("arm").flatMap(({ patterns }) => patterns),
  ];
  const isTooNew = !model.supports("a descriptor in a variable") && NEWER_OPERATOR.test(script.text);
  if (isTooNew || words.some(hasExtendedPattern)) return command;
  const names = script.all("simple").flatMap((inner) => inner.words.slice(0, 1));
  return aliasAmong(model, names, command);
}

/** The alias that one of these command names may stand for. */
export function aliasAmong(model: Model, names: readonly Word[], at: Node): Answer {
  const shadows = names.flatMap((word) => (bareText(word) && model.shadowOf(at, textOf(word))) || []);
  return shadows.find(({ type }) => type !== "function");
}

export function plainCodeOf(fix: FixBuilder<EvalReason>, command: Simple): Code {
  const code = evalCode(command);
  fix.hazard("shadowed-command", !invocationOf(command).direct && fix.model.shadowOf(command, "eval"));
  if (!code?.isReadable || code.script.root.items.length === 0) return fix.decline("unreadable-code", command);
  const { script } = code;
  const evaluatesAgain = script.all("simple").some((inner) => nameRunBy(inner) === "eval");
  fix.hazard(
    "unreadable-code",
    (repeats(script) || needsOwnLines(script) || startsJob(script) || computesDescriptor(code) || evaluatesAgain) &&
      command,
  );
  // The operators of `[[ ]]` are read before anything is expanded.
  const primaries = script.all("test").flatMap(({ condition }) => primariesOf(condition));
  fix.hazard("deferred-parse", primaries.some(({ type }) => type === "unparsed") && command);
  fix.hazard("deferred-parse", settledByParsing(fix.model, script, command));
  return code;
}
