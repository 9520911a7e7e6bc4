import type { Project } from "../analysis/project.ts";
import type { Transform } from "../rewrite/transform.ts";
import type { Script } from "../syntax/script.ts";
import type { Node } from "../syntax/tree.ts";
import { Lines } from "./lines.ts";
import { perScript } from "./per-script.ts";
import type { Skipped, Warning } from "./plan.ts";
import type { Request } from "./request.ts";

const sitesByTransform = perScript(() => new Map<Transform, readonly Node[]>());

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Which of the selected files are scripts that can be edited, and where their sites are. */
export class Survey {
  readonly scripts = new Set<string>();
  readonly withSites: string[] = [];
  readonly skipped: Skipped[] = [];
  private readonly examined = new Set<string>();

  constructor(
    private readonly request: Request,
    private readonly warn: (warning: Warning) => void,
  ) {}

  visit(path: string, project: Project): void {
    const file = this.request.sources.open(path);
    if (!file) return;
    if (file.kind === "data" && (file.shebang !== undefined || !project.isSourced(path))) {
      const reason = "it does not look like a shell script, and no script sources it";
      if (this.request.sources.named.has(path)) this.skipped.push({ path, reason });
      return;
    }
    if (file.kind === "other-shell") return void this.skipped.push({ path, reason: "it is written for another shell" });
    this.scripts.add(path);
    const hasSites = this.request.transforms.some((transform) => this.sites(transform, path, project).length > 0);
    if (hasSites) this.withSites.push(path);
    else project.release(path);
  }

  sites(transform: Transform, path: string, project: Project): readonly Node[] {
    if (!this.scripts.has(path) || project.text(path).search(transform.trigger) < 0) return [];
    if (!this.isEditable(path, project)) return [];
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
    if (this.scripts.has(path) && !this.examined.has(path)) {
      this.examined.add(path);
      const reason = this.reasonToSkip(project.script(path));
      if (reason) {
        this.scripts.delete(path);
        this.skipped.push({ path, reason });
      }
    }
    return this.scripts.has(path);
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
