import { accessesOf } from "../../src/analysis/accesses.ts";
import { declarationOf } from "../../src/analysis/builtins.ts";
import { inputReaders } from "../../src/analysis/effects.ts";
import { readAfter, reaching } from "../../src/analysis/flow.ts";
import { commandsNamed } from "../../src/analysis/invocation.ts";
import { readListing, type Listing } from "../../src/analysis/listing.ts";
import { strayMentions } from "../../src/analysis/mentions.ts";
import { mayBeOn } from "../../src/analysis/options.ts";
import type { Project } from "../../src/analysis/project.ts";
import { statusUse } from "../../src/analysis/status.ts";
import { variableAt } from "../../src/analysis/variables.ts";
import { propose, type Draft } from "../../src/rewrite/draft.ts";
import type { Finding } from "../../src/rewrite/finding.ts";
import { removeStatement, replaceStatement } from "../../src/rewrite/layout.ts";
import { isReadLoop, lineVariable, subshellUse } from "../../src/rewrite/read-loops.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { LOOP_OVER_LS, SPLIT_OUTPUT_IN_ARRAY } from "../../src/rewrite/warnings.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Assignment, For, Pipeline, Simple, Substitution, While, Word } from "../../src/syntax/tree.ts";
import { sibling } from "../../src/syntax/walk.ts";
import { bareText, isPlain, isSplit, solePiece, stagesOf, wordOf } from "../../src/syntax/words.ts";
import { adaptBody } from "./body.ts";
import { globFor, type Glob } from "./glob.ts";
import { reasons, type LsReason } from "./reasons.ts";

type LsDraft = Draft<LsReason>;

function listingIn(word: Word | undefined): Listing | undefined {
  const piece = solePiece(word);
  return piece?.type === "substitution" && !/^[<>]/.test(piece.style) ? readListing(stagesOf(piece.body)) : undefined;
}

function checkLoopVariable(draft: LsDraft, loop: For): string {
  const name = bareText(loop.variable) ?? "";
  draft.hazard("mixed-list", loop.select && loop);
  // With no match the variable is left holding the pattern.
  draft.hazard("variable-read-later", readAfter(draft.project, name, loop));
  return name;
}

function rewriteFor(draft: LsDraft, loop: For): void {
  const items = loop.items ?? [];
  const globs = items.map((item) => globFor(draft, listingIn(item) ?? draft.decline("mixed-list", item)));
  draft.hazard(
    "mixed-list",
    globs.length > 1 && globs.some(({ directory, filters }) => directory ?? filters.length > 0) && loop,
  );
  items.forEach((item, index) => draft.replace(item, globs[index]?.text ?? ""));
  adaptBody(draft, loop.body, checkLoopVariable(draft, loop), globs[0] as Glob);
}

function rewriteArray(draft: LsDraft, assignment: Assignment, element: Word, listing: Listing): void {
  const command = assignment.parent as Simple;
  const glob = globFor(draft, listing);
  const isAlone =
    textOf(assignment.value).slice(1, -1).trim() === textOf(element) &&
    command.assignments.length === 1 &&
    command.redirects.length === 0;
  draft.needs("Bash syntax");
  draft.hazard(
    "mixed-list",
    (!isAlone ||
      assignment.append ||
      listing.operands.length > 1 ||
      /[rA]/.test(declarationOf(command)?.flags ?? "")) &&
      assignment,
  );
  draft.hazard("ls-filter", glob.filters.length > 0 && element);
  draft.hazard("status-used", command.words.length === 0 && statusUse(draft.project, command));
  replaceStatement(draft, command, arrayStatements(draft, assignment, glob));
}

/** The loop over `$name`, where `name=$(ls …)` is what it holds. */
function loopFedBy(project: Project, assignment: Assignment): For | undefined {
  for (const { node } of accessesOf(scriptOf(assignment), assignment.name)) {
    const loop = node.type === "parameter" && isPlain(node) && isSplit(node) ? wordOf(node).parent : undefined;
    if (
      loop?.type === "for" &&
      reaching(project, assignment.name, node).writes.some((write) => write.node === assignment)
    )
      return loop;
  }
  return undefined;
}

function rewriteThroughVariable(draft: LsDraft, assignment: Assignment, listing: Listing, loop: For): void {
  const { project } = draft;
  const command = assignment.parent as Simple;
  const glob = globFor(draft, listing);
  const [item = loop.variable, otherItem] = loop.items ?? [];
  const { accesses, scripts } = variableAt(project, assignment.name, assignment);
  const other = accesses.find(
    ({ node, kind, declaration }) =>
      node !== assignment && node !== item.parts[0] && (kind !== "declare" || declaration?.flags !== ""),
  );
  const stray = scripts.flatMap((script) => strayMentions(project, script, assignment.name))[0];
  draft.hazard("mixed-list", otherItem ?? other?.node ?? stray?.node ?? (item.parts.length > 1 && item));
  draft.hazard(
    "mixed-list",
    (command.assignments.length > 1 || command.words.length > 1 || /x/.test(declarationOf(command)?.flags ?? "")) &&
      command,
  );
  draft.hazard("status-used", command.words.length === 0 && statusUse(project, command));
  const name = checkLoopVariable(draft, loop);
  if (sibling(command, 1) === loop && command.parent?.type === "list") {
    removeStatement(draft, command);
    draft.replace(item, glob.text);
    return adaptBody(draft, loop.body, name, glob);
  }
  // The list is taken where it was, so it is tested there too, before the directory or the files can change.
  draft.needs("Bash syntax");
  draft.hazard("mixed-list", (listing.operands.length > 1 || declarationOf(command)?.flags.includes("r")) && command);
  if (mayBeOn(project, "nounset", loop)) draft.needs("an empty array under set -u");
  replaceStatement(draft, command, arrayStatements(draft, assignment, glob));
  draft.replace(item, `"\${${assignment.name}[@]}"`);
  adaptBody(draft, loop.body, name, { ...glob, directory: undefined, needsGuard: false });
}

/** `name=(glob)`, and the statements that leave in it what `ls` would have. */
function arrayStatements(draft: LsDraft, assignment: Assignment, glob: Glob): string[] {
  const { name, value } = assignment;
  const command = assignment.parent as Simple;
  const isStrict = mayBeOn(draft.project, "nounset", command) !== undefined;
  const mayBeUnbound = isStrict && (glob.text.startsWith("${") || mayBeOn(draft.project, "nullglob", command));
  const first = `\${${name}[0]${mayBeUnbound ? "-" : ""}}`;
  if (glob.directory && isStrict) draft.needs("an empty array under set -u");
  const { text } = scriptOf(command);
  return [
    `${text.slice(command.start, value.start)}(${glob.text})${text.slice(value.end, command.end)}`,
    ...(glob.needsGuard ? [`[[ -e ${first} || -L ${first} ]] || ${name}=()`] : []),
    ...(glob.directory ? [`${name}=("\${${name}[@]##*/}")`] : []),
  ];
}

function rewritePipeline(draft: LsDraft, pipeline: Pipeline, loop: While): void {
  const { project } = draft;
  const glob = globFor(draft, readListing(pipeline.items.slice(0, pipeline.items.indexOf(loop))) as Listing);
  const name = lineVariable(loop) ?? draft.decline("ls-filter", loop.condition);
  const { effect, leak, status } = subshellUse(project, loop, pipeline);
  draft.hazard("subshell-effect", effect);
  draft.hazard("variable-read-later", leak);
  draft.hazard("status-used", status);
  draft.hazard(
    "body-reads-input",
    inputReaders(project, loop.body).certain ?? loop.redirects.find(({ operator }) => operator.startsWith("<")),
  );
  draft.hazard(
    "mixed-list",
    scriptOf(loop).comments.some(({ start }) => start > pipeline.start && start < loop.start) && pipeline,
  );
  draft.replace(loop, `for ${name} in ${glob.text}`, {
    start: pipeline.start,
    end: loop.condition.items[0]?.end ?? loop.start,
  });
  adaptBody(draft, loop.body, name, glob);
}

function siteOf(command: Simple): Substitution | Pipeline | undefined {
  const pipeline = command.parent?.type === "pipeline" ? command.parent : undefined;
  if (pipeline?.items[0] === command && pipeline.items.some(isReadLoop)) return pipeline;
  const substitution = (pipeline ?? command).parent?.parent;
  if (substitution?.type !== "substitution" || listingIn(wordOf(substitution))?.command !== command) return undefined;
  const owner = wordOf(substitution).parent;
  const isFirstInLoop = owner?.type === "for" && owner.items?.find(listingIn) === wordOf(substitution);
  return owner?.type === "assignment" || (isSplit(substitution) && (isFirstInLoop || owner?.type === "array"))
    ? substitution
    : undefined;
}

export const lsLoop: Transform<Substitution | Pipeline> = {
  id: "ls-loop",
  summary: "Loop over a glob, not over the output of ls",
  description: `The output of \`ls\` is split at blanks and expanded again, which breaks on ordinary file names. A \`for\` loop, a \
variable that only feeds one, \`ls | while read\` and \`a=($(ls …))\` all become globs.

No match still runs the body no times, by a guard and never by turning on \`nullglob\`. A directory still gives bare \
names, unless the body only joins the directory back on, and then it gets the path. A directory variable that may be \
empty never becomes \`/*\`. The loop's variable is quoted in the body. An sh script gets POSIX syntax.`,
  example: {
    before: `for log in $(ls /var/log/app/*.log); do\n  gzip $log\ndone\n`,
    after: `for log in /var/log/app/*.log; do\n  [[ -e $log || -L $log ]] || continue\n  gzip "$log"\ndone\n`,
  },
  reasons,
  warnings: [LOOP_OVER_LS, SPLIT_OUTPUT_IN_ARRAY],
  trigger: /\bls\b/,
  sites: (script) => commandsNamed(script, "ls").flatMap((command) => siteOf(command) ?? []),
  judge(site, project) {
    const draft = (write: (draft: LsDraft) => void): Finding =>
      propose(project, site, "the output of ls is used as a list of names", reasons, write);
    if (site.type === "pipeline")
      return draft((each) => rewritePipeline(each, site, site.items.find(isReadLoop) as While));
    const word = wordOf(site);
    const owner = word.parent;
    const listing = listingIn(word) as Listing;
    if (owner?.type === "for") return draft((each) => rewriteFor(each, owner));
    const assignment = owner?.type === "array" ? owner.parent?.parent : owner;
    if (assignment?.type !== "assignment") return undefined;
    if (owner?.type === "array") return draft((each) => rewriteArray(each, assignment, word, listing));
    const loop = loopFedBy(project, assignment);
    return loop && draft((each) => rewriteThroughVariable(each, assignment, listing, loop));
  },
};
