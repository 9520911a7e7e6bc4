/** What is shared by rewrites that take a `while read` loop out of its pipeline. */
import { type Answer, argumentsOf, type Model, readOfPipeStatus } from "#model";
import type { Node, Statement } from "#syntax";
import { descendants, nameRunBy, type Pipeline, scriptOf, type While } from "#syntax";
import { firstOf } from "#util";
import { bareText, literal, soleCommand } from "#words";

export const isReadLoop = (stage: Statement | undefined): stage is While =>
  stage?.type === "while" &&
  !stage.until &&
  descendants(stage.condition, "simple").some((command) => nameRunBy(command) === "read");

/** The variable of `while read -r name`, if the loop takes each line whole into that one variable. */
export function lineVariable(loop: While): string | undefined {
  const command = soleCommand(loop.condition);
  if (!command || nameRunBy(command) !== "read" || command.redirects.length > 0) return undefined;
  const { flags, operands } = argumentsOf(command);
  const isPlain =
    [...flags.keys()].every((flag) => flag === "r") &&
    command.assignments.every(({ name, value }) => name === "IFS" && literal(value) === "");
  return isPlain && operands.length === 1 && operands[0] ? bareText(operands[0]) : undefined;
}

interface SubshellUse {
  /** An error that ended only the subshell. */
  error: Answer;
  /** A `cd`, an `exit` or the like that the subshell contained. */
  effect: Answer;
  /** A read that would now see what the loop wrote. */
  leak: Answer;
  /** Something that depends on the pipeline's status being more than the loop's. */
  status: Answer;
  /** The `set -e` that stopped at the pipeline, even if its first stage succeeded. */
  stop: Answer;
}

function isCondition(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === "chain") return parent.items.at(-1) !== node || isCondition(parent);
  const owner = parent?.parent;
  return owner?.type === "if"
    ? owner.conditions.some((list) => list === parent)
    : owner?.type === "while" && owner.condition === parent;
}

/** What it would change to run the last stage of a pipeline in the main shell, with no stage before it. */
export function subshellUse(model: Model, loop: While, pipeline: Pipeline): SubshellUse {
  const staysInSubshell = pipeline.items.at(-1) !== loop;
  // `set -e` stops at a failing pipeline, but not at a loop that ends in a failing `a && b` or `! a`.
  const mayFailQuietly = [
    ...descendants(loop.body, "chain").filter(({ operators }) => operators.at(-1) === "&&"),
    ...descendants(loop.body, "modified").filter((each) => each.modifier === "!"),
  ].some((each) => !isCondition(each) && each.end > (loop.body.items.at(-1)?.start ?? 0));
  const stop = mayFailQuietly ? model.errexitFor(pipeline) : undefined;
  // Under `set -e`, the script ended with the subshell anyway.
  const failureAlreadyEndsScript =
    model.isCertainlyOn("errexit", pipeline) && pipeline.parent === scriptOf(pipeline).root;
  // A CI step or a Makefile that sources this file may read a variable of the loop.
  const readOutside = (): Answer =>
    firstOf(model.leakedWrites(loop), ({ name, node }) => model.outsideRead(name, scriptOf(loop)) && node);
  return {
    error: staysInSubshell || failureAlreadyEndsScript ? undefined : model.fatalExpansion(loop),
    // A subshell does not inherit an `ERR` trap.
    effect: staysInSubshell ? undefined : (model.shellEffect(loop) ?? model.mayBeOn("errtrap", pipeline)),
    leak: staysInSubshell
      ? undefined
      : (model.readOfLeakedWrite(loop, pipeline) ?? model.mayBeOn("allexport", loop) ?? readOutside()),
    status: (model.mayBeOn("pipefail", pipeline) && model.statusUse(pipeline)) ?? stop ?? readOfPipeStatus(pipeline),
    stop,
  };
}
