/** The members whose names stand in some code: in an expansion, an assignment or arithmetic. The code may be an `eval`'s. */
import type { Assignment, Node, Parameter, Script, Simple, Span } from "#api";
import { piecesOf, textOf } from "#api";
import { expansionOf, isKeyPart, type Key, keyIn, type Use } from "./member.ts";

export interface NameUse extends Pick<Use, "node" | "reads" | "writes" | "givesNumber"> {
  name: Span;
  key: Key;
  /** The span to replace, and its new text. */
  edit: (element: string) => [Span, string];
}

/** Gives the variable that a part of a name stands for: `$item`, or a hole in an `eval`'s code. */
type Resolver = (part: string, offset: number) => Node | undefined;

export const variablesOf =
  (script: Script): Resolver =>
  (_, offset) =>
    script.all("parameter").find(({ start }) => start === offset);

const NAME_PART = /\w+|\$\w+|\$\{\w+\}|\P{ASCII}/gu;
const NAME_IN_ARITHMETIC = new RegExp(String.raw`(?<![\w$}#\P{ASCII}])[A-Za-z_](?:${NAME_PART.source})*`, "gu");

function nameAt(text: string, start: number, resolve: Resolver): Key | undefined {
  const parts = [...text.matchAll(NAME_PART)].map(({ 0: part, index }) =>
    /^\w/.test(part) ? part : resolve(part, start + index),
  );
  return parts.every((part) => typeof part === "string" || isKeyPart(part)) ? parts : undefined;
}

export type Arithmetic = Extract<Node, { type: "arithmetic" | "calculation" }>;

export const arithmeticIn = (script: Script): Arithmetic[] => [
  ...script.all("arithmetic"),
  ...script.all("calculation"),
];

/** Leaves out arrays, and what is in a subscript, which may be a key and not a variable. */
export function namesInArithmetic(
  { word }: Arithmetic,
  resolve: Resolver,
): { span: Span; name: Key; isWritten: boolean }[] {
  const text = textOf(word);
  return [...text.matchAll(NAME_IN_ARITHMETIC)].flatMap(({ 0: written, index }) => {
    const span = { start: word.start + index, end: word.start + index + written.length };
    const [before, after] = [text.slice(0, index), text.slice(index + written.length)];
    const isBare = piecesOf(word).some(
      (piece) => piece.type === "text" && piece.start <= span.start && span.start < piece.end,
    );
    const isWhole = !/^[[$`"']/.test(after) && !/["']$/.test(before);
    const isInSubscript = before.split("[").length > before.split("]").length;
    const name = isBare && isWhole && !isInSubscript ? nameAt(written, span.start, resolve) : undefined;
    const isWritten = /(\+\+|--)\s*$/.test(before) || /^\s*(\+\+|--|([-+*/%&|^]|<<|>>)?=(?!=))/.test(after);
    return name ? { span, name, isWritten } : [];
  });
}

const isScalarRead = ({ prefix, subscript, operator }: Parameter): boolean =>
  prefix !== "!" && !subscript && operator !== "@";

const isScalarWrite = ({ subscript, value, parent }: Assignment): boolean =>
  !subscript && value.parts[0]?.type !== "array" && (parent as Simple).words.length === 0;

export function memberNamesIn(code: Script, prefix: string, resolve: Resolver): NameUse[] {
  const spelled = [...code.all("parameter").filter(isScalarRead), ...code.all("assignment").filter(isScalarWrite)];
  const expanded = spelled.flatMap((node): NameUse | [] => {
    const start = node.type === "parameter" ? node.nameStart : node.start;
    const name = { start, end: start + node.name.length };
    const key = node.name.startsWith(prefix) && keyIn(nameAt(node.name, start, resolve), prefix);
    if (!key) return [];
    return {
      node,
      name,
      key,
      reads: node.type === "parameter" || node.append ? [key] : [],
      writes: node.type === "assignment" || node.operator.includes("=") ? [key] : [],
      givesNumber:
        node.type === "assignment" && !node.append && /^(0|[1-9]\d*|\$\(\([^$]*\)\))$/.test(textOf(node.value)),
      edit: (element) => (node.type === "parameter" ? expansionOf(node, element) : [name, element]),
    };
  });
  const calculated = arithmeticIn(code).flatMap((node) =>
    namesInArithmetic(node, resolve).flatMap(({ span, name, isWritten }): NameUse | [] => {
      const key = keyIn(name, prefix);
      if (!key) return [];
      return {
        node,
        name: span,
        key,
        reads: [key],
        writes: isWritten ? [key] : [],
        givesNumber: true,
        edit: (element) => [span, element],
      };
    }),
  );
  return [...expanded, ...calculated];
}

/** `set -u` stops at an unset variable in arithmetic or in `${#name}`, and may not at a missing element. */
export const escapesNounset = ({ node }: NameUse): boolean =>
  node.type === "parameter" ? node.prefix === "#" : node.type === "arithmetic" || node.type === "calculation";

/** The operands of `unset price_tea` in an `eval`'s code, where a computed name is one plain word. */
export function unsetNames(command: Node, prefix: string, resolve: Resolver): NameUse[] {
  const operands = command.type === "simple" && command.runs === "unset" ? command.words.slice(1) : [];
  if (operands.some((word) => /^-[^v]/.test(textOf(word)))) return [];
  return operands.flatMap((word): NameUse | [] => {
    const text = textOf(word);
    const key = /^[\w\P{ASCII}]+$/u.test(text) && keyIn(nameAt(text, word.start, resolve), prefix);
    return key
      ? { node: word, name: word, key, reads: [], writes: [key], edit: (element) => [word, `"${element}"`] }
      : [];
  });
}
