/** How a run ends early: what was begun is undone, and the message says how the files stand. */
import { ChangedOnDisk } from "../engine/changed-on-disk.ts";
import { printable } from "../report/style.ts";
import { causeOf, Failure } from "../workspace/failure.ts";
import { clearProgress, stackOf } from "./terminal.ts";

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

/** Gives a sentence for each thing that it could not undo. */
type Undo = () => string[];

let undo: Undo | undefined;
let settled = false;

export function undoOnEarlyEnd(action: Undo): void {
  undo = action;
}

/** From here on the changes stay, and a signal is too late to matter. */
export function settle(): void {
  undo = undefined;
  settled = true;
}

export function endOn(...signals: (keyof typeof SIGNALS)[]): void {
  for (const signal of signals) {
    process.on(signal, () => {
      if (!settled) end("interrupted", 128 + SIGNALS[signal]);
    });
  }
}

export function fail(error: unknown): never {
  const expected = error instanceof Failure || error instanceof ChangedOnDisk;
  const hint = "This is a bug in shellshift. SHELLSHIFT_DEBUG=1 prints the stack trace";
  end(expected ? error.message : `${causeOf(error)}. ${hint}`, 2, stackOf(error));
}

function end(message: string, status: number, stack = ""): never {
  const problems = undo?.();
  const state = problems?.length === 0 ? ["Every file is as it was."] : (problems ?? []);
  clearProgress();
  process.stderr.write([`shellshift: ${message}`, ...state].map((line) => `${printable(line)}\n`).join("") + stack);
  process.exit(status);
}
