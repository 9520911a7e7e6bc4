/** Whether code means the same in a function, when it is called, as it did in a string, when that was built. */
import { accessesOf, isLocal } from "../../src/analysis/accesses.ts";
import { changesArguments } from "../../src/analysis/builtins.ts";
import { functionsNamed } from "../../src/analysis/calls.ts";
import type { Code } from "../../src/analysis/eval-code.ts";
import { freeAccessesFrom, reaching, writeBetween } from "../../src/analysis/flow.ts";
import { invocationOf, nameRunBy } from "../../src/analysis/invocation.ts";
import { commandUsing } from "../../src/analysis/kept-strings.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { mayBeOn } from "../../src/analysis/options.ts";
import type { Project } from "../../src/analysis/project.ts";
import { relativesMentioning } from "../../src/analysis/relatives.ts";
import { loopsAround, scopeOf } from "../../src/analysis/scopes.ts";
import { isName } from "../../src/syntax/names.ts";
import { scriptOf } from "../../src/syntax/script.ts";
import type { Assignment, Node, Parameter, Simple } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { listSign, type Expansion } from "../../src/syntax/words.ts";
import type { FunctionDraft } from "./reasons.ts";

const ACTS_ON_CALLER = /^(return|local|declare|typeset|getopts|caller|source|\.|eval|trap)$/;
const DESCRIBES_CALLER = /^([1-9]\d*|[@*#_]|FUNCNAME|LINENO|BASH_(SOURCE|LINENO))$/;
const CHANGED_BY_SHELL = /^(_|RANDOM|SECONDS|PWD|OLDPWD|LINENO|FUNCNAME|BASH\w*|EPOCH\w+|PIPESTATUS|REPLY|OPTARG)$/;

function callerContext({ script }: Code): Node | undefined {
  const leavesOuterLoop = (inner: Simple): boolean =>
    /^(break|continue)$/.test(nameRunBy(inner)) && (inner.words.length > 1 || loopsAround(inner).length === 0);
  const dependsOnCaller = (inner: Simple): boolean =>
    ACTS_ON_CALLER.test(nameRunBy(inner)) || leavesOuterLoop(inner) || changesArguments(invocationOf(inner));
  return (
    script.all("simple").find(dependsOnCaller) ??
    script.all("parameter").find(({ name }) => DESCRIBES_CALLER.test(name)) ??
    script.all("for").find(({ items }) => !items)
  );
}

/** What could give a variable another value at `use` than it had at `definition`. */
function changeBefore(project: Project, name: string, definition: Assignment, use: Parameter): Node | undefined {
  const prefix = commandUsing(use).assignments.find((assignment) => assignment.name === name);
  if (scopeOf(definition) === scopeOf(use)) return prefix ?? writeBetween(project, name, definition, use);
  // Across functions, only a variable that is settled before the string is built is certain to be the same.
  const { root, path } = scriptOf(definition);
  const isBuiltOnce = scopeOf(definition) === root && loopsAround(definition).length === 0;
  const isSettled = (node: Node): boolean => isBuiltOnce && scopeOf(node) === root && node.end <= definition.start;
  return relativesMentioning(project, path, name)
    .flatMap((script) => accessesOf(script, name))
    .find(
      (access) => (access.writes !== "no" || access.kind === "prefix" || isLocal(access)) && !isSettled(access.node),
    )?.node;
}

/** A write by the code itself, or by what it calls. The string was expanded whole before any of it ran. */
function changeWithin(project: Project, name: string, { script }: Code, definition: Assignment): Node | undefined {
  const callees = script.all("simple").flatMap((inner) => functionsNamed(project, nameRunBy(inner), definition));
  return [...accessesOf(script, name), ...callees.flatMap((callee) => freeAccessesFrom(project, name, callee))].find(
    ({ writes }) => writes !== "no",
  )?.node;
}

/** Whether a hole gives the same text for as long as the variables in it keep their values. */
function isRepeatable(hole: Expansion): boolean {
  const isSteady = ({ name, prefix }: Parameter): boolean =>
    prefix !== "!" && (isName(name) ? !CHANGED_BY_SHELL.test(name) : name === "0" || name === "$");
  const isWhole = hole.type === "parameter" && (!hole.subscript || listSign(hole) !== undefined);
  return isWhole && descendants(hole, "substitution").length === 0 && descendants(hole, "parameter").every(isSteady);
}

export function checkMeaning(
  draft: FunctionDraft,
  code: Code,
  definition: Assignment,
  uses: readonly Parameter[],
): void {
  const { project } = draft;
  const reached = uses.filter((use) =>
    reaching(project, definition.name, use).writes.some(({ node }) => node === definition),
  );
  draft.hazard("caller-context", callerContext(code));
  // A function does not inherit an `ERR` trap.
  draft.hazard(
    "caller-context",
    firstOf(reached, (use) => mayBeOn(project, "errtrap", use)),
  );
  draft.hazard(
    "used-as-text",
    code.holes.find((hole) => hole.type === "parameter" && hole.name === definition.name),
  );
  draft.hazard(
    "value-fixed-earlier",
    code.holes.find((hole) => !isRepeatable(hole)),
  );
  for (const { name } of code.holes.flatMap((hole) => descendants(hole, "parameter"))) {
    draft.hazard(
      "value-fixed-earlier",
      firstOf(reached, (use) => changeBefore(project, name, definition, use)),
    );
    draft.hazard("value-fixed-earlier", changeWithin(project, name, code, definition));
  }
}
