/**
 * Keeps the exit status of `a=($(command))`, which `mapfile` and `read` would hide.
 *
 * `wait "$!"` after a process substitution is shorter, but it races: on a busy machine Bash 4.4 and 5.2 both
 * sometimes return -1. So the command runs in an assignment of its own.
 */
import { isLocalAt } from "../analysis/accesses.ts";
import { functionsRunBy } from "../analysis/calls.ts";
import { endsShell } from "../analysis/flow.ts";
import { commandsNamed, nameRunBy } from "../analysis/invocation.ts";
import { mayBeOn } from "../analysis/options.ts";
import type { Project } from "../analysis/project.ts";
import { errexitFor, explicitStatusUse, readOfPreviousStatus } from "../analysis/status.ts";
import { scriptOf } from "../syntax/script.ts";
import type { Chain, Simple, Statement } from "../syntax/tree.ts";
import { descendants, sibling } from "../syntax/walk.ts";
import { soleCommand } from "../syntax/words.ts";
import { codeOf, type Capture } from "./capture-site.ts";
import type { Draft } from "./draft.ts";
import { isFailureIgnored, readOf } from "./fill-array.ts";
import { freshName, isInFunction, stemOf } from "./fresh-names.ts";
import { replaceStatement } from "./layout.ts";

/** The chain `command || handler`, and its handler. */
function handled(command: Simple): { chain: Chain; handler: Statement } | undefined {
  const chain = command.parent;
  const handler = sibling(command, 1);
  return chain?.type === "chain" && chain.operators.join() === "||" && handler ? { chain, handler } : undefined;
}

/** Whether anything depends on the command's status. A declaration hides it, and `echo` has none to give. */
export function isStatusNeeded(project: Project, { command, substitution }: Capture): boolean {
  const only = soleCommand(substitution.body);
  const cannotFail = /^(echo|printf)$/.test(nameRunBy(only)) && functionsRunBy(project, only).length === 0;
  if (command.words.length > 0 || cannotFail || isFailureIgnored(command)) return false;
  return (explicitStatusUse(project, command) ?? errexitFor(project, command)) !== undefined;
}

/** Whether a handler of failure leaves for a place where the array is never looked at. */
function abandons(project: Project, handler: Statement, { assignment: { name }, command }: Capture): boolean {
  const last = handler.type === "group" ? handler.body.items.at(-1) : handler;
  const leaves =
    last !== undefined && (endsShell(project, last) || (nameRunBy(last) === "return" && isLocalAt(name, command)));
  return (
    leaves && !readOf(project, name, handler) && !descendants(handler, "redirect").some(({ document }) => document)
  );
}

/** A command that ends with the saved status, or at least as true or false where that is all that is asked. */
function replay(project: Project, command: Simple, status: string): string {
  const { parent } = command;
  const isLast = parent?.type === "list" && parent.items.at(-1) === command;
  if (isLast && parent.parent?.type === "group" && parent.parent.parent?.type === "function")
    return `return "$${status}"`;
  const isNegated = parent?.type === "modified" && parent.modifier === "!";
  const owner = isLast ? parent.parent : undefined;
  const isCondition =
    owner?.type === "if" &&
    owner.conditions.some((condition) => condition === parent) &&
    ![...owner.conditions.slice(1), ...owner.bodies].some((list) => readOfPreviousStatus(project, list));
  return isNegated || isCondition ? `((${status} == 0))` : `(exit "$${status}")`;
}

/** Saves the command's output in a variable, which `fill` reads from, and passes its status on. */
export function keepStatus(draft: Draft<"status-used">, capture: Capture, fill: (text: string) => string[]): void {
  const { project } = draft;
  const { assignment, command, substitution } = capture;
  const stem = stemOf(assignment.name);
  const text = freshName(project, [`${stem}_text`, `${stem}_output`]);
  const declare = (...names: string[]): string[] => (isInFunction(command) ? [`local ${names.join(" ")}`] : []);
  const save = `${text}=$(${codeOf(substitution)})`;
  const filling = fill(`"$${text}"`);
  draft.hazard("status-used", isInFunction(command) && readOfPreviousStatus(project, command));

  // A failure that ended the script had filled the array first, for a trap to see.
  const trap = commandsNamed(scriptOf(command), "trap").find((each) => readOf(project, assignment.name, each));
  draft.hazard("status-used", trap && errexitFor(project, command) && trap);

  if (!explicitStatusUse(project, command))
    return replaceStatement(draft, command, [...declare(text), save, ...filling]);
  const guard = handled(command);
  if (guard && !trap && abandons(project, guard.handler, capture)) {
    const orElse = scriptOf(command).text.slice(command.end, guard.chain.end);
    return replaceStatement(draft, guard.chain, [...declare(text), save + orElse, ...filling]);
  }
  // An `ERR` trap would run for the failure, and again when the status is passed on.
  draft.hazard("status-used", errexitFor(project, command) && mayBeOn(project, "errtrap", command));
  const status = freshName(project, [`${stem}_status`, `${stem}_exit`]);
  replaceStatement(draft, command, [
    ...declare(text, status),
    save,
    `${status}=$?`,
    ...filling,
    replay(project, command, status),
  ]);
}
