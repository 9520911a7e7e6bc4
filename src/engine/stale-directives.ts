import type { Project } from "../analysis/project.ts";
import type { Edit } from "../rewrite/finding.ts";
import type { Transform } from "../rewrite/transform.ts";
import type { Batch } from "./draft.ts";
import type { Candidate } from "./judge.ts";
import { type Directive, directivesOver, removeCodes } from "./shellcheck-directives.ts";

export interface Pass {
  transform: Transform;
  made: readonly Candidate[];
  batch: Batch;
}

/** The ShellCheck directives for a pass's idiom that lie over its edits, each with a finding that it covers. */
export type Covering = Map<Directive, { owner: Candidate; path: string }>;

export function coveringDirectives({ transform, made }: Pass, before: Project): Covering {
  const codes = (transform.warnings ?? []).map(({ code }) => code);
  const covering: Covering = new Map();
  for (const owner of made) {
    for (const edit of owner.edits) {
      const { path } = edit;
      for (const directive of directivesOver(before.script(path), edit, codes))
        covering.set(directive, { owner, path });
    }
  }
  return covering;
}

/** Edits that remove the directives which a pass made pointless, each with the finding that it is part of. */
export function staleDirectives(
  { transform, batch }: Pass,
  covering: Covering,
  after: Project,
): { owner: Candidate; edit: Edit }[] {
  const warnings = transform.warnings ?? [];
  return [...covering].flatMap(([directive, { owner, path }]) => {
    const set = batch.get(path);
    if (!set) return [];
    const script = after.script(path);
    // One character more on each side takes in what was inserted at the edges.
    const widened = set.forward({ start: directive.reach.start - 1, end: directive.reach.end + 1 });
    const reach = { start: widened.start + 1, end: widened.end - 1 };
    const gone = warnings.filter((warning) => !warning.occursIn(script, reach)).map(({ code }) => code);
    const splice = removeCodes(directive, gone, script.text, set.forward(directive).start);
    return splice ? [{ owner, edit: { path, ...splice } }] : [];
  });
}
