/** Recognises the statements with which a function hands back an array by printing it. */
import { type Access, accessesIn, accessesWithin } from "#model";
import {
  type Assignment,
  childrenOf,
  type FunctionDefinition,
  isName,
  nameRunBy,
  type Node,
  type Parameter,
  printedArgument,
  runsInShellOf,
  scopeOf,
  type Script,
  scriptOf,
  sibling,
  type Simple,
  soleAssignment,
  type Statement,
  textOf,
  type Word,
} from "#syntax";
import { memo } from "#util";
import { bareText, elementsOf, isPlain, isQuoted, listSign, literal, soleCommand, solePiece, templateOf } from "#words";

export interface ArrayPrint {
  statement: Statement;
  /** The statement just before, if it only saves what `declare -p` prints for this one to cut. */
  preparation?: Statement;
  name: string;
  /** Where the array is read. */
  at: Node;
  /**
   * `words` and `lines` are for splitting. `quoted` is for `eval "a=(…)"`. `declaration` is all of `declare -p`, and
   * `literal` is that with the name cut off.
   */
  form: "words" | "lines" | "quoted" | "declaration" | "literal";
  /** An empty array prints something that reads back as one empty element. */
  padsEmpty?: boolean;
  /** The list is a string that the function builds up, as in `found="$found $x"`. */
  isString?: boolean;
}

function wholeArray(word: Word | undefined): Parameter | undefined {
  const piece = solePiece(word);
  if (piece?.type !== "parameter" || !piece.subscript || !listSign(piece) || piece.prefix !== "") return undefined;
  // `${a[@]+"${a[@]}"}` is how an empty array gets past `set -u`.
  const guarded = piece.operator === "+" ? wholeArray(piece.operand) : undefined;
  return guarded?.name === piece.name ? guarded : piece;
}

/** Whether the elements are printed as they are. An empty default changes nothing that splitting would keep. */
const isUnchanged = ({ operator, operand }: Parameter): boolean =>
  operator === "" || (/^:?-$/.test(operator) && (!operand || literal(operand) === ""));

function describedArray(command: Statement | undefined): string | undefined {
  const isDescription =
    command?.type === "simple" && /^(declare|typeset)$/.test(nameRunBy(command)) && command.words.length === 3;
  return isDescription && literal(command.words[1]) === "-p" && command.redirects.length === 0
    ? literal(command.words[2])
    : undefined;
}

function cutsNameOff(stage: Statement | undefined, name: string): boolean {
  const text = stage?.type === "simple" ? stage.words.map(literal).join(" ") : "";
  const removed = /^sed (?:-[Ere] )*s(.)\^?(.*)=\1\1$/.exec(text)?.[2] ?? "";
  const names = [name, "[^=]*", "\\w*", "[a-z_]*"].map((each) => `declare -a ${each}`);
  return [...names, "[^=]*"].includes(removed) || /^cut -d ?= -f ?2-$/.test(text);
}

/** `saved=$(declare -p a)`, and then `echo "${saved#*=}"`. */
function printOfSaved(statement: Simple, word: Word | undefined, format: string): ArrayPrint | undefined {
  const cut = solePiece(word);
  const preparation = sibling(statement, -1);
  if (cut?.type !== "parameter" || cut.operator !== "#" || !isQuoted(cut) || !/^(echo|%s(\\n)?)$/.test(format))
    return undefined;
  if (!preparation || statement.parent?.type !== "list") return undefined;
  const saving = soleAssignment(preparation);
  const source = saving?.name === cut.name ? solePiece(saving.value) : undefined;
  const name = source?.type === "substitution" ? describedArray(soleCommand(source.body)) : undefined;
  return name && ["*=", `declare -a ${name}=`].includes(literal(cut.operand) ?? "")
    ? { statement, preparation, name, at: preparation, form: "literal" }
    : undefined;
}

/** A quick test that spares most scripts a list of their accesses. */
const extendedNames = memo((script: Script): Set<string> => {
  const mayExtend = ({ name, append, value }: Assignment): boolean => append || textOf(value).includes(name);
  return new Set(
    script
      .all("assignment")
      .filter(mayExtend)
      .map(({ name }) => name),
  );
});

function printOfString(statement: Simple, word: Word | undefined, format: string): ArrayPrint | undefined {
  const at = solePiece(word);
  if (!isPlain(at) || !isName(at.name) || !/^(echo|%s\\n)$/.test(format)) return undefined;
  const addsWord = ({ node }: Access): boolean =>
    node.type === "assignment" &&
    !elementsOf(node) &&
    (node.append ? /^ .|. $/s : /^\0 .|. \0$|^\0.+ $/s).test(templateOf(node.value)) &&
    (node.append || accessesWithin(node.value, at.name).length > 0);
  const isBuiltUp = extendedNames(scriptOf(at)).has(at.name) && accessesIn(scopeOf(statement), at.name).some(addsWord);
  return isBuiltUp ? { statement, name: at.name, at, form: "words", isString: true } : undefined;
}

function printBy(statement: Statement): ArrayPrint | undefined {
  if (statement.type === "pipeline") {
    const name = describedArray(statement.items[0]);
    return name && statement.items.length === 2 && cutsNameOff(statement.items[1], name)
      ? { statement, name, at: statement, form: "literal" }
      : undefined;
  }
  if (statement.type === "for") {
    const array =
      statement.items?.length === 1 && statement.redirects.length === 0 ? wholeArray(statement.items[0]) : undefined;
    const { word, format = "" } = printedArgument(soleCommand(statement.body)) ?? {};
    const item = solePiece(word);
    const printsItem =
      isPlain(item) &&
      item.name === bareText(statement.variable) &&
      /^(echo|%s\\n)$/.test(format) &&
      !textOf(statement.body).includes(" -n ");
    return array?.operator === "" && printsItem && !(isQuoted(array) && listSign(array) === "*")
      ? { statement, name: array.name, at: array, form: "lines" }
      : undefined;
  }
  if (statement.type !== "simple") return undefined;
  const described = describedArray(statement);
  if (described) return { statement, name: described, at: statement, form: "declaration" };
  const { word, format = "" } = printedArgument(statement) ?? {};
  const array = wholeArray(word);
  if (!array) return printOfString(statement, word, format) ?? printOfSaved(statement, word, format);
  const print = { statement, name: array.name, at: array };
  const isApart = listSign(array) === "@" && isQuoted(array);
  if (array.operator === "@" && literal(array.operand) === "Q")
    return isQuoted(array) && /^(echo|%s( |\\n))$/.test(format) ? { ...print, form: "quoted" } : undefined;
  if (!isUnchanged(array)) return undefined;
  if (/^%q( |\\n)$/.test(format))
    return isApart && array.operator === "" ? { ...print, form: "quoted", padsEmpty: true } : undefined;
  if (format === "%s\\n" && (isApart || !isQuoted(array))) return { ...print, form: "lines" };
  return /^(echo|%s( |\\n))$/.test(format) || (format === "%s" && isQuoted(array) && !isApart)
    ? { ...print, form: "words" }
    : undefined;
}

const PRINTING_TYPES = ["simple", "for", "pipeline"];

export const arrayPrintsIn = memo((definition: FunctionDefinition): ArrayPrint[] => {
  const prints: ArrayPrint[] = [];
  const visit = (node: Node): void => {
    const print = PRINTING_TYPES.includes(node.type) && printBy(node as Statement);
    if (print && runsInShellOf(node, definition.body)) prints.push(print);
    // Whatever runs inside a word does so in another shell.
    if (node.type !== "word" && node.type !== "function") childrenOf(node).forEach(visit);
  };
  visit(definition.body);
  const rank = ({ statement }: ArrayPrint): number => PRINTING_TYPES.indexOf(statement.type);
  return prints.sort((a, b) => rank(a) - rank(b));
});
