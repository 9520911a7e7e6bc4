import { testWords } from "../../src/analysis/guards.ts";
import { nameRunBy } from "../../src/analysis/invocation.ts";
import { changedIfs } from "../../src/analysis/options.ts";
import { unsplitInput } from "../../src/analysis/value.ts";
import { manual, propose, unsafe } from "../../src/rewrite/draft.ts";
import { IFS_CHANGED } from "../../src/rewrite/reasons.ts";
import { listForm, movedText } from "../../src/rewrite/segments.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { UNQUOTED_LIST } from "../../src/rewrite/warnings.ts";
import { itemChangedBySplitting, itemsOf } from "../../src/rewrite/whole-lists.ts";
import { textOf } from "../../src/syntax/script.ts";
import type { Parameter } from "../../src/syntax/tree.ts";
import { isSplit, listSign, wordOf } from "../../src/syntax/words.ts";

const reasons = {
  "relies-on-splitting": manual(
    "The repository gives an item that has a blank or a pattern, or is empty, and so relies on the splitting.",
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
  ...IFS_CHANGED,
};

/** `${a[@]+"${a[@]}"}` is quoted where it matters, and `eval` joins its arguments again. */
const isSite = (node: Parameter): boolean =>
  listSign(node) !== undefined &&
  isSplit(node) &&
  !/[-+=?]$/.test(node.operator) &&
  nameRunBy(wordOf(node).parent) !== "eval";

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
    propose(project, list, `${textOf(list)} is split and globbed`, reasons, (draft) => {
      const owner = wordOf(list).parent;
      const items = itemsOf(project, list);
      draft.hazard("wants-one-string", (owner?.type === "redirect" || testWords(owner) !== undefined) && owner);
      draft.hazard("ifs-changed", changedIfs(project, list));
      if (list.prefix === "") {
        draft.hazard("relies-on-splitting", itemChangedBySplitting(items));
        draft.hazard("items-from-input", unsplitInput(items));
      }
      draft.hazard("items-edited", /^[/#%@]/.test(list.operator) && list);
      draft.changesSplitting();
      const text = movedText(list, true) ?? draft.decline("relies-on-splitting");
      draft.replace(list, `"${listForm(text).replace(/^(\$\{!\w+)\[\*\]/, "$1[@]")}"`);
    }),
};
