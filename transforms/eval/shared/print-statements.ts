/** Prints the statements of an `eval`'s code, with the computed names in them. */
import { quoteSegments } from "#fix";
import { argumentsOf, declarationOf, inputTargets } from "#model";
import { HOLE, type Node, runsCommand, type Simple, type Statement, textOf, type Word } from "#syntax";
import { bareText } from "#words";
import { computedAssignment, computedDeclaration, declaredArray, type EvalRewrite } from "./assignments.ts";
import { checkHole, listsNames } from "./holes.ts";
import { tidied } from "./tidy-lines.ts";

/** The arguments of a builtin that are names of variables. */
function nameArguments(inner: Simple): readonly Word[] {
  if (inner.runs === "unset") return argumentsOf(inner).operands;
  return declarationOf(inner)?.operands ?? (["read", "printf"].includes(inner.runs) ? inputTargets(inner) : []);
}

/** A list of names goes on being split. */
function mayBeSeveralNames({ printer, names }: EvalRewrite, template: string): boolean {
  const value = names.valueOf(template);
  const hole = printer.code.holeAt(template);
  const givesWords = hole !== undefined && (listsNames(hole) || value.unsplitInput() !== undefined);
  return givesWords || (value.constantMatching(/\s/) ?? value.mayJoinList()) !== undefined;
}

function printName(rewrite: EvalRewrite, word: Word): string | undefined {
  const { fix, printer, names } = rewrite;
  const template = bareText(word);
  if (!template || !HOLE.test(template) || mayBeSeveralNames(rewrite, template)) return undefined;
  if (!declarationOf(word.parent as Simple)) return quoteSegments(names.segments(template, { element: true }));
  for (const hole of printer.code.holesIn(template)) checkHole(fix, hole, "value", true);
  return quoteSegments(printer.segments(word));
}

function printAssignments(rewrite: EvalRewrite, inner: Simple): string[] {
  const { fix, printer } = rewrite;
  fix.hazard("unreadable-code", inner.redirects.length > 0 && rewrite.command);
  // `a=$(false) b=1` fails, and `a=$(false); b=1` does not.
  fix.hazard("status-used", inner.assignments.slice(0, -1).some(runsCommand) && rewrite.statusUse());
  return inner.assignments.map((assignment) => {
    if (HOLE.test(assignment.name)) return computedAssignment(rewrite, assignment);
    const gainsStatus = printer.code.holesIn(textOf(assignment)).some(runsCommand);
    fix.hazard("status-used", gainsStatus && rewrite.statusUse());
    return printer.node(assignment);
  });
}

export function printStatement(rewrite: EvalRewrite, statement: Statement): string[] {
  if (statement.type === "simple" && statement.words.length === 0) return printAssignments(rewrite, statement);
  const array = statement.type === "simple" ? declaredArray(rewrite, statement) : undefined;
  if (array) return array;
  const special = (node: Node): string | undefined => {
    if (node.type === "simple" && node.words.length === 0) {
      const assignments = printAssignments(rewrite, node);
      return assignments.length === 1 ? assignments[0] : `{ ${assignments.join("; ")}; }`;
    }
    const owner = node.parent?.type === "simple" ? node.parent : undefined;
    if (node.type === "word" && owner && nameArguments(owner).includes(node)) return printName(rewrite, node);
    if (node.type !== "assignment" || !HOLE.test(node.name)) return undefined;
    const isDeclared = owner?.words[0] !== undefined && owner.words[0].start < node.start;
    return isDeclared ? computedDeclaration(rewrite, node) : rewrite.fix.decline("unreadable-code");
  };
  return [tidied(rewrite.printer.node(statement, special))];
}
