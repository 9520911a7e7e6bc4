import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

const FLAGS = [
  // With much memory free, the heap would grow to four times what is in use before the trees of old passes are collected.
  "--heap-growing-percent=70",
  // The time is spread over some two thousand functions. Inlining all but the smallest, and optimising each as early as
  // V8 would, takes a core of its own.
  "--max-inlined-bytecode-size-cumulative=0",
  "--interrupt-budget=300000",
];

/** Holds for every thread. Call it before any work: V8 can abort if a flag changes while it is optimising. */
export function tuneEngine(): void {
  // Helpers of the garbage collector only get in the way where our own threads can fill every core.
  const crowded = availableParallelism() <= 2 ? ["--no-parallel-scavenge"] : [];
  setFlagsFromString([...FLAGS, ...crowded].join(" "));
}
