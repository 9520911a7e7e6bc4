/** What a stretch of code does to the shell that runs it. */
import type { Node, Simple, Word } from "#syntax";
import { BUILTINS, childrenOf, descendants, isWithin, loopsAround, runsInShellOf, subexpressions } from "#syntax";
import { firstOf } from "#util";
import { leadingText, literal, templateOf } from "#words";
import { type Answer, unknownAt } from "../answer.ts";
import { isLocalAt, namerefAt } from "../bindings/accesses.ts";
import { codeRunBy, inCallees } from "../calls/reachability.ts";
import { declarationOf, inputTargets, makesLocal } from "../commands/builtins.ts";
import { argumentsOf, factsOf } from "../commands/table.ts";
import type { Database } from "../db/database.ts";
import { ownLeakedWrites } from "./leaked-writes.ts";

const commandsRunIn = (code: Node): Simple[] =>
  descendants(code, "simple").filter((command) => runsInShellOf(command, code));

/** The commands that run in the same shell as `node`, in it or in what it calls. */
export const commandsInShellOf = (db: Database, node: Node): Simple[] => codeRunBy(db, node).flatMap(commandsRunIn);

/** Whether a builtin is known to leave nothing behind in `code`'s shell but the variables that it names. */
function isHarmlessBuiltin(command: Simple, code: Node): boolean {
  // `return`, `shift` and `break` cannot get out of a function's body or a file.
  const isEnclosed = code.parent === undefined || code.parent.type === "function";
  const { args, operands, only } = argumentsOf(command);
  const areNames = (words: readonly Word[]): boolean => words.every((word) => /^\w/.test(literal(word) ?? ""));
  const declaration = declarationOf(command);
  if (declaration) {
    if (!areNames(declaration.operands) || args.some((word) => literal(word) === "-")) return false;
    if (/^[pF]+$|^f$/.test(declaration.flags)) return true;
    if (/[nf]/.test(declaration.flags)) return false;
    // An attribute, such as that of `export` or `declare -i`, lasts as long as its variable.
    const names = [
      ...declaration.operands.map((word) => literal(word) ?? ""),
      ...command.assignments.map(({ name }) => name),
    ];
    return (
      /^[aAg]*$/.test(declaration.flags) ||
      (isEnclosed && (makesLocal(declaration) || names.every((name) => isLocalAt(name, command))))
    );
  }
  switch (command.runs) {
    case "return":
    case "shift":
      return isEnclosed;
    case "set":
      return isEnclosed && args[0] !== undefined && /^(--$|[^-+])/.test(templateOf(args[0]));
    case "break":
    case "continue": {
      const levels = Number(args[0] ? (literal(args[0]) ?? Infinity) : 1);
      return isEnclosed || loopsAround(command).filter((loop) => isWithin(loop, code)).length >= levels;
    }
    case "unset":
      return only("v") && areNames(operands);
    case "let":
      return args.every((word) => /^\w+\W/.test(leadingText(word)));
    case "command":
      return /^-[vV]$/.test(literal(args[0]) ?? "");
    case "compgen":
    case "mapfile":
    case "readarray":
      return !argumentsOf(command).any("CFV") && areNames(inputTargets(command));
    case "printf":
    case "read":
      return inputTargets(command).every((word) => literal(word) !== undefined);
    default:
      return [":", "[", "test", "true", "false", "echo", "pwd", "type"].includes(command.runs);
  }
}

/** What a node itself, apart from its children, may do to `code`'s shell. Only what is listed here is harmless. */
function effectOf(node: Node, code: Node): Answer {
  switch (node.type) {
    case "simple":
      if (node.runs === "") return unknownAt(node.words.length > 0 && node);
      if (!BUILTINS.has(node.runs) || isHarmlessBuiltin(node, code)) return undefined;
      return factsOf(node).changes ? node : unknownAt(node);
    case "parameter":
      // `${x:?}` exits, and `${!x:=y}` writes a computed name.
      return node.operator.endsWith("?") || (node.prefix === "!" && node.operator.endsWith("=")) ? node : undefined;
    case "arithmetic":
    case "calculation":
    case "counting-for":
      return unknownAt(
        subexpressions(node.expression).some(
          ({ expression: { type }, updatedBy }) => type === "unparsed" || (type === "expanded" && updatedBy),
        ) && node,
      );
    case "modified":
      return node.modifier === "!" || node.modifier === "time" ? undefined : node;
    case "redirect":
      // `{log}>file` stays open.
      return node.descriptor.startsWith("{") ? node : undefined;
    case "function":
      return node;
    default:
      return unknownAt(!INERT.has(node.type) && node);
  }
}

const INERT: ReadonlySet<string> = new Set<Node["type"]>([
  ...(["list", "pipeline", "chain", "group", "subshell", "if", "while", "for", "case", "arm", "test"] as const),
  ...(["assignment", "word", "text", "double", "array", "substitution"] as const),
]);

/** What a stretch of code does itself. */
function ownEffect(code: Node): Answer {
  const search = (node: Node): Answer => {
    // `runsInShellOf` stops at a definition or a job, which are effects themselves.
    const own = runsInShellOf(node, code) || node.type === "function" || node.type === "modified";
    return (own ? effectOf(node, code) : undefined) ?? firstOf(childrenOf(node), search);
  };
  return (
    search(code) ??
    descendants(code, "parameter").find(({ name }) => name === "BASH_SUBSHELL" || name === "BASHPID") ??
    firstOf(ownLeakedWrites(code), (write) => namerefAt(write.name, write.node))
  );
}

const effectInCallees = inCallees((_db, body) => ownEffect(body));

/** Something other than a variable that `node` would change, or leave, if it no longer ran in a subshell. */
export const shellEffect = (db: Database, node: Node): Answer => ownEffect(node) ?? effectInCallees(db, node);
