import { setFlagsFromString } from "node:v8";
import { CommanderError } from "commander";
import { causeOf, codeOf, Failure } from "../workspace/failure.ts";
import { endOn, fail } from "./ending.ts";
import { createProgram } from "./program.ts";

// With much memory free, V8 lets the heap grow to four times what is in use before it collects the trees of old passes.
setFlagsFromString("--heap-growing-percent=70");
setFlagsFromString(process.env.FL ?? "--no-turbo-inlining --interrupt-budget=300000");

// When a reader such as `head` has seen enough, the rest of the output goes nowhere and the run ends as it would have.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") fail(new Failure(`cannot write the output: ${causeOf(error)}`));
  });
}
process.on("uncaughtException", fail);
endOn("SIGINT");

try {
  await createProgram().parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) fail(error);
  process.exitCode = error.exitCode === 0 ? 0 : 2;
}
