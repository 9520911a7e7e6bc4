/** Declares the helper variables of array captures once in a function, however many captures share them. */
import { type FixBuilder, insertBefore } from "#fix";
import { type Assignment, descendants, isWithin, type Node, runsCommand, type Scope, scopeOf, scriptOf } from "#syntax";
import { memo } from "#util";
import { assignsArray } from "#words";

const isCapture = (assignment: Assignment): boolean => assignsArray(assignment) && runsCommand(assignment.value);

const capturesIn = memo((scope: Scope): Assignment[] =>
  descendants(scope, "assignment").filter((each) => isCapture(each) && scopeOf(each) === scope),
);

const DIRECTIVE_ABOVE = /#\s*shell(check|shift)\b.*\n(\s*#.*\n)*\s*$/;
const LONGEST_PREAMBLE = 500;

/** A new statement would come between such a comment and the code that it is for. */
const followsDirective = (node: Node): boolean =>
  DIRECTIVE_ABOVE.test(scriptOf(node).text.slice(Math.max(0, node.start - LONGEST_PREAMBLE), node.start));

/**
 * The statements that make helpers local, to stand at `site`. There are none where other captures in the function may
 * need the same helpers: one shared declaration then goes above the first of them. `array` is given for helpers that
 * are named after one.
 */
export function declareHelpers(fix: FixBuilder<never>, site: Node, helpers: string, array?: string): string[] {
  const scope = scopeOf(site);
  if (scope.type !== "function") return [];
  const declaration = `local ${helpers}`;
  const [first, second] = capturesIn(scope).filter(({ name }) => array === undefined || name === array);
  const statements = scope.body.type === "group" ? scope.body.body.items : [];
  const anchor = first && second && statements.find((statement) => isWithin(first, statement));
  if (!anchor || site.start < anchor.start) return [declaration];
  if (followsDirective(anchor) || fix.model.readOfPreviousStatus(anchor)) return [declaration];
  for (const edit of insertBefore(fix, anchor, declaration)) edit.shared = true;
  return [];
}
