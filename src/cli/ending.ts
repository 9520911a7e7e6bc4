/** How a run ends early: what was begun is undone, and the message says how the files stand. */
import { causeOf, Failure, Interrupted } from "#util";
import { constants } from "node:os";
import { printable } from "../report/printable.ts";
import { clearProgress, stackOf } from "./terminal.ts";

/** Gives a sentence for each thing that it could not undo. */
type Undo = () => string[];

let undo: Undo | undefined;
let settled = false;

export function undoOnEarlyEnd(action: Undo): void {
  undo = action;
}

/** From here on the changes stay, and a signal is too late to matter. */
export function keepChanges(): void {
  undo = undefined;
  settled = true;
}

const statusAfter = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

export function endOn(...signals: NodeJS.Signals[]): void {
  for (const signal of signals) {
    process.on(signal, () => {
      if (!settled) end("interrupted", statusAfter(signal));
    });
  }
}

export function fail(error: unknown): never {
  const hint = "This is a bug in shellshift. SHELLSHIFT_DEBUG=1 prints the stack trace";
  const status = error instanceof Interrupted ? statusAfter(error.signal) : 2;
  end(error instanceof Failure ? error.message : `${causeOf(error)}. ${hint}`, status, stackOf(error));
}

function end(message: string, status: number, stack = ""): never {
  const problems = undo?.();
  const state = problems?.length === 0 ? ["Every file is as it was."] : (problems ?? []);
  clearProgress();
  process.stderr.write([`shellshift: ${message}`, ...state].map((line) => `${printable(line)}\n`).join("") + stack);
  process.exit(status);
}
