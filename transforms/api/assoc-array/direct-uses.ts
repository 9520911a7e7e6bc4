/** Uses that have the member's name in them: `$price_tea`, `price_tea=3`, `printf -v`, `declare -g`, `unset` and `eval`. */
import type { Span } from "#api";
import {
  type Assignment,
  commandsNamed,
  descendants,
  evalCode,
  isOneArgument,
  literal,
  type Model,
  type Parameter,
  piecesOf,
  type Script,
  type Simple,
  textOf,
  type Word,
} from "#api";
import { expansionOf, isKeyPart, type Key, keyIn, nameIn, type Use } from "./member.ts";

const isScalarRead = ({ prefix, subscript, operator }: Parameter): boolean =>
  prefix !== "!" && !subscript && operator !== "@";

const isScalarWrite = ({ subscript, value, parent }: Assignment): boolean =>
  !subscript && value.parts[0]?.type !== "array" && (parent as Simple).words.length === 0;

const nameSpan = (node: Assignment | Parameter): Span => {
  const start = node.type === "parameter" ? node.nameStart : node.start;
  return { start, end: start + node.name.length };
};

/** The expansions and assignments of members in some code. `keyOf` reads a name there. */
function namedUses(
  code: Script,
  keyOf: (name: string) => Key | undefined,
): { node: Assignment | Parameter; key: Key }[] {
  return [...code.all("parameter").filter(isScalarRead), ...code.all("assignment").filter(isScalarWrite)].flatMap(
    (node) => {
      const key = keyOf(node.name);
      return key ? { node, key } : [];
    },
  );
}

const editOf = (node: Assignment | Parameter, element: string): ReturnType<typeof expansionOf> =>
  node.type === "parameter" ? expansionOf(node, element) : [nameSpan(node), element];

function keysOf(uses: ReturnType<typeof namedUses>): Pick<Use, "reads" | "writes"> {
  const keys = (test: (node: Assignment | Parameter) => boolean): Key[] =>
    uses.flatMap(({ node, key }) => (test(node) ? [key] : []));
  return {
    reads: keys((node) => node.type === "parameter" || node.append),
    writes: keys((node) => node.type === "assignment" || node.operator.includes("=")),
  };
}

function spelledOut(model: Model, script: Script, prefix: string): Use[] {
  return namedUses(script, (name) => keyIn([name], prefix)).map(({ node, key }) => ({
    node,
    claims: [nameSpan(node)],
    ...keysOf([{ node, key }]),
    rewrite(fix, element) {
      const [span, text] = editOf(node, element(key));
      // `set -u` stops at the length of an unset variable, and not at that of a missing element.
      const isLength = node.type === "parameter" && node.prefix === "#";
      fix.hazard("member-used-otherwise", isLength && model.mayBeOn("nounset", node) && node);
      fix.replace(node, text, span);
    },
  }));
}

/** An `eval` of one command, whose holes are all in the names of members. Without them it needs no `eval`. */
function evaluated(model: Model, command: Simple, prefix: string): Use | [] {
  const code = evalCode(command);
  const [only, other] = code?.script.root.items ?? [];
  if (
    !code?.isReadable ||
    only?.type !== "simple" ||
    other ||
    command.redirects.length + command.assignments.length > 0
  )
    return [];
  const keyOf = (name: string): Key | undefined => {
    const parts = name.split(/(\W)/).map((part) => code.holeAt(part) ?? part);
    return parts.every((part) => typeof part === "string" || isKeyPart(part)) ? keyIn(parts, prefix) : undefined;
  };
  const uses = namedUses(code.script, keyOf).sort((a, b) => b.node.start - a.node.start);
  const printed = (element: (key: Key) => string): string =>
    uses.reduce((text, { node, key }) => {
      const [{ start, end }, written] = editOf(node, element(key));
      return text.slice(0, start) + written + text.slice(end);
    }, code.script.text);
  const rest = printed(() => "x");
  const isSpelledOut = code.holesIn(rest).length === 0 && !rest.includes(prefix) && code.script.comments.length === 0;
  // Backticks would take a level of backslashes from the code, and a later key could see an earlier command's write.
  const isMovable = !/[\\`;&]|\$\((?!\()/.test(rest) && only.assignments.length <= 1 && only.redirects.length === 0;
  if (uses.length === 0 || !isSpelledOut || !isMovable) return [];
  return {
    node: command,
    claims: [command],
    ...keysOf(uses),
    rewrite(fix, element) {
      fix.hazard("shadowed-command", model.shadowOf(command, "eval"));
      fix.replace(command, printed(element).trim());
    },
  };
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

function unset(command: Simple, prefix: string): Use[] {
  if (command.words.some((word) => /^-[^v]/.test(literal(word) ?? ""))) return [];
  return command.words.slice(1).flatMap((word): Use | [] => {
    const key = keyIn(nameIn(word), prefix);
    return key
      ? {
          node: word,
          claims: [word],
          reads: [],
          writes: [key],
          rewrite: (fix, element) => void fix.replace(word, `"${element(key)}"`),
        }
      : [];
  });
}

/** `declare -g "price_$item=$value"` */
function declared(command: Simple, prefix: string): Use | [] {
  const [, option, word, extra] = command.words;
  const isGlobal = literal(option) === "-g" && !extra && command.assignments.length + command.redirects.length === 0;
  const [, name = "", value = ""] = (isGlobal && word && /^"([^="]+)=((?:[^"\\`(]|\\.)*)"$/s.exec(textOf(word))) || [];
  const parts = (word ? piecesOf(word) : []).filter(({ start }) => start <= (word as Word).start + name.length);
  const key = keyIn(
    parts.map((piece) => (piece.type === "text" ? (piece.value.split("=")[0] as string) : (piece as Parameter))),
    prefix,
  );
  if (
    !word ||
    !name ||
    !key?.every((part) => (typeof part === "string" ? /^\w+$/.test(part) : isKeyPart(part))) ||
    value.includes(prefix) ||
    value.includes("@")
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
    ...commandsNamed(script, "unset").flatMap((command) => unset(command, prefix)),
    ...commandsNamed(script, "declare", "typeset").flatMap((command) => declared(command, prefix)),
  ];
}
