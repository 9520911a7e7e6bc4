import { createContext, Script } from "node:vm";
import { errorCodeOf, Interrupted } from "./failure.ts";

/** Lets the handler of a signal run, if one came during synchronous work. */
export async function yieldToEventLoop(): Promise<void> {
  // Node reads signals between two rounds of immediates, and the first of these may belong to the current round.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}

const CALL_WORK = new Script("work()");
let context: { work?: () => unknown } | undefined;

/**
 * A handler cannot run during synchronous work, but `node:vm` can stop such work on Ctrl-C. It takes the handlers off
 * for a moment to do so, in which Ctrl-C ends the process outright. So this is only for work with nothing to undo.
 */
export function interruptibly<T>(work: () => T): T {
  (context ??= createContext()).work = work;
  try {
    return CALL_WORK.runInContext(context, { breakOnSigint: true, displayErrors: false }) as T;
  } catch (error) {
    throw errorCodeOf(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED" ? new Interrupted("SIGINT") : error;
  }
}
