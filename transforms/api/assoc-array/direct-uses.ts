/** Uses that have the member's name in them: `$price_tea`, `price_tea=3`, `printf -v`, `declare`, `read`, `unset` and `eval`. */
import {
  commandsNamed,
  descendants,
  enclosing,
  isOneArgument,
  literal,
  type Model,
  type Parameter,
  piecesOf,
  type Script,
  scriptOf,
  type Simple,
  textOf,
  type Word,
} from "#api";
import { evaluated } from "./evaluated.ts";
import { isKeyPart, type Key, keyIn, mayBeSourced, mayChangeKey, nameIn, type Use } from "./member.ts";
import { escapesNounset, memberNamesIn, variablesOf } from "./names.ts";

function spelledOut(model: Model, script: Script, prefix: string): Use[] {
  return memberNamesIn(script, prefix, variablesOf(script)).map((use) => ({
    ...use,
    claims: [use.name],
    rewrite(fix, element) {
      const [span, text] = use.edit(element(use.key));
      fix.hazard("member-used-otherwise", escapesNounset(use) && model.mayBeOn("nounset", use.node) && use.node);
      fix.replace(use.node, text, span);
    },
  }));
}

/** `printf -v NAME …`, where `target` is the word after `-v`. */
export function printedTo(model: Model, command: Simple, target: Word, key: Key): Use {
  const [format, value, extra] = command.words.slice(3);
  const assigned =
    /^\w[\w.-]*$/.test(literal(format) ?? "") && !value
      ? format
      : literal(format) === "%s" && !extra
        ? value
        : undefined;
  const isPlain =
    assigned &&
    isOneArgument(assigned) &&
    !textOf(assigned).includes("~") &&
    !mayChangeKey(assigned) &&
    command.redirects.length + command.assignments.length === 0;
  return {
    node: command,
    claims: [target],
    reads: [],
    writes: [key],
    rewrite(fix, element) {
      fix.hazard("shadowed-command", model.shadowOf(command, "printf"));
      // An assignment has the status of a command in its value, and `printf` does not.
      if (isPlain && descendants(assigned, "substitution").length === 0) {
        fix.replace(command, `${element(key)}=`, { start: command.start, end: assigned.start });
      } else {
        fix.needs("a subscript in printf -v");
        fix.replace(target, `"${element(key)}"`);
      }
    },
  };
}

export const targetOfPrintf = ({ runs, words }: Simple): Word | undefined =>
  runs === "printf" && literal(words[1]) === "-v" && words.length > 3 ? words[2] : undefined;

/** The names that `unset` or `read` is given, unless it has an option that makes them other than plain variables. */
export function namesGivenTo({ runs, words }: Simple): Word[] {
  const harmless = runs === "unset" ? /^-v$/ : /^-[rs]+$/;
  const operands = words.slice(1).filter((word) => !harmless.test(literal(word) ?? ""));
  return operands.some((word) => literal(word)?.startsWith("-")) ? [] : operands;
}

function givenAsOperands(command: Simple, prefix: string): Use[] {
  return namesGivenTo(command).flatMap((word): Use | [] => {
    const key = keyIn(nameIn(word), prefix);
    if (!key) return [];
    return {
      node: word,
      claims: [word],
      reads: [],
      writes: [key],
      rewrite: (fix, element) => void fix.replace(word, `"${element(key)}"`),
    };
  });
}

/** `"price_$item=$value"` or `price_$item="$value"` */
const DECLARED = /^(?<name>"[^="]+(?==[^"])|[^="]+(?=="))="?(?<value>(?:[^"\\`(]|\\.)*)"$/s;

/** `declare -g "price_$item=$value"`, or the same with no `-g` where no function can make it a local. */
function declared(model: Model, command: Simple, prefix: string): Use | [] {
  const hasOption = literal(command.words[1]) === "-g";
  const [word, extra] = command.words.slice(hasOption ? 2 : 1);
  const isGlobal =
    (hasOption || (!enclosing(command, "function") && !mayBeSourced(model, scriptOf(command)))) &&
    !extra &&
    command.assignments.length + command.redirects.length === 0;
  const { name = "", value = "" } = (isGlobal && word && DECLARED.exec(textOf(word))?.groups) || {};
  const parts = (word ? piecesOf(word) : []).filter(({ start }) => start < (word as Word).start + name.length);
  const key = keyIn(
    parts.map((piece) => (piece.type === "text" ? (piece.value.split("=")[0] as string) : (piece as Parameter))),
    prefix,
  );
  if (
    !word ||
    !name ||
    !key?.every((part) => (typeof part === "string" ? /^\w+$/.test(part) : isKeyPart(part))) ||
    value.includes(prefix) ||
    value.includes("@") ||
    mayChangeKey(word)
  )
    return [];
  return {
    node: command,
    claims: [word],
    reads: [],
    writes: [key],
    rewrite: (fix, element) => void fix.replace(command, `${element(key)}="${value}"`),
  };
}

export function directUses(model: Model, script: Script, prefix: string): Use[] {
  const printed = commandsNamed(script, "printf").flatMap((command) => {
    const target = targetOfPrintf(command);
    const key = keyIn(nameIn(target), prefix);
    return target && key ? printedTo(model, command, target, key) : [];
  });
  return [
    ...spelledOut(model, script, prefix),
    ...printed,
    ...commandsNamed(script, "eval").flatMap((command) => evaluated(model, command, prefix)),
    ...commandsNamed(script, "unset", "read").flatMap((command) => givenAsOperands(command, prefix)),
    ...commandsNamed(script, "declare", "typeset").flatMap((command) => declared(model, command, prefix)),
  ];
}
