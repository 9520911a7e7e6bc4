/** Bounds that keep reading a script linear in time and shallow in stack. */
export const LIMITS = {
  /** Substitutions, expansions and compound commands inside one another. */
  depth: 200,
  /** Commands joined by `|`, `&&` or `||`. The grammar, which queries use, is quadratic in this and cannot be cancelled there. */
  joinedCommands: 1000,
  parseSeconds: 10,
} as const;

/** Why a script could not be read to its end. */
export class ReadError extends Error {
  constructor(
    readonly kind: "syntax" | "limit",
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** When a parse that starts now is given up. */
export const parseDeadline = (): number => Date.now() + LIMITS.parseSeconds * 1000;
