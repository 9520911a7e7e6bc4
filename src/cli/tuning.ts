import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

/** V8 complains on standard error of a flag that it no longer has, so a later Node is left as it is. */
const LAST_KNOWN_NODE = 24;

/** Holds for every thread. Call it before any work: V8 can abort if a flag changes while it is optimising. */
export function tuneEngine(): void {
  const node = parseInt(process.versions.node);
  if (node > LAST_KNOWN_NODE) return;
  // With much memory free, the heap would grow to four times what is in use before the trees of old passes are collected.
  setFlagsFromString("--heap-growing-percent=70");
  // The time is spread over a thousand functions. Inlining all but the smallest, and optimising each as early as V8
  // would, takes a core of its own.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=0");
  if (node === 20) setFlagsFromString("--interrupt-budget=300000");
  // The garbage collector's helpers only get in the way where our own threads can fill every core.
  if (availableParallelism() <= 2) setFlagsFromString("--no-parallel-scavenge");
}
