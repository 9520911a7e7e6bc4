/** The ways in which a caller takes the array that a function prints. */
import type { FixBuilder } from "#fix";
import { type Answer, declarationOf, type Model } from "#model";
import {
  type Assignment,
  evalCode,
  HOLE,
  isInFunction,
  isProcessSubstitution,
  nameRunBy,
  type Redirect,
  redirectsDescriptor,
  runsInShellOf,
  scriptOf,
  sibling,
  type Simple,
  type Statement,
  type Substitution,
  textOf,
} from "#syntax";
import { isPlain, isQuoted, isSplit, literal, soleCommand, solePiece, wordOf } from "#words";
import { roleOf } from "../../strings/shared/string-uses.ts";
import type { ArrayPrint } from "../shared/array-prints.ts";
import { losesComment } from "../shared/array-target.ts";
import { captureBy } from "../shared/capture-site.ts";
import { targetOf } from "./receive.ts";
import { type WordUse, wordUseOf } from "./word-uses.ts";

export interface Consumer {
  call: Simple;
  /** The command that the call will replace or precede. */
  statement: Statement;
  /** The command just before, if it only saves the output for an `eval`. */
  preparation?: Simple;
  wordUse?: WordUse;
  /** The array that receives the result. */
  target: string;
  /** The declaration to make before the call, if the old command made one. */
  declaration: string | undefined;
  /** The old command gave the function's status as its own. */
  passesStatus: boolean;
}

/** The substitution that consists of a call and nothing else. */
export function substitutionOf(call: Simple): Substitution | undefined {
  const owner = call.parent?.parent;
  const changesOutput = (redirect: Redirect): boolean =>
    redirectsDescriptor(redirect, "1") || literal(redirect.target) === "1";
  return owner?.type === "substitution" &&
    !call.redirects.some(changesOutput) &&
    soleCommand(owner.body) &&
    owner.unescaped === undefined &&
    !isProcessSubstitution(owner)
    ? owner
    : undefined;
}

/** `local -a name` from `local -a name=…`, or nothing if the command does more than assign one array. */
function loneTarget(command: Simple | undefined): Pick<Consumer, "target" | "declaration"> | undefined {
  const [assignment, other] = command?.assignments ?? [];
  if (
    !command ||
    !assignment ||
    other ||
    assignment.append ||
    assignment.subscript ||
    HOLE.test(assignment.name) ||
    command.redirects.length > 0
  )
    return undefined;
  const declared = declarationOf(command);
  if (command.words.length > 0 && (!declared || !/^[ag]*$/.test(declared.flags) || declared.operands.length > 0))
    return undefined;
  return {
    target: assignment.name,
    declaration: declared && [...command.words.map(textOf), assignment.name].join(" "),
  };
}

function consumedByEval(call: Simple, statement: Simple, { form, name }: ArrayPrint): Consumer | undefined {
  const code = evalCode(statement);
  const base = { call, statement, passesStatus: false };
  if (code?.holes.length !== 1 || statement.redirects.length + statement.assignments.length > 0) return undefined;
  if (form === "declaration") {
    return code.script.text.trim().length === 1
      ? { ...base, target: name, declaration: isInFunction(statement) ? `local -a ${name}` : undefined }
      : undefined;
  }
  const inner = soleCommand(code.script.root);
  const taken = loneTarget(inner);
  const value = inner?.assignments[0] && textOf(inner.assignments[0].value).replace(/\s/g, "");
  return taken &&
    value?.replace(HOLE, "x") === (form === "quoted" ? "(x)" : "x") &&
    (form === "quoted" || form === "literal")
    ? { ...base, ...taken }
    : undefined;
}

/** `text=$(f)`, and then `eval "$text"` or `eval "declare -a a=${text#*=}"`, with no other use of `text`. */
function savedForEval(model: Model, call: Simple, saving: Assignment, print: ArrayPrint): Consumer | undefined {
  const preparation = saving.parent as Simple;
  const statement = preparation.parent?.type === "list" ? sibling(preparation, 1) : undefined;
  if (statement?.type !== "simple" || statement.runs !== "eval" || loneTarget(preparation) === undefined)
    return undefined;
  const [hole] = evalCode(statement)?.holes ?? [];
  if (hole?.type !== "parameter" || !isQuoted(hole) || hole.prefix || hole.subscript || !solePiece(saving.value))
    return undefined;
  const nodes = model.variableAt(saving).accesses.flatMap(({ node, kind }) => (kind === "declare" ? [] : node));
  if (nodes.length !== 2 || !nodes.includes(hole) || model.strayMentions(scriptOf(saving), saving.name).length > 0)
    return undefined;
  const cutsName = print.form === "declaration" && hole.operator === "#" && literal(hole.operand) === "*=";
  const consumer =
    cutsName || isPlain(hole)
      ? consumedByEval(call, statement, cutsName ? { ...print, form: "literal" } : print)
      : undefined;
  return consumer && { ...consumer, preparation };
}

/** A caller that fills an array. Nothing if the output is not taken in the way that it is printed. */
function arrayConsumerOf(model: Model, call: Simple, print: ArrayPrint): Consumer | undefined {
  const substitution = substitutionOf(call);
  if (!substitution || call.assignments.length > 0) return undefined;
  const word = wordOf(substitution);
  const capture = captureBy(substitution);
  if (capture) {
    const statement = capture.assignment.parent as Simple;
    const taken =
      capture.array.elements.length === 1 &&
      !losesComment(capture.assignment, call) &&
      (print.form === "words" || print.form === "lines")
        ? loneTarget(statement)
        : undefined;
    return taken && { ...taken, call, statement, passesStatus: !taken.declaration };
  }
  const outer = word.parent?.type === "array" ? word.parent.parent?.parent : word.parent;
  if (outer?.type === "simple" && nameRunBy(outer) === "eval") return consumedByEval(call, outer, print);
  // `declare -a a="$(f)"` and `declare -a a="($(f))"` parse their value as `eval` would.
  const statement = outer?.type === "assignment" ? (outer.parent as Simple) : undefined;
  const isParsed = statement && declarationOf(statement)?.flags.includes("a");
  const isWrapped =
    isQuoted(substitution) && textOf(word).replace(textOf(substitution), "").replace(/\s/g, "") === '"()"';
  const taken =
    isParsed && (print.form === "literal" ? solePiece(word) : print.form === "quoted" && isWrapped)
      ? loneTarget(statement)
      : undefined;
  if (statement && taken) return { ...taken, call, statement, passesStatus: false };
  return outer?.type === "assignment" ? savedForEval(model, call, outer, print) : undefined;
}

/** `read` takes only the first line. */
function wordUseBy(model: Model, call: Simple, { form }: ArrayPrint): WordUse | undefined {
  const substitution = form === "words" || form === "lines" ? substitutionOf(call) : undefined;
  const use = substitution && wordUseOf(model, substitution);
  return use?.filled && form === "lines" ? undefined : use;
}

export function consumerOf(fix: FixBuilder<never>, call: Simple, print: ArrayPrint): Consumer | undefined {
  const wordUse = call.assignments.length === 0 ? wordUseBy(fix.model, call, print) : undefined;
  if (!wordUse) return arrayConsumerOf(fix.model, call, print);
  const { statement, saved } = wordUse;
  return {
    ...targetOf(fix, wordUse, call),
    call,
    statement,
    wordUse,
    passesStatus: saved !== undefined && nameRunBy(statement) === "",
  };
}

/** Whether a call's output is only ever split, so that lines do as well as blanks. */
export function splitsOutput(model: Model, call: Simple, print: ArrayPrint): boolean {
  const substitution = substitutionOf(call);
  if (!substitution || !runsInShellOf(call, substitution.body)) return false;
  return isSplit(substitution)
    ? nameRunBy(wordOf(substitution).parent) !== "eval"
    : wordUseBy(model, call, print) !== undefined;
}

/** Whether a caller takes the output as a list, or runs it to get one. */
export function takesList(model: Model, call: Simple, print: ArrayPrint): boolean {
  const isAlone = call.parent?.type === "list" && call.parent.items.length === 1;
  const isCaptured = isAlone && captureBy(call.parent?.parent) !== undefined;
  return isCaptured || (arrayConsumerOf(model, call, print) ?? wordUseBy(model, call, print)) !== undefined;
}

/** Where a caller saves the output and tests whether it is empty. */
export function emptinessTestOf(model: Model, call: Simple): Answer {
  const substitution = substitutionOf(call);
  const accesses = (substitution && wordUseOf(model, substitution)?.saved?.variable.accesses) ?? [];
  return accesses.find(({ node }) => node.type === "parameter" && roleOf(node) === "emptiness")?.node;
}
