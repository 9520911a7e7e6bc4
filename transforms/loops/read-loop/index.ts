import { insertBefore, LOOP_OVER_OUTPUT, prepend, stemOf, type Transform } from "#fix";
import type { Model } from "#model";
import type { For, Loop, Pipeline, Redirect, Simple, Statement, Substitution, While } from "#syntax";
import {
  createsFile,
  isInFunction,
  isProcessSubstitution,
  nameRunBy,
  redirectsDescriptor,
  scriptOf,
  silencesErrors,
  textOf,
} from "#syntax";
import { bareText, isSplit, leadingText, solePiece, stagesOf } from "#words";
import { readLines } from "../../arrays/shared/fill-array.ts";
import { allElements, emptyArrayFails } from "../../arrays/shared/whole-lists.ts";
import { quoteLoopVariable } from "../shared/loop-body.ts";
import { checkLoopVariable } from "../shared/loop-variable.ts";
import { isReadLoop, subshellUse } from "../shared/read-loops.ts";
import { asTarget, fileRead, isShownToExist } from "./file.ts";
import { listFromOutside, printingNuls } from "./find.ts";
import { type ReadFix, reasons } from "./reasons.ts";

const inputRedirect = ({ redirects }: Loop): Redirect | undefined =>
  redirects.find((redirect) => redirectsDescriptor(redirect, "0"));

/** A library or a child script may write to a descriptor that the loop's own file never names. */
function freeDescriptor(model: Model, loop: Loop): string | undefined {
  const isUsed = (number: string): boolean =>
    model.closureScripts(loop).some(({ text }) => new RegExp(`\\b${number}[<>]|-u ?${number}`).test(text)) ||
    model.filesContaining(`&${number}`).some(({ script }) => script);
  return [..."3456789"].find((number) => !isUsed(number));
}

function rewriteCatPipe(fix: ReadFix, pipeline: Pipeline): void {
  const [cat, loop] = pipeline.items as [Simple, While];
  const file = fileRead(fix, cat, loop);
  const { effect, error, leak, stop } = subshellUse(fix.model, loop, pipeline);
  const isPlainPipe = !/[#&]/.test(scriptOf(cat).text.slice(cat.end, loop.start));
  fix.hazard("loop-redirected", inputRedirect(loop) ?? (!isPlainPipe && cat));
  // `head` takes all of a pipe, and leaves the rest of a file for the next `read`.
  const inputReader = fix.model.inputReader(loop.body);
  fix.hazard(
    "loop-redirected",
    inputReader?.type === "simple" && /^(head|sed|grep .*-\w*[mq])\b/.test(textOf(inputReader)) && inputReader,
  );
  fix.hazard("subshell-effect", effect);
  const reader = fix.model.explicitStatusUse(pipeline);
  fix.hazard(
    "status-used",
    stop ?? (reader && reader.type !== "unknown" && textOf(reader).includes("PIPESTATUS") && reader),
  );
  fix.hazard("file-may-be-missing", !isShownToExist(fix.model, file) && fix.model.statusUse(pipeline));
  fix.hazard("variables-now-kept", leak);
  fix.hazard("error-ends-script", error);
  fix.replace(cat, "", { start: cat.start, end: loop.start });
  fix.insert(loop, loop.end, ` <${asTarget(file)}`);
}

function rewriteForCat(fix: ReadFix, loop: For, cat: Simple): void {
  const { model } = fix;
  const name = bareText(loop.variable) ?? "";
  const { text } = scriptOf(loop);
  const file = fileRead(fix, cat, loop);
  fix.hazard("file-of-words", /^\/(proc|sys)\//.test(leadingText(file)) && file);
  fix.hazard("loop-redirected", (text.charAt(loop.body.start - 1) === "{" || name === "_") && loop);
  checkLoopVariable(fix, name, loop);
  fix.hazard("status-used", model.readOfPreviousStatus(loop.body));
  fix.hazard("one-item-a-line", !model.separatorsAt(loop).onlyNewlines && cat);
  fix.hazard("file-may-be-missing", !isShownToExist(model, file) && model.statusUse(loop));
  // The body keeps its own standard input if anything in it could read that.
  const otherInput = model.inputReader(loop.body) ?? inputRedirect(loop);
  const descriptor = otherInput ? (freeDescriptor(model, loop) ?? fix.decline("loop-redirected", otherInput)) : "";
  const isFilled = model.dialectAt(loop) === "bash" ? `[[ -n $${name} ]]` : `[ -n "$${name}" ]`;
  fix.replace(loop, `while IFS= read -r ${name}${descriptor && ` <&${descriptor}`} || ${isFilled}`, {
    start: loop.start,
    end: loop.items?.[0]?.end ?? loop.start,
  });
  prepend(fix, loop.body, [`${isFilled} || continue`]);
  quoteLoopVariable(fix, loop.body, name);
  fix.insert(loop, loop.end, ` ${descriptor}<${asTarget(file)}`);
}

function rewriteForFind(fix: ReadFix, loop: For, substitution: Substitution): void {
  const { model } = fix;
  const name = bareText(loop.variable) ?? "";
  fix.needs("Bash syntax");
  // The loop's redirections also applied to the search.
  const errors = loop.redirects.find((redirect) => redirectsDescriptor(redirect, "2"));
  fix.hazard("loop-redirected", errors && !silencesErrors(errors) && errors);
  fix.hazard("loop-redirected", loop.redirects.find(createsFile));
  fix.hazard("find-actions", substitution.unescaped !== undefined && substitution);
  const command =
    printingNuls(model, stagesOf(substitution.body), errors !== undefined) ?? fix.decline("find-actions", substitution);
  fix.hazard("find-arguments", listFromOutside(model, stagesOf(substitution.body)[0] as Simple));
  fix.hazard("shadowed-command", model.shadowOf(loop, "find", "sort", "mapfile"));
  fix.hazard("job-id-read", model.lateJobRead(loop));
  fix.hazard("status-used", model.readOfPreviousStatus(loop));
  // Loops can share an array even when they nest, as each expands it before its first round.
  const stem = stemOf(name);
  const array = fix.freshName(stem.length > 2 ? [`${stem}_list`, "found_paths"] : ["found_paths"]);
  const statements = readLines(fix, array, loop, `< <(${command})`, { nul: true });
  for (const statement of [...(isInFunction(loop) ? [`local -a ${array}`] : []), ...statements])
    insertBefore(fix, loop, statement);
  fix.replace(substitution, allElements(array, emptyArrayFails(model, loop)));
  quoteLoopVariable(fix, loop.body, name);
}

function listedBy({ items, select }: For): Substitution | undefined {
  const piece = items?.length === 1 && !select ? solePiece(items[0]) : undefined;
  return piece?.type === "substitution" && isSplit(piece) && !isProcessSubstitution(piece) ? piece : undefined;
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

function rewriteFor(fix: ReadFix, loop: For): void {
  const substitution = listedBy(loop) as Substitution;
  const [first] = stagesOf(substitution.body);
  fix.hazard("ifs-changed", fix.model.separatorsAt(loop).unusual);
  fix.changesSplitting();
  if (readsFile(first)) rewriteForCat(fix, loop, first);
  else rewriteForFind(fix, loop, substitution);
}

export const readLoop: Transform<For | Pipeline> = {
  id: "read-loop",
  summary: "Read lines and found files whole, not by splitting",
  commit: {
    subject: "Read lines and file names whole",
    why: "A loop over an unquoted substitution splits each item at blanks and expands patterns in it, and a loop in a pipeline loses its variables.",
  },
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
  check({ site, fix }) {
    fix.report(site.type === "for" ? "a loop splits and globs a command's output" : "cat pipes a file into a loop");
    if (site.type === "for") rewriteFor(fix, site);
    else rewriteCatPipe(fix, site);
  },
};
