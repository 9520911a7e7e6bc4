import { testWords } from "../../src/analysis/guards.ts";
import { nameRunBy } from "../../src/analysis/invocation.ts";
import { changedIfs, mayBeOn } from "../../src/analysis/options.ts";
import { unshownPart, unsplitInput } from "../../src/analysis/value.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { IFS_CHANGED } from "../../src/rewrite/reasons.ts";
import { listForm, movedText } from "../../src/rewrite/segments.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { UNQUOTED_LIST } from "../../src/rewrite/warnings.ts";
import { itemChangedBySplitting, itemsOf } from "../../src/rewrite/whole-lists.ts";
import { textOf } from "../../src/syntax/script.ts";
import type { Parameter } from "../../src/syntax/tree.ts";
import { isSplit, listSign, wordOf } from "../../src/syntax/words.ts";
import { editsToSplit, keyWithBlank, optionalItem, stringInPlaceOfArray } from "./items.ts";

const reasons = {
  "relies-on-splitting": manual(
    "The repository relies on the splitting: it gives an item that has a blank or a pattern or is empty, or splits on purpose.",
    "Pass separate arguments there, and run again.",
  ),
  "wants-one-string": manual(
    "A test or a redirection takes one word, not a list.",
    'Test `$#` or the length of the array, or use `"$*"`.',
  ),
  "items-edited": unsafe(
    "The expansion edits each item. This assumes that none becomes empty or gains a blank on purpose.",
    "Check what the edit leaves.",
  ),
  "items-from-input": unsafe(
    "An item is read from a file or a command, or could not be traced. This assumes that it is one word.",
    "Check what the source gives.",
  ),
  "item-may-be-empty": unsafe(
    "An item comes from a variable or an argument that may be unset. It used to vanish, and is now an empty word.",
    "Add the item only when it has a value.",
  ),
  "may-be-a-string": unsafe(
    "The variable is not shown to be an array. This assumes that it is not one string that is meant to split.",
    "Check where the variable is set.",
  ),
  "key-has-blank": unsafe(
    "A key of the array has a blank, and was split. The rewrite keeps it whole.",
    "Check that whole keys are what is meant.",
  ),
  ...IFS_CHANGED,
};

const SETS_OWN_ARGUMENTS = /^set +(-- +)?\$\{?[@*]\}?$/;

/** `${a[@]+"${a[@]}"}` is quoted where it matters, and `eval` joins its arguments again. */
const isSite = (node: Parameter): boolean =>
  listSign(node) !== undefined &&
  isSplit(node) &&
  !/[-+=?]$/.test(node.operator) &&
  nameRunBy(wordOf(node).parent) !== "eval";

type ListDraft = Draft<keyof typeof reasons>;

function checkItems(draft: ListDraft, list: Parameter): void {
  const { project } = draft;
  const items = itemsOf(project, list);
  const owner = wordOf(list).parent;
  const onlySplitsAgain = owner !== undefined && SETS_OWN_ARGUMENTS.test(textOf(owner));
  draft.hazard("relies-on-splitting", itemChangedBySplitting(items));
  draft.hazard("relies-on-splitting", (onlySplitsAgain || editsToSplit(project, list)) && list);
  // Globbing is turned off to make splitting safe.
  draft.hazard("relies-on-splitting", unshownPart(items) && mayBeOn(project, "noglob", list));
  draft.hazard("items-from-input", unsplitInput(items));
  draft.hazard("may-be-a-string", stringInPlaceOfArray(project, list));
  draft.hazard("item-may-be-empty", optionalItem(project, list));
  draft.hazard("items-edited", /^[/#%@]/.test(list.operator) && list);
}

function rewrite(draft: ListDraft, list: Parameter): void {
  const { project } = draft;
  const owner = wordOf(list).parent;
  draft.hazard("wants-one-string", (owner?.type === "redirect" || testWords(owner) !== undefined) && owner);
  draft.hazard("ifs-changed", changedIfs(project, list));
  if (list.prefix === "!") draft.hazard("key-has-blank", keyWithBlank(project, list));
  else checkItems(draft, list);
  draft.changesSplitting();
  const text = movedText(list, true) ?? draft.decline("relies-on-splitting");
  draft.replace(list, `"${listForm(text).replace(/^(\$\{!\w+)\[\*\]/, "$1[@]")}"`);
}

export const quoteArgs: Transform<Parameter> = {
  id: "quote-args",
  summary: 'Pass arguments and arrays on whole, as "$@" and "${a[@]}"',
  description: `Unquoted, \`$@\`, \`$*\` and \`\${a[@]}\` split each item again and expand patterns in it. They are quoted, unless a \
caller or an assignment in the repository relies on that. Places that do not split, such as assignments and \`[[ ]]\`, are \
left alone.`,
  example: { before: `exec ./server $@\n`, after: `exec ./server "$@"\n` },
  optIn: true,
  reasons,
  warnings: UNQUOTED_LIST,
  trigger: /\$\{?[@*]|\[[@*]\]/,
  sites: (script) => script.all("parameter").filter(isSite),
  judge: (list, project) =>
    propose(project, list, `${textOf(list)} is split and globbed`, reasons, (draft) => rewrite(draft, list)),
};
