import { CommanderError } from "commander";
import { causeOf, codeOf, Failure } from "../workspace/failure.ts";
import { endOn, fail } from "./ending.ts";
import { createProgram } from "./program.ts";
import { tuneEngine } from "./tuning.ts";

// When a reader such as `head` has seen enough, the rest of the output goes nowhere and the run ends as it would have.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") fail(new Failure(`cannot write the output: ${causeOf(error)}`));
  });
}
process.on("uncaughtException", fail);
endOn("SIGINT");
tuneEngine();

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) fail(error);
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  });
