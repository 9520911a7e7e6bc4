/** Whether code means the same in a function, when it is called, as it did in a string, when that was built. */
import { accessesOf, type Answer, changesArguments, factsOf, isLocal, type Model } from "#model";
import type { Assignment, Code, Node, Parameter, Simple } from "#syntax";
import {
  commandsNamed,
  descendants,
  invocationOf,
  isName,
  loopsAround,
  nameRunBy,
  runsCommand,
  scopeOf,
  scriptOf,
  textOf,
} from "#syntax";
import { type Expansion, listSign, templateOf } from "#words";
import { settledByParsing } from "../../eval/shared/plain-code.ts";
import { commandUsing } from "../shared/destinations.ts";
import type { FunctionFix } from "./reasons.ts";

const DESCRIBES_CALLER = /^([1-9]\d*|[@*#_]|FUNCNAME|LINENO|BASH_(SOURCE|LINENO))$/;
const CHANGED_BY_SHELL = /^(_|RANDOM|SECONDS|PWD|OLDPWD|LINENO|FUNCNAME|BASH\w*|EPOCH\w+|PIPESTATUS|REPLY|OPTARG)$/;

const READS_CALL_STACK = /\b(FUNCNAME|BASH_SOURCE)\[[^0]|\bBASH_LINENO\b|\bcaller\b/;

/** `declare -F` with no name, or `compgen -A function`, would list the new function too. */
const listsFunctions = (command: Simple): boolean => /^\w+ +(-[fF] *$|-A *function\b)/.test(textOf(command));

function callerContext({ script }: Code): Answer {
  const leavesOuterLoop = (inner: Simple): boolean =>
    /^(break|continue)$/.test(nameRunBy(inner)) && (inner.words.length > 1 || loopsAround(inner).length === 0);
  const dependsOnCaller = (inner: Simple): boolean =>
    factsOf(inner).usesFrame === true || leavesOuterLoop(inner) || changesArguments(invocationOf(inner));
  return (
    script.all("simple").find(dependsOnCaller) ??
    script.all("parameter").find(({ name }) => DESCRIBES_CALLER.test(name)) ??
    script.all("for").find(({ items }) => !items)
  );
}

/** What could give a variable another value at `use` than it had at `definition`. */
function changeBefore(model: Model, name: string, definition: Assignment, use: Parameter): Answer {
  const prefix = commandUsing(use).assignments.find((assignment) => assignment.name === name);
  if (scopeOf(definition) === scopeOf(use)) return prefix ?? model.writeBetween(name, definition, use);
  // Across functions, only a variable that is settled before the string is built is certain to be the same.
  const { root } = scriptOf(definition);
  const isBuiltOnce = scopeOf(definition) === root && loopsAround(definition).length === 0;
  const isSettled = (node: Node): boolean => isBuiltOnce && scopeOf(node) === root && node.end <= definition.start;
  return model
    .scriptsMentioning(name, definition)
    .flatMap((script) => accessesOf(script, name))
    .find(
      (access) => (access.writes !== "no" || access.kind === "prefix" || isLocal(access)) && !isSettled(access.node),
    )?.node;
}

/** A write by the code itself, or by what it calls. The string was expanded whole before any of it ran. */
function changeWithin(model: Model, name: string, { script }: Code, definition: Assignment): Answer {
  const callees = script.all("simple").flatMap((inner) => model.functionsNamed(nameRunBy(inner), definition));
  return [...accessesOf(script, name), ...callees.flatMap((callee) => model.freeAccessesFrom(name, callee))].find(
    ({ writes }) => writes !== "no",
  )?.node;
}

/** Whether a hole gives the same text for as long as the variables in it keep their values. */
function isRepeatable(hole: Expansion): boolean {
  const isSteady = ({ name, prefix }: Parameter): boolean =>
    prefix !== "!" && (isName(name) ? !CHANGED_BY_SHELL.test(name) : name === "0" || name === "$");
  const isWhole = hole.type === "parameter" && (!hole.subscript || listSign(hole) !== undefined);
  // In `${text:i:1}`, the `i` is a variable too.
  const hasArithmetic = descendants(hole, "parameter").some(
    ({ operator, operand }) => operator === ":" && operand && /[a-z_]/i.test(templateOf(operand)),
  );
  return isWhole && !hasArithmetic && !runsCommand(hole) && descendants(hole, "parameter").every(isSteady);
}

export function checkMeaning(fix: FunctionFix, code: Code, definition: Assignment, uses: readonly Parameter[]): void {
  const { model } = fix;
  const reached = uses.filter((use) =>
    model.definitionsAt(definition.name, use).writes.some(({ node }) => node === definition),
  );
  fix.hazard("caller-context", callerContext(code));
  fix.hazard("deferred-parse", settledByParsing(model, code.script, definition.parent as Simple));
  // The new function would be one more frame for `${FUNCNAME[1]}` or `caller` in what it calls.
  const callees = code.script.all("simple").flatMap(({ runs }) => model.functionsNamed(runs, definition));
  fix.hazardAmong("caller-context", model.reachableFrom(callees), (scope) => READS_CALL_STACK.test(textOf(scope)));
  fix.hazardAmong("caller-context", model.closureScripts(definition), (script) =>
    commandsNamed(script, "compgen", "declare", "typeset").find(listsFunctions),
  );
  // A function does not inherit an `ERR` trap.
  fix.hazardAmong("caller-context", reached, (use) => model.mayBeOn("errtrap", use));
  fix.hazardAmong("used-as-text", code.holes, (hole) => hole.type === "parameter" && hole.name === definition.name);
  fix.hazardAmong("value-fixed-earlier", code.holes, (hole) => !isRepeatable(hole));
  for (const { name } of code.holes.flatMap((hole) => descendants(hole, "parameter"))) {
    fix.hazardAmong("value-fixed-earlier", reached, (use) => changeBefore(model, name, definition, use));
    fix.hazard("value-fixed-earlier", changeWithin(model, name, code, definition));
  }
}
