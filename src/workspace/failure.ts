import { getSystemErrorMap } from "node:util";

/** Something that the user can put right. Its message is the whole story, and the exit status is 2. */
export class Failure extends Error {}

/** Such as `permission denied`, without the code, call and path that Node adds. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
