/** Whether a file may be given Bash syntax. */
import { commandsNamed, isProcessSubstitution, type List, type Node, type Script, textOf } from "#syntax";
import { compareText, firstOf, memo, sortedIncludes } from "#util";
import { type Database, fileFact } from "../db/database.ts";
import { Graph } from "../db/graph.ts";
import type { Dialect } from "../db/repository.ts";
import { query } from "../db/store.ts";
import { isCompletionFile } from "../heuristics/file-purpose.ts";
import { filesWithWord } from "../index/text-index.ts";
import { isSourced, linksIn, SOURCER_GRAPH } from "./source-graph.ts";
import { isStartedWith } from "./starts.ts";

const BASH_BUILTINS = ["declare", "typeset", "shopt", "mapfile", "readarray", "complete", "compgen", "pushd", "source"];

export const usesBashSyntax = memo(
  (script: Script): boolean =>
    (["test", "calculation", "counting-for", "array"] as const).some((type) => script.all(type).length > 0) ||
    commandsNamed(script, ...BASH_BUILTINS).length > 0 ||
    script.all("function").some(({ start }) => /^function\s/.test(script.text.slice(start, start + 9))) ||
    script.all("redirect").some(({ operator }) => operator === "<<<") ||
    script.all("substitution").some(isProcessSubstitution) ||
    script.all("assignment").some(({ append, subscript }) => append || subscript) ||
    script.operations.some(
      ({ prefix, subscript, operator }) => prefix === "!" || subscript || /^(\/|\^|,|:$)/.test(operator),
    ) ||
    script.expansions.has("BASH_SOURCE"),
);

/** Where a file shows that it expects to be read by zsh or ksh as well. */
export function testForOtherShell(script: Script): Node | undefined {
  return firstOf(["ZSH_VERSION", "ZSH_NAME", "KSH_VERSION"], (name) => script.expansions.get(name)?.[0]);
}

const hasBashSyntax = fileFact((db, path) => usesBashSyntax(db.script(path)));

/** Whether a file says that it is for sh or another shell, or is started by one. */
function isDeclaredSh(db: Database, path: string): boolean {
  const kind = db.file(path)?.kind;
  // A script that already has Bash syntax can only be meant for an `sh` that is Bash.
  if (isStartedWith(db, path, "sh") && !hasBashSyntax(db, path)) return true;
  return kind === "sh" || kind === "other-shell" || (kind !== "bash" && db.settings.shell === "sh");
}

/** A file that does not say, that nothing sources and that has no Bash syntax is taken to be for sh. */
const isPresumedSh = (db: Database, path: string): boolean =>
  db.file(path)?.kind !== "bash" && !db.settings.shell && !isSourced(db, path) && !hasBashSyntax(db, path);

/** `if [ -n "$BASH_VERSION" ]; then . lib; fi`, or the same with `&&`. */
function runsOnlyInBash(node: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  const isSoleTest = (test: Node | undefined): boolean =>
    test !== undefined &&
    /^\s*(test|\[\[?) (-n )?"?\$\{?BASH_VERSION(:?-)?\}?"?( \]\]?)?\s*(;\s*$|$|&&)/.test(textOf(test)) &&
    !textOf(test).includes("||");
  const isGuarded =
    (parent.type === "if" && isSoleTest(parent.conditions[parent.bodies.indexOf(node as List)])) ||
    (parent.type === "chain" &&
      parent.items[0] !== node &&
      !parent.operators.includes("||") &&
      isSoleTest(parent.items[0]));
  return isGuarded || runsOnlyInBash(parent);
}

/** Each file leads to those that may source it in a shell other than Bash. */
const UNGUARDED_SOURCERS = new Graph(
  query((db: Database, path: string): string[] =>
    SOURCER_GRAPH.successors(db, path).filter(
      (sourcer) =>
        !sortedIncludes(filesWithWord(db, "BASH_VERSION"), sourcer) ||
        linksIn(db, db.script(sourcer)).some(
          ({ command, targets }) => targets.includes(path) && !runsOnlyInBash(command),
        ),
    ),
  ),
  compareText,
);

const isReadByDeclaredSh = UNGUARDED_SOURCERS.search(isDeclaredSh);
const isReadByPresumedSh = UNGUARDED_SOURCERS.search(isPresumedSh);

export function dialectOf(db: Database, path: string): Dialect {
  const kind = db.file(path)?.kind;
  // A file that says it is Bash, or is a completion, stays Bash when its sourcer is only presumed to be sh.
  const isForBash = (): boolean => kind === "bash" || isCompletionFile(db.script(path));
  return kind === "sh" || isReadByDeclaredSh(db, path) || (isReadByPresumedSh(db, path) && !isForBash())
    ? "sh"
    : "bash";
}
