import { type FixBuilder, LOOP_OVER_LS, SPLIT_OUTPUT_IN_ARRAY, type Transform } from "#fix";
import type { Model } from "#model";
import {
  commandsNamed,
  type For,
  type Pipeline,
  redirectsDescriptor,
  type Simple,
  type Statement,
  type Substitution,
  type While,
} from "#syntax";
import { distinct } from "#util";
import { isSplit, solePiece, wordOf } from "#words";
import { type Listing, listingOf, readListing } from "../shared/listing.ts";
import { isReadLoop } from "../shared/read-loops.ts";
import { rewriteArray } from "./arrays.ts";
import { listingIn, loopFedBy, rewriteFor, rewriteThroughVariable } from "./for-loops.ts";
import { rewritePipeline, rewriteRedirected } from "./read-loops.ts";
import { type LsReason, reasons } from "./reasons.ts";

type Site = Substitution | Pipeline;
type Rewrite = (fix: FixBuilder<LsReason>) => void;

/** The pipeline or the substitution that takes the output of an `ls`. */
function siteOf(command: Simple): Site | undefined {
  const pipeline = command.parent?.type === "pipeline" ? command.parent : undefined;
  if (pipeline && pipeline.items[0] !== command) return undefined;
  if (pipeline?.items.some(isReadLoop)) return pipeline;
  const statement = pipeline ?? command;
  const owner = (statement.parent?.type === "chain" ? statement.parent : statement).parent?.parent;
  return owner?.type === "substitution" ? owner : undefined;
}

function pipelineRewrite(pipeline: Pipeline): Rewrite {
  const position = pipeline.items.findIndex(isReadLoop);
  const listing = readListing(pipeline.items.slice(0, position)) as Listing;
  return (fix) => rewritePipeline(fix, pipeline, pipeline.items[position] as While, listing);
}

function loopRewrite(site: Substitution, loop: For): Rewrite | undefined {
  if (!isSplit(site)) return undefined;
  if (!listingOf(site.body)) return (fix) => fix.decline("other-commands");
  // Only the first listing reports the loop.
  const isLater = loop.items?.some((item) => item.end < site.start && listingIn(item));
  return isLater ? undefined : (fix) => rewriteFor(fix, loop);
}

function substitutionRewrite(model: Model, site: Substitution): Rewrite | undefined {
  const word = wordOf(site);
  const owner = word.parent;
  if (owner?.type === "for") return loopRewrite(site, owner);
  if (owner?.type === "redirect") {
    const loop = owner.parent as Statement;
    const fed = redirectsDescriptor(owner, "0") && solePiece(word) === site ? listingOf(site.body) : undefined;
    return fed && isReadLoop(loop) && site.style !== ">("
      ? (fix) => rewriteRedirected(fix, owner, loop, fed)
      : undefined;
  }
  const listing = listingIn(word);
  const assignment = owner?.type === "array" && isSplit(site) ? owner.parent?.parent : owner;
  if (!listing || assignment?.type !== "assignment") return undefined;
  if (owner !== assignment) return (fix) => rewriteArray(fix, assignment, word, listing);
  const loop = loopFedBy(model, assignment);
  return loop && ((fix) => rewriteThroughVariable(fix, assignment, listing, loop));
}

export const lsLoop: Transform<Site> = {
  id: "ls-loop",
  summary: "Loop over a glob, not over the output of ls",
  commit: {
    subject: "Use globs, not the output of ls",
    why: "The output of ls is split at blanks and expanded again, which breaks on ordinary file names.",
  },
  description: `The output of \`ls\` is split at blanks and expanded again, which breaks on ordinary file names. A \`for\` loop, a \
variable that only feeds one, \`ls | while read\`, \`done < <(ls)\` and \`a=($(ls …))\` all become globs.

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
  sites: (script) => distinct(commandsNamed(script, "ls").flatMap((command) => siteOf(command) ?? [])),
  check({ site, model, fix }) {
    const rewrite = site.type === "pipeline" ? pipelineRewrite(site) : substitutionRewrite(model, site);
    if (!rewrite) return;
    fix.report("the output of ls is used as a list of names");
    rewrite(fix);
  },
};
