/** Where in a command line a use of a string ends up. */
import { isLocalAt, type Model } from "#model";
import {
  type Assignment,
  enclosing,
  evalCode,
  type Parameter,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
} from "#syntax";
import { firstOf, memo, memoBy } from "#util";
import { listSign, piecesOf, wordOf } from "#words";
import { assignmentHolding, type Role, roleOf } from "./string-uses.ts";

/** The command that a use is a word of. */
export const commandUsing = (use: Parameter): Simple => wordOf(use).parent as Simple;

/** The variable that a use is put into, as words of a string or of an array, and whether it comes first there. */
function holderOf(use: Parameter, role: Role): { name: string; isFirst: boolean } | undefined {
  const word = wordOf(use);
  const array = word.parent?.type === "array" ? word.parent : undefined;
  const outer =
    role === "nested" ? assignmentHolding(use) : role === "items" && array && enclosing(array, "assignment");
  if (!outer) return undefined;
  return {
    name: outer.name,
    isFirst: !outer.append && (array ? array.elements[0] === word : piecesOf(word)[0] === use),
  };
}

/** The role of a use of a string, or of the same use of an array. */
function wordsRoleOf(use: Parameter): Role {
  const owner = wordOf(use).parent;
  if (listSign(use) !== "@" || !use.subscript) return roleOf(use);
  return owner?.type !== "simple" ? "items" : owner.words[0] === wordOf(use) ? "command" : "arguments";
}

/** Where in a command line a use ends up, directly or through the variables that it is put into. */
export function destinationOf(use: Parameter, seen = new Set<string>()): "command" | "arguments" | undefined {
  const role = wordsRoleOf(use);
  if (role === "command" || role === "arguments") return role;
  if (role === "eval") return isRunByEval(use) ? "command" : "arguments";
  const holder = holderOf(use, role);
  if (!holder || seen.has(holder.name)) return undefined;
  seen.add(holder.name);
  const outer = firstOf(scriptOf(use).expansions.get(holder.name) ?? [], (next) => destinationOf(next, seen));
  return outer === "command" && !holder.isFirst ? "arguments" : outer;
}

/** Whether a script has a use of the name that ends up as separate words. */
export const isSplitIn = (script: Script, name: string): boolean => {
  const uses = script.expansions.get(name);
  return uses !== undefined && isAnySplit(uses);
};

const isAnySplit = memo((uses: readonly Parameter[]) =>
  uses.some((use) => roleOf(use) === "items" || destinationOf(use)),
);

const isSplitAmong = memoBy((scripts: readonly Script[], name: string) =>
  scripts.some((script) => isSplitIn(script, name)),
);

/** Most strings are messages, which this tells without working out their scope. */
export function isSplitSomewhere(model: Model, assignment: Assignment): boolean {
  const { name } = assignment;
  const script = scriptOf(assignment);
  const splits = (other: Script): boolean => isSplitIn(other, name);
  if (splits(script)) return true;
  if (!isLocalAt(name, assignment)) return isSplitAmong(model.scriptsMentioning(name, assignment), name);
  const callees = model.calleesOf(scopeOf(assignment));
  return callees.some((callee) => model.freeAccessesFrom(name, callee).some(({ node }) => splits(scriptOf(node))));
}

/** Whether an expansion is a command in the code of its `eval`, or the start of one. */
function isRunByEval(parameter: Parameter): boolean {
  const code = evalCode(commandUsing(parameter));
  const before = code?.script.text.split(code.markOf(parameter))[0];
  return before !== undefined && /(^|[|&;(])\s*(sudo |time |exec )?$/.test(before);
}
