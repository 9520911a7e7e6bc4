import { shadowOf } from "../../src/analysis/calls.ts";
import { codeRunBy, inputReaders, lateJobRead } from "../../src/analysis/effects.ts";
import { readAfter } from "../../src/analysis/flow.ts";
import {
  commandsNamed,
  invocationOf,
  nameRunBy,
  redirectsDescriptor,
  silencesErrors,
} from "../../src/analysis/invocation.ts";
import { separatorsAt } from "../../src/analysis/options.ts";
import { readOfPreviousStatus, statusUse } from "../../src/analysis/status.ts";
import { arity } from "../../src/analysis/usage.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { readLines } from "../../src/rewrite/fill-array.ts";
import { freshName, isInFunction, stemOf } from "../../src/rewrite/fresh-names.ts";
import { insertBefore, prepend } from "../../src/rewrite/layout.ts";
import { quoteLoopVariable } from "../../src/rewrite/loop-body.ts";
import { isReadLoop, subshellUse } from "../../src/rewrite/read-loops.ts";
import { IFS_CHANGED, JOB_READ, LOOP_VARIABLE_READ, SHADOWED, STATUS_USED } from "../../src/rewrite/reasons.ts";
import { segmentsOf } from "../../src/rewrite/segments.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { LOOP_OVER_OUTPUT } from "../../src/rewrite/warnings.ts";
import { allElements, emptyArrayFails } from "../../src/rewrite/whole-lists.ts";
import { quoteSegments } from "../../src/syntax/quote.ts";
import { bareSpelling, scriptOf, textOf } from "../../src/syntax/script.ts";
import type { For, Loop, Pipeline, Simple, Statement, Substitution, While, Word } from "../../src/syntax/tree.ts";
import {
  bareText,
  hasBraces,
  hasPattern,
  isOneArgument,
  isSplit,
  listSign,
  piecesOf,
  solePiece,
  stagesOf,
} from "../../src/syntax/words.ts";
import { printingNuls } from "./find.ts";

const reasons = {
  "not-one-file": manual(
    "`cat` has options, several files or a redirection, so it is more than the reading of one file.",
    "Read from `< <(cat …)`.",
  ),
  "find-actions": manual(
    "`find` has actions or filters after it that cannot be made to end each name with a NUL.",
    "Use `-print0` and filters that take NULs, or do the work in `-exec`.",
  ),
  "body-uses-file": manual(
    "The body also uses the file that the loop would be reading.",
    "Read the file into an array with `mapfile` first.",
  ),
  "subshell-effect": manual(
    "The loop ran in a subshell, which hid a `cd`, an `exit` or the like from the rest of the script.",
    "Decide whether that should now take effect, and redirect the loop by hand.",
  ),
  "variables-now-kept": unsafe(
    "The loop ran in a subshell, so a variable that it set was lost. After the rewrite the script sees it.",
    "Check that the new value is the one that was meant.",
  ),
  "one-item-a-line": unsafe(
    "The file was split into words. This assumes that it has one item a line.",
    "Check the file's format.",
  ),
  "file-may-be-missing": unsafe(
    "A missing file now makes the loop fail, and its status is used. This assumes that the file is there.",
    "Test for the file first if it is optional.",
  ),
  ...LOOP_VARIABLE_READ,
  ...STATUS_USED,
  ...JOB_READ,
  ...IFS_CHANGED,
  ...SHADOWED,
};

type ReadDraft = Draft<keyof typeof reasons>;

/** The file of `cat file` or `<file`, quoted for a redirection. */
function fileRead(draft: ReadDraft, command: Simple, loop: Loop): string {
  const { project } = draft;
  const { args } = invocationOf(command);
  const [file, other] = command.words.length > 0 ? args : command.redirects.map(({ target }) => target);
  const isList = (word: Word): boolean =>
    hasPattern(word) ||
    hasBraces(word) ||
    piecesOf(word).some(listSign) ||
    (word.parts.length === 1 &&
      piecesOf(word).some((piece) => piece.type !== "text" && isSplit(piece) && arity(project, piece) !== "one"));
  if (
    !file ||
    other ||
    (command.words.length > 0 && command.redirects.length > 0) ||
    textOf(file).startsWith("-") ||
    isList(file)
  )
    return draft.decline("not-one-file", command);
  draft.hazard("shadowed-command", shadowOf(project, command, "cat", "read"));
  const spelling = bareSpelling(file);
  draft.hazard(
    "body-uses-file",
    codeRunBy(project, loop.body).find((code) =>
      bareSpelling(code)
        .split(/[\s<>;()]+/)
        .includes(spelling),
    ),
  );
  const segments = isOneArgument(file) ? undefined : segmentsOf(file);
  return segments && !spelling.startsWith("~") ? quoteSegments(segments) : textOf(file);
}

/** Whether the script has already written the file, or tested for it. */
function isShownToExist(cat: Simple): boolean {
  const script = scriptOf(cat);
  const file = cat.words[1] ?? cat.redirects[0]?.target;
  const isSame = (word: Word | undefined): boolean =>
    word !== undefined && file !== undefined && word.end < cat.start && bareSpelling(word) === bareSpelling(file);
  const tests = [...script.all("test"), ...commandsNamed(script, "[", "test")];
  return (
    script.all("redirect").some(({ operator, target }) => operator.startsWith(">") && isSame(target)) ||
    tests.some(({ words }) => words.some((word, index) => /^-[efrs]$/.test(textOf(word)) && isSame(words[index + 1])))
  );
}

function rewriteCatPipe(draft: ReadDraft, pipeline: Pipeline): void {
  const [cat, loop] = pipeline.items as [Simple, While];
  const file = fileRead(draft, cat, loop);
  const { effect, leak, status } = subshellUse(draft.project, loop, pipeline);
  draft.hazard(
    "not-one-file",
    loop.redirects.find((redirect) => redirectsDescriptor(redirect, "0")) ??
      (/#/.test(scriptOf(cat).text.slice(cat.end, loop.start)) && cat),
  );
  draft.hazard("subshell-effect", effect);
  draft.hazard("file-may-be-missing", !isShownToExist(cat) && (status ?? statusUse(draft.project, pipeline)));
  draft.hazard("variables-now-kept", leak);
  draft.replace(cat, "", { start: cat.start, end: loop.start });
  draft.insert(loop, loop.end, ` <${file}`);
}

function rewriteForCat(draft: ReadDraft, loop: For, cat: Simple): void {
  const { project } = draft;
  const name = bareText(loop.variable) ?? "";
  const { path, text } = scriptOf(loop);
  const file = fileRead(draft, cat, loop);
  draft.hazard("not-one-file", (/^\/(proc|sys)\//.test(file) || text.charAt(loop.body.start - 1) === "{") && cat);
  draft.hazard("variable-read-later", readAfter(project, name, loop));
  draft.hazard("status-used", readOfPreviousStatus(project, loop.body));
  draft.hazard("one-item-a-line", !separatorsAt(project, loop).onlyNewlines && cat);
  draft.hazard("file-may-be-missing", !isShownToExist(cat) && statusUse(project, loop));
  // The body keeps its own standard input if anything in it could read that.
  const needsDescriptor =
    inputReaders(project, loop.body).possible ?? loop.redirects.find((redirect) => redirectsDescriptor(redirect, "0"));
  const descriptor = needsDescriptor
    ? ([..."3456789"].find((number) => !new RegExp(`\\b${number}[<>]|[<>]&${number}|-u ?${number}`).test(text)) ??
      draft.decline("not-one-file", needsDescriptor))
    : "";
  const isFilled = project.dialectOf(path) === "bash" ? `[[ -n $${name} ]]` : `[ -n "$${name}" ]`;
  draft.replace(loop, `while IFS= read -r ${name}${descriptor && ` <&${descriptor}`} || ${isFilled}`, {
    start: loop.start,
    end: loop.items?.[0]?.end ?? loop.start,
  });
  prepend(draft, loop.body, [`${isFilled} || continue`]);
  quoteLoopVariable(draft, loop.body, name);
  draft.insert(loop, loop.end, ` ${descriptor}<${file}`);
}

function rewriteForFind(draft: ReadDraft, loop: For, substitution: Substitution): void {
  const { project } = draft;
  const name = bareText(loop.variable) ?? "";
  draft.needs("Bash syntax");
  const command =
    (substitution.unescaped === undefined ? printingNuls(stagesOf(substitution.body)) : undefined) ??
    draft.decline("find-actions", substitution);
  draft.hazard("shadowed-command", shadowOf(project, loop, "find", "sort", "mapfile"));
  draft.hazard("job-id-read", lateJobRead(project, loop));
  draft.hazard("status-used", readOfPreviousStatus(project, loop));
  // Each loop has its own array, as one may run inside another.
  const array = freshName(project, [`${stemOf(name)}_list`, `found_${stemOf(name)}`], loop);
  const statements = readLines(draft, array, loop, `< <(${command})`, { nul: true });
  for (const statement of [...(isInFunction(loop) ? [`local -a ${array}`] : []), ...statements])
    insertBefore(draft, loop, statement);
  draft.replace(substitution, allElements(array, emptyArrayFails(project, loop)));
  quoteLoopVariable(draft, loop.body, name);
}

function listedBy({ items, select }: For): Substitution | undefined {
  const piece = items?.length === 1 && !select ? solePiece(items[0]) : undefined;
  return piece?.type === "substitution" && isSplit(piece) && !/^[<>]/.test(piece.style) ? piece : undefined;
}

const readsFile = (stage: Statement | undefined): stage is Simple =>
  stage?.type === "simple" &&
  (nameRunBy(stage) === "cat" ||
    (stage.words.length === 0 && stage.redirects[0]?.operator === "<" && !stage.redirects.some(silencesErrors)));

function isSite(loop: For): boolean {
  const substitution = listedBy(loop);
  const stages = substitution ? stagesOf(substitution.body) : [];
  return nameRunBy(stages[0]) === "find" || (stages.length === 1 && readsFile(stages[0]));
}

export const readLoop: Transform<For | Pipeline> = {
  id: "read-loop",
  summary: "Read lines and found files with read or mapfile, not by splitting",
  description: `\`for x in $(cat file)\` becomes a \`while IFS= read -r\` loop that skips blank lines and keeps a last line with \
no newline. If the body could read standard input, the file gets a descriptor of its own.

\`for f in $(find …)\` reads NUL-ended names into an array first, so that the search still ends before the body starts. \
\`cat file | while read\` loses the \`cat\` and the subshell.`,
  example: {
    before: `for page in $(find docs -name '*.md'); do\n  wc -w $page\ndone\n`,
    after: `mapfile -t -d '' page_list < <(find docs -name '*.md' -print0)\nfor page in "\${page_list[@]}"; do\n  wc -w "$page"\ndone\n`,
  },
  optIn: true,
  reasons,
  warnings: LOOP_OVER_OUTPUT,
  trigger: /\b(cat|find)\b|\$\(\s*</,
  sites: (script) => [
    ...script.all("for").filter(isSite),
    ...script.all("pipeline").filter(({ items }) => nameRunBy(items[0]) === "cat" && isReadLoop(items[1])),
  ],
  judge(site, project) {
    if (site.type === "pipeline")
      return propose(project, site, "cat pipes a file into a loop", reasons, (draft) => rewriteCatPipe(draft, site));
    const substitution = listedBy(site) as Substitution;
    const [first] = stagesOf(substitution.body);
    return propose(project, site, "a loop splits and globs a command's output", reasons, (draft) => {
      draft.hazard("ifs-changed", separatorsAt(project, site).unusual);
      draft.changesSplitting();
      if (readsFile(first)) rewriteForCat(draft, site, first);
      else rewriteForFind(draft, site, substitution);
    });
  },
};
