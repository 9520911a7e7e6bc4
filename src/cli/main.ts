import { causeOf, errorCodeOf, Failure, yieldToEventLoop } from "#util";
import { CommanderError } from "commander";
import { endOn, fail } from "./ending.ts";
import { runProgram } from "./program.ts";
import { tuneV8 } from "./tuning.ts";

// When a reader such as `head` has seen enough, the rest of the output goes nowhere and the run ends as it would have.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (errorCodeOf(error) !== "EPIPE") fail(new Failure(`cannot write the output: ${causeOf(error)}`));
  });
}
process.on("uncaughtException", fail);
endOn("SIGINT");
tuneV8();

runProgram(process.argv.slice(2)).catch(async (error: unknown) => {
  // Ctrl-C makes whatever we had started fail, and is the real cause.
  await yieldToEventLoop();
  if (!(error instanceof CommanderError)) fail(error);
  process.exitCode = error.exitCode === 0 ? 0 : 2;
});
