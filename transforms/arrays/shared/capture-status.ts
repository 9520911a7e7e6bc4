/**
 * Keeps the exit status of `a=($(command))`, which `mapfile` and `read` would hide.
 *
 * `wait "$!"` after a process substitution is shorter, but it races: on a busy machine Bash 4.4 and 5.2 both
 * sometimes return -1. So the command runs in an assignment of its own.
 */
import { type FixBuilder, replaceStatement, stemOf } from "#fix";
import { isLocalAt, type Model } from "#model";
import {
  type Chain,
  commandsNamed,
  descendants,
  isInFunction,
  type List,
  nameRunBy,
  scriptOf,
  sibling,
  type Simple,
  type Statement,
  type Substitution,
} from "#syntax";
import { soleCommand } from "#words";
import { isFailureIgnored, readOf } from "./array-target.ts";
import { type Capture, codeOf } from "./capture-site.ts";
import { declareHelpers } from "./helper-locals.ts";

/** The chain `command || handler`, and its handler. */
function handled(command: Simple): { chain: Chain; handler: Statement } | undefined {
  const chain = command.parent;
  const handler = sibling(command, 1);
  return chain?.type === "chain" && chain.operators.join() === "||" && handler ? { chain, handler } : undefined;
}

/** Whether the captured code may end in a failure. A lone `echo` has none to give. */
export function mayEndInFailure(model: Model, { body }: Substitution): boolean {
  const only = soleCommand(body);
  const onlyPrints = /^(echo|printf)$/.test(nameRunBy(only)) && model.functionsRunBy(only).length === 0;
  if (onlyPrints && !model.mayFail(body) && descendants(body, "arithmetic").length === 0) return false;
  const keepsErrexit = model.mayBeOn("inherit_errexit", body) ?? model.mayBeOn("posix", body);
  return Boolean(
    model.mayFail(body) ?? model.fatalExpansion(body) ?? (keepsErrexit && model.unguardedFailure(body, [])),
  );
}

/** Whether anything depends on the command's status. A declaration hides it. */
export function isStatusNeeded(model: Model, { command, substitution }: Capture): boolean {
  if (command.words.length > 0 || isFailureIgnored(command)) return false;
  return model.statusUse(command) !== undefined && mayEndInFailure(model, substitution);
}

/** Whether a handler of failure leaves for a place where the array is never looked at. */
function abandons(model: Model, handler: Statement, { assignment: { name }, command }: Capture): boolean {
  const last = handler.type === "group" ? handler.body.items.at(-1) : handler;
  const leaves =
    last !== undefined && (model.endsShell(last) || (nameRunBy(last) === "return" && isLocalAt(name, command)));
  return leaves && !readOf(model, name, handler) && !descendants(handler, "redirect").some(({ document }) => document);
}

/** Whether a command's status is only taken as true or false, and its number is never seen. */
function isOnlyTested(model: Model, command: Simple): boolean {
  const { parent } = command;
  const handler = handled(command)?.handler;
  const seesNumber = (node: Statement | List): boolean =>
    model.readOfPreviousStatus(node) !== undefined ||
    descendants(node, "simple").some((each) => /^(return|exit)$/.test(nameRunBy(each)) && each.words.length === 1);
  if (handler) return !seesNumber(handler);
  if (parent?.type === "modified") return parent.modifier === "!";
  const owner = parent?.type === "list" && parent.items.at(-1) === command ? parent.parent : undefined;
  if (owner?.type === "while") return owner.condition === parent && !seesNumber(owner.body);
  if (owner?.type !== "if" || !owner.conditions.some((condition) => condition === parent)) return false;
  return ![...owner.conditions, ...owner.bodies].some((list) => list !== parent && seesNumber(list));
}

/** A command that ends with the saved status. */
function replay(model: Model, command: Simple, status: string): string {
  const { parent } = command;
  const body = parent?.type === "list" && parent.items.at(-1) === command ? parent.parent : undefined;
  if (body?.type === "group" && body.parent?.type === "function") return `return "$${status}"`;
  return isOnlyTested(model, command) ? `((${status} == 0))` : `(exit "$${status}")`;
}

/** Saves the command's output in a variable, which `fill` reads from, and passes its status on. */
export function keepStatus(fix: FixBuilder<"status-used">, capture: Capture, fill: (text: string) => string[]): void {
  const { model } = fix;
  const { assignment, command, substitution } = capture;
  fix.wordy("The command's exit status is used, and only a helper variable can keep it.");
  const stem = stemOf(assignment.name);
  const text = fix.freshName([`${stem}_text`, `${stem}_output`]);
  const save = `${text}=$(${codeOf(substitution)})`;
  const filling = fill(`"$${text}"`);
  // The command's earlier assignments, such as one to `IFS`, have to stay ahead of the substitution.
  const earlier = filling.splice(0, command.assignments.length - 1);
  const prepare = (...names: string[]): string[] => {
    const undeclared = names.filter((name) => declareHelpers(fix, command, name, assignment.name).length > 0);
    return [...earlier, ...(undeclared.length > 0 ? [`local ${undeclared.join(" ")}`] : [])];
  };
  fix.hazard("status-used", isInFunction(command) && model.readOfPreviousStatus(command));

  // A failure that ended the script had filled the array first, for a trap to see.
  const trap = commandsNamed(scriptOf(command), "trap").find((each) => readOf(model, assignment.name, each));
  fix.hazard("status-used", trap && model.errexitFor(command) && trap);

  if (!model.explicitStatusUse(command)) return replaceStatement(fix, command, [...prepare(text), save, ...filling]);
  const guard = handled(command);
  if (guard && !trap && abandons(model, guard.handler, capture)) {
    const orElse = scriptOf(command).text.slice(command.end, guard.chain.end);
    return replaceStatement(fix, guard.chain, [...prepare(text), save + orElse, ...filling]);
  }
  // An `ERR` trap would run for the failure, and again when the status is passed on.
  fix.hazard("status-used", model.errexitFor(command) && model.mayBeOn("errtrap", command));
  const status = fix.freshName([`${stem}_status`, `${stem}_exit`]);
  replaceStatement(fix, command, [
    ...prepare(text, status),
    save,
    `${status}=$?`,
    ...filling,
    replay(model, command, status),
  ]);
}
