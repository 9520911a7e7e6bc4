/** What a capture's subshell kept to itself, and a direct call would not. */
import { inputTargets } from "../../src/analysis/builtins.ts";
import { codeRunBy, leakedWrites, shellEffect } from "../../src/analysis/effects.ts";
import { invocationOf, nameRunBy } from "../../src/analysis/invocation.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { mentionsOf } from "../../src/analysis/mentions.ts";
import type { Project } from "../../src/analysis/project.ts";
import { relativesMentioning } from "../../src/analysis/relatives.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { FunctionDefinition, Node, Simple } from "../../src/syntax/tree.ts";
import { descendants, isWithin } from "../../src/syntax/walk.ts";
import type { Taker } from "./takers.ts";

const ASSIGNS_IN_ARITHMETIC = /\+\+|--|(?<![=!<>])=(?!=)|[<>]{2}=/;

/** An argument that assigns or exits as it is expanded. */
function effectOfArguments(call: Simple): Node | undefined {
  return (
    descendants(call, "arithmetic").find((sum) => ASSIGNS_IN_ARITHMETIC.test(textOf(sum))) ??
    descendants(call, "parameter").find(({ operator }) => /[=?]$/.test(operator))
  );
}

const withoutTarget = (name: string) => (code: Node) =>
  descendants(code, "simple").find(
    (command) => nameRunBy(command) === name && inputTargets(invocationOf(command)).length === 0,
  );

/** Variables that Bash sets without their being named, and how to find what sets each. */
const IMPLICIT_WRITERS: Record<string, (code: Node) => Node | undefined> = {
  BASH_REMATCH: (code) => descendants(code, "test").find(({ words }) => words.some((word) => textOf(word) === "=~")),
  REPLY: withoutTarget("read"),
  MAPFILE: withoutTarget("mapfile"),
};

/** Such a write, if other code uses the variable too. */
function implicitWrite(project: Project, body: Node): Node | undefined {
  const code = codeRunBy(project, body);
  const isUsedElsewhere = (name: string): boolean =>
    relativesMentioning(project, scriptOf(body).path, name)
      .flatMap((script) => mentionsOf(script, name))
      .some(({ node }) => !code.some((each) => isWithin(node, each)));
  return firstOf(Object.entries(IMPLICIT_WRITERS), ([name, writerIn]) => {
    const writer = firstOf(code, writerIn);
    return writer && isUsedElsewhere(name) && writer;
  });
}

/** `replaced` are the function's statements that the rewrite removes. */
export function hiddenEffect(
  project: Project,
  { body }: FunctionDefinition,
  replaced: readonly Node[],
  takers: readonly Taker[],
): Node | undefined {
  return (
    shellEffect(project, body) ??
    leakedWrites(project, body).find(({ node }) => !replaced.some((statement) => isWithin(node, statement)))?.node ??
    implicitWrite(project, body) ??
    firstOf(takers, ({ call }) => effectOfArguments(call))
  );
}
