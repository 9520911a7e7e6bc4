/** Chooses findings by their lines: `PATH:LINE`, `PATH:FROM-TO` and `--since`. */
import { Failure } from "#util";
import type { Stats } from "node:fs";
import { lstatSync } from "node:fs";
import type { Finding, Location } from "../engine/plan.ts";
import type { Request } from "../engine/request.ts";
import { changedLines } from "../text/changed-lines.ts";
import { SavedText } from "../text/saved-text.ts";
import { baseOf } from "./git/since.ts";
import { isUnder } from "./paths.ts";
import type { Workspace } from "./workspace.ts";

/** A path on the command line. */
interface Operand {
  typed: string;
  name: string;
  lines?: { from: number; to: number };
}

type LineTest = (path: string, line: number) => boolean;

function statsOf(name: string): Stats | undefined {
  try {
    return lstatSync(name);
  } catch {
    return undefined;
  }
}

/** A file that has the very name wins. */
export function parseOperand(typed: string): Operand {
  const [, name = "", range = ""] = /^(.+?):([^:/]*|[\d:]+)$/s.exec(typed) ?? [];
  const stats = statsOf(typed) ? undefined : statsOf(name);
  if (!stats) return { typed, name: typed };
  if (stats.isDirectory()) throw new Failure(`${typed}: ${name} is a folder, and has no lines`);
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  const [from, to] = [Number(first), Number(last)];
  if (!(from >= 1 && to >= from))
    throw new Failure(`${typed}: "${range}" is not a range of lines. Give LINE or FROM-TO, counting from 1`);
  return { typed, name, lines: { from, to } };
}

function givenLines(operands: readonly Operand[], workspace: Workspace): LineTest {
  const places = operands.map((operand, index) => ({ ...operand, path: workspace.given[index] as string }));
  for (const { typed, name, path, lines } of places) {
    const count = lines && workspace.open(path) ? workspace.saved(path).lines.count : Infinity;
    if (lines && lines.from > count) throw new Failure(`${typed}: ${name} ends at line ${count}`);
  }
  return (file, line) =>
    places.some(({ path, lines }) => isUnder(file, path) && (!lines || (lines.from <= line && line <= lines.to)));
}

function linesSince(revision: string, workspace: Workspace): LineTest {
  if (!workspace.inGit) throw new Failure(`--since ${revision} needs a file in a git repository`);
  const base = baseOf(workspace.root, revision);
  const changed = new Map<string, Set<number>>();
  return (path, line) => {
    // Standard input, and a text read from git, may differ although the work tree does not.
    const mayDiffer = base.hasChanged(path) || workspace.named.has(path) || workspace.uncommitted.has(path);
    if (mayDiffer && !changed.has(path)) {
      const old = SavedText.decode(base.bytesOf(path));
      changed.set(path, changedLines(old.text, workspace.saved(path).text));
    }
    return changed.get(path)?.has(line) === true;
  };
}

/** A finding is chosen by the head of its site, or by other code that it replaces, such as a use of a command string. */
export function selectorOf(
  operands: readonly Operand[],
  since: string | undefined,
  workspace: Workspace,
): Request["selects"] {
  const tests = [
    ...(operands.some(({ lines }) => lines) ? [givenLines(operands, workspace)] : []),
    ...(since === undefined ? [] : [linesSince(since, workspace)]),
  ];
  if (tests.length === 0) return undefined;
  const isChosen = ({ path, line, endLine, endColumn }: Location): boolean => {
    const last = endColumn === 1 && endLine > line ? endLine - 1 : endLine;
    for (let each = line; each <= last; each++) if (tests.every((test) => test(path, each))) return true;
    return false;
  };
  const replacesText = ({ line, column, endLine, endColumn }: Location): boolean =>
    line < endLine || column < endColumn;
  return ({ head, covers, edits }: Finding) => [head, ...covers, ...edits.filter(replacesText)].some(isChosen);
}
