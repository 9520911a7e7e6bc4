import { getSystemErrorMap } from "node:util";

/** Something that the user can put right. Its message is the whole story, and the exit status is 2. */
export class Failure extends Error {}

/** Such as `permission denied`, without the code, call and path that Node adds. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A file gave two different texts in one run, so the plan may not fit it. */
export class ChangedOnDisk extends Failure {
  constructor(path: string) {
    super(`${path} changed after it was read`);
  }
}

/** A signal has ended some work, or a program that we started: Ctrl-C goes to the whole process group. */
export class Interrupted extends Failure {
  constructor(readonly signal: NodeJS.Signals) {
    super("interrupted");
  }
}

/** Gives what `action` gives. An error becomes a failure such as `cannot write a.sh: permission denied`. */
export function attempt<T>(verb: string, subject: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw cause instanceof Failure ? cause : new Failure(`cannot ${verb} ${subject}: ${causeOf(cause)}`, { cause });
  }
}
