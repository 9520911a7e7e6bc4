/** Turns a string that holds words into an array: all its definitions and uses, in every file. */
import { functionsRunBy } from "../../analysis/calls.ts";
import { reaching } from "../../analysis/flow.ts";
import { nameRunBy } from "../../analysis/invocation.ts";
import { commandUsing, outlineOf, usesAs, type KeptString } from "../../analysis/kept-strings.ts";
import type { Project } from "../../analysis/project.ts";
import { choosesByEmptiness, RUNS_SHELL_CODE, SPLIT_ROLES } from "../../analysis/string-uses.ts";
import { mayBeEmpty } from "../../analysis/value.ts";
import { valueOf } from "../../analysis/values.ts";
import type { Assignment, Node, Parameter, Simple } from "../../syntax/tree.ts";
import { isWithin, statementOf } from "../../syntax/walk.ts";
import { isSplit, literal } from "../../syntax/words.ts";
import { checkOwnership } from "../ownership.ts";
import { allElements, emptyArrayFails } from "../whole-lists.ts";
import { rewriteDefinition, type TextChanges } from "./definitions.ts";
import type { ArrayDraft, Elements } from "./elements.ts";
import { hasIdleQuotes, splitDefinition } from "./split-definition.ts";
import { checkText } from "./text-uses.ts";

function checkEnvironment(draft: ArrayDraft, kept: KeptString): void {
  const {
    variable: { name },
    definitions,
    uses,
  } = kept;
  const showsEnvironment = (node: Node): boolean => reaching(draft.project, name, node).starts.length > 0;
  const isNeverSet = (node: Node): boolean => reaching(draft.project, name, node).writes.length === 0;
  const guardsDefinition = (test: Parameter): boolean => {
    const { parent } = statementOf(test);
    const guarded = parent?.type === "chain" ? parent : parent?.parent;
    return (
      guarded !== undefined &&
      guarded.type !== "function" &&
      definitions.some((definition) => isWithin(definition, guarded))
    );
  };
  const defaults = [
    ...usesAs(kept, "emptiness").filter((test) => guardsDefinition(test) || isNeverSet(test)),
    ...usesAs(kept, "edited", "text").filter((use) => /^:?[-=?]$/.test(use.operator)),
  ];
  draft.hazard("from-environment", defaults.find(showsEnvironment));
  const reads = [...uses.map(({ node }) => node), ...definitions.filter(({ append }) => append)];
  draft.hazard("never-initialised", !/[a-z]/.test(name) && reads.find(showsEnvironment));
}

/** The hazards that do not depend on how the string is cut into words. */
export function checkVariable(draft: ArrayDraft, kept: KeptString): void {
  draft.needs("Bash syntax");
  checkOwnership(draft, kept.variable);
  checkEnvironment(draft, kept);
  draft.hazard("used-in-code-string", usesAs(kept, "shell-code")[0]);
  draft.hazard("edited-as-text", usesAs(kept, "edited")[0]);
  // `[ -z $x ]` is a test for emptiness only while the value is one word at most.
  const isOneWord = (): boolean =>
    kept.definitions.every((each) => !each.append && !/\S\s+\S|\0/.test(outlineOf(each)));
  draft.hazard(
    "edited-as-text",
    usesAs(kept, "emptiness").find((use) => isSplit(use) && !choosesByEmptiness(use) && !isOneWord()),
  );
}

const mustSurvive = (project: Project, use: Parameter): boolean =>
  emptyArrayFails(project, use) && mayBeEmpty(valueOf(project, use));

/** What stands for a use that was split into words. */
export const elementsAt = (project: Project, use: Parameter): string =>
  allElements(use.name, mustSurvive(project, use));

function joinElements(draft: ArrayDraft, use: Parameter): void {
  if (choosesByEmptiness(use)) return void draft.insert(use, use.nameStart + use.name.length, "[*]");
  const joined = `\${${use.name}[*]${use.operator || (mustSurvive(draft.project, use) ? "-" : "")}}`;
  draft.replace(use, isSplit(use) ? `"${joined}"` : joined);
}

/** Rewrites each definition, as `read` cuts it into elements, and each use outside `eval`. */
export function rewriteVariable(draft: ArrayDraft, kept: KeptString, read: (definition: Assignment) => Elements): void {
  const { definitions } = kept;
  const changes: TextChanges = {};
  for (const definition of definitions) rewriteDefinition(draft, kept, definition, read(definition), changes);
  checkText(draft, kept, changes);

  const split = usesAs(kept, ...SPLIT_ROLES);
  const joined = usesAs(kept, "text", "nested", "emptiness");
  const defining = new Set<Node>(definitions);
  const isInDefinition = ({ parent }: Node): boolean =>
    parent !== undefined && (defining.has(parent) || isInDefinition(parent));
  draft.hazard("edited-as-text", [...split, ...joined].find(isInDefinition));
  for (const use of split) draft.replace(use, elementsAt(draft.project, use));
  for (const use of joined) joinElements(draft, use);
}

const JOINS_ARGUMENTS = /(^|\s)(ssh|rsh|eval|trap|su|sg|watch|alias|parallel|screen|tmux)(\s|$)/;

/** A use that hands the words to something that may join them and read their quotes after all. */
function mayReadQuotes(project: Project, kept: KeptString): Node | undefined {
  const readsCode = (command: Simple): boolean =>
    command.words.some((word) => RUNS_SHELL_CODE.test(literal(word) ?? "")) ||
    functionsRunBy(project, command).length > 0 ||
    nameRunBy(command) === "";
  return (
    kept.definitions.find((definition) => JOINS_ARGUMENTS.test(outlineOf(definition))) ??
    usesAs(kept, "items")[0] ??
    usesAs(kept, "arguments").find((use) => readsCode(commandUsing(use)))
  );
}

/** For a string that is only ever split, and never evaluated. */
export function convertToArray(draft: ArrayDraft, kept: KeptString): void {
  checkVariable(draft, kept);
  draft.hazard("quotes-passed-on", kept.definitions.some(hasIdleQuotes) && mayReadQuotes(draft.project, kept));
  const split = usesAs(kept, ...SPLIT_ROLES);
  rewriteVariable(draft, kept, (definition) => splitDefinition(draft, definition, split));
}
