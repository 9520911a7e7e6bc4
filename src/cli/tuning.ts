import { setFlagsFromString } from "node:v8";

/** V8 complains on standard error of a flag that it no longer has, so a later Node is left as it is. */
const LAST_KNOWN_NODE = 24;

/**
 * A run's time is spread over many functions, and V8 spends more on optimising them than it gets back. These flags make
 * it optimise later and inline less, which saves 26% of the time on small real packages: see docs/figures.md.
 * Call this before any work, as V8 can abort if a flag changes while it is optimising.
 */
export function tuneV8(): void {
  const node = parseInt(process.versions.node);
  if (node <= LAST_KNOWN_NODE) setFlagsFromString("--max-inlined-bytecode-size-cumulative=0");
  if (node === 20) setFlagsFromString("--interrupt-budget=300000");
}
