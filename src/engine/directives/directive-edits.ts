/**
 * Keeps ShellCheck directives true after a pass. A code that has nothing left to silence goes. A directive speaks only
 * for the next command, so when that becomes several, each code moves above those that need it.
 */
import { type Edit, indentOf, type Transform } from "#fix";
import { descendants, isName, type Node, type Script, sibling, type Statement, textOf } from "#syntax";
import { declarationOf } from "../../analysis/commands/builtins.ts";
import { lineStartAt } from "../../text/lines.ts";
import type { Span } from "../../text/span.ts";
import type { Splice, SpliceSet } from "../../text/splices.ts";
import type { CheckedSite } from "../check-site.ts";
import { commandAfter } from "./comments.ts";
import { type Directive, directivesOver, disablesAny, isSameCode, keepingOnly } from "./shellcheck.ts";

/** A directive that lies over a rewrite. An edit to the directive is counted as part of that rewrite. */
interface Covering {
  directive: Directive;
  owner: CheckedSite;
  /** The code that the directive applied to before the pass. */
  oldCode: string;
}

export function directivesOverRewrites(before: Script, rewrites: readonly CheckedSite[]): Covering[] {
  const found = new Map<Directive, Covering>();
  for (const owner of rewrites)
    for (const edit of owner.edits.filter(({ path }) => path === before.path))
      for (const directive of directivesOver(before, edit))
        found.set(directive, {
          directive,
          owner,
          oldCode: before.text.slice(directive.reach.start, directive.reach.end),
        });
  return [...found.values()];
}

/** `made` are the edits that led to the script `after`. */
export function directiveEdits(
  covering: readonly Covering[],
  transform: Transform,
  made: SpliceSet,
  after: Script,
): { owner: CheckedSite; edit: Edit }[] {
  return covering.flatMap(({ directive, owner, oldCode }) =>
    mend(directive, oldCode, transform, made, after).map((splice) => ({
      owner,
      edit: { path: after.path, ...splice },
    })),
  );
}

/** Warnings that ShellCheck gives where a variable is last assigned, such as that it is unused. */
const ABOUT_THE_ASSIGNED_NAME = ["SC2034", "SC2030"];

function mend(directive: Directive, oldCode: string, transform: Transform, set: SpliceSet, script: Script): Splice[] {
  const [written] = directive.match;
  const { start } = set.forward(directive);
  if (!script.text.startsWith(written, start)) return [];
  // One character more on each side takes in what was inserted at the edges.
  const widened = set.forward({ start: directive.reach.start - 1, end: directive.reach.end + 1 });
  const reach = { start: widened.start + 1, end: widened.end - 1 };
  const warningFor = (entry: string) => transform.warnings?.find(({ code }) => isSameCode(entry, code));
  const live = directive.entries.filter((entry) => warningFor(entry)?.occursIn(script, reach) ?? true);

  const [first, ...later] = directive.leading || directive.trailing ? [] : statementsIn(script, start, reach);
  const needing = (entry: string): Statement[] => {
    const statements = first && later.length > 0 ? [first, ...later] : [];
    const warning = warningFor(entry);
    if (warning) return statements.filter((statement) => warning.occursIn(script, statement));
    const assigning = disablesAny([entry], ABOUT_THE_ASSIGNED_NAME) ? lastAssigning(statements, oldCode) : [];
    const isOnlyAboutName = ABOUT_THE_ASSIGNED_NAME.some((code) => isSameCode(entry, code));
    return statements.filter((each) => assigning.includes(each) || (!isOnlyAboutName && holdsOldCode(each, oldCode)));
  };
  const copies = later.flatMap((statement) => {
    const entries = live.filter((entry) => needing(entry).includes(statement));
    const indent = indentOf(statement);
    if (entries.length === 0 || indent === undefined) return [];
    return {
      start: statement.start,
      end: statement.start,
      text: `${keepingOnly(directive, entries) ?? ""}\n${indent}`,
    };
  });
  const hasMoved = (entry: string): boolean =>
    needing(entry).length > 0 && needing(entry).every((each) => each !== first && indentOf(each) !== undefined);
  const staying = live.filter((entry) => !hasMoved(entry));
  if (staying.length === directive.entries.length) return copies;
  const span = { start, end: start + written.length };
  const text = keepingOnly(directive, staying);
  return [text === undefined ? removal(script.text, span) : { ...span, text }, ...copies];
}

/** The statements, one after another, that now stand where a directive's one command stood. */
function statementsIn(script: Script, commentStart: number, reach: Span): Statement[] {
  const statements: Statement[] = [];
  let next = commandAfter(script, commentStart);
  while (next && next.type !== "arm" && next.parent?.type === "list" && next.start < reach.end) {
    statements.push(next);
    next = sibling(next, 1);
  }
  return statements;
}

/** Most warnings are about an expansion, a quoted string or a command in a substitution, and go where that goes. */
function holdsOldCode(statement: Statement, oldCode: string): boolean {
  const parts: Node[] = [
    ...descendants(statement, "parameter"),
    ...descendants(statement, "text").filter(({ quoted }) => quoted),
    ...descendants(statement, "simple").filter((command) => command !== statement),
  ];
  return parts.some((part) => textOf(part).length > 1 && oldCode.includes(textOf(part)));
}

/** For each name that the old command assigned or declared, the last statement that has it as a word. */
function lastAssigning(statements: readonly Statement[], oldCode: string): Statement[] {
  const declared = statements
    .flatMap((statement) => (statement.type === "simple" ? (declarationOf(statement)?.operands ?? []) : []))
    .map(textOf);
  const names = [...(oldCode.match(/\w+(?=\+?=)/g) ?? []), ...declared.filter(isName)];
  return names.flatMap(
    (name) => statements.findLast((each) => new RegExp(`(^|\\s)${name}\\b`).test(textOf(each))) ?? [],
  );
}

/** A comment goes with its line, or with the blanks before it if it trails code. */
function removal(text: string, { start, end }: Span): Splice {
  const lineStart = lineStartAt(text, start);
  const code = text.slice(lineStart, start).trimEnd();
  return { start: lineStart + code.length, end: code ? end : Math.min(end + 1, text.length), text: "" };
}
