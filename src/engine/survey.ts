import { memo } from "../analysis/memo.ts";
import type { Project } from "../analysis/project.ts";
import type { Transform } from "../rewrite/transform.ts";
import type { Script } from "../syntax/script.ts";
import type { Node } from "../syntax/tree.ts";
import { Lines } from "./lines.ts";
import { messageOf } from "./message-of.ts";
import type { Skipped, Warning } from "./plan.ts";
import type { Request } from "./request.ts";
import { suppressedIds } from "./suppressions.ts";

const sitesByTransform = memo<Script, Map<Transform, readonly Node[]>>(() => new Map());

/** Which of the selected files are scripts that can be edited, and where their sites are. */
export class Survey {
  readonly scripts = new Set<string>();
  readonly skipped: Skipped[] = [];
  private readonly examined = new Set<string>();

  /** Files that are scripts only if one sources them. */
  private readonly undecided = new Set<string>();

  constructor(
    private readonly request: Request,
    private readonly warn: (warning: Warning) => void,
  ) {
    for (const { path, kind } of request.sources.selected.flatMap((path) => request.sources.open(path) ?? [])) {
      if (kind === "other-shell") this.skipped.push({ path, reason: "it is written for another shell" });
      else (kind === "data" ? this.undecided : this.scripts).add(path);
    }
  }

  /** Every file that may turn out to be a script, sorted. */
  candidates(): string[] {
    return [...this.scripts, ...this.undecided].sort();
  }

  sites(transform: Transform, path: string, project: Project, text = project.text(path)): readonly Node[] {
    if (text.search(transform.trigger) < 0 || !this.isEditable(path, project)) return [];
    const script = project.script(path);
    const known = sitesByTransform(script);
    try {
      if (!known.has(transform)) known.set(transform, transform.sites(script));
    } catch (cause) {
      known.set(transform, []);
      this.warn({ message: `${path}: ${transform.id} failed and left this file alone: ${messageOf(cause)}`, cause });
    }
    return known.get(transform) ?? [];
  }

  isEditable(path: string, project: Project): boolean {
    if (this.isScript(path, project) && !this.examined.has(path)) {
      this.examined.add(path);
      this.checkSuppressions(project.script(path));
      const reason = this.reasonToSkip(project.script(path));
      if (reason) {
        this.scripts.delete(path);
        this.skipped.push({ path, reason });
      }
    }
    return this.scripts.has(path);
  }

  hasSites(path: string, project: Project): boolean {
    if (!this.isScript(path, project)) return false;
    const text = project.text(path);
    return this.request.transforms.some((transform) => this.sites(transform, path, project, text).length > 0);
  }

  private isScript(path: string, project: Project): boolean {
    if (this.undecided.delete(path)) {
      if (project.file(path)?.shebang === undefined && project.isSourced(path)) this.scripts.add(path);
      else if (this.request.sources.named.has(path)) {
        this.skipped.push({ path, reason: "it does not look like a shell script, and no script sources it" });
      }
    }
    return this.scripts.has(path);
  }

  private checkSuppressions(script: Script): void {
    const { knownIds } = this.request;
    if (!knownIds || !script.text.includes("shellshift")) return;
    for (const { id, offset } of suppressedIds(script).filter(({ id }) => id !== "all" && !knownIds.includes(id))) {
      const { line } = new Lines(script.text).position(offset);
      this.warn({ message: `${script.path}:${line}: the comment disables "${id}", which is not a transform` });
    }
  }

  private reasonToSkip({ path, text, problem }: Script): string | undefined {
    if (!problem) return undefined;
    const cause = `line ${new Lines(text).position(problem.offset).line}: ${problem.message}`;
    if (problem.kind === "limit") return `past a limit: ${cause}`;
    const complaint = this.request.checkSyntax([text])?.[0];
    if (complaint) return `Bash rejects it: ${complaint}`;
    this.warn({ message: `${path}: could not be read to its end, so the rest is left alone (${cause})` });
    return undefined;
  }
}
