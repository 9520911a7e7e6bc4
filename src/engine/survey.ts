import { memo } from "../analysis/memo.ts";
import type { Project } from "../analysis/project.ts";
import type { Transform } from "../rewrite/transform.ts";
import type { Script } from "../syntax/script.ts";
import type { Node } from "../syntax/tree.ts";
import { groupBy } from "./group.ts";
import { Lines } from "./lines.ts";
import { messageOf } from "./message-of.ts";
import type { Pacer } from "./pacer.ts";
import type { Skipped, Warning } from "./plan.ts";
import type { Request } from "./request.ts";

const sitesByTransform = memo<Script, Map<Transform, readonly Node[]>>(() => new Map());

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

  /** Scripts come first: whether a data file is sourced takes analysis, after which no tree may be released. */
  async take(project: Project, pacer: Pacer): Promise<void> {
    const { sources } = this.request;
    const files = sources.selected.flatMap((path) => sources.open(path) ?? []);
    const byKind = groupBy(files, ({ kind }) => (kind === "data" || kind === "other-shell" ? kind : "script"));
    for (const { path } of byKind.get("other-shell") ?? []) {
      this.skipped.push({ path, reason: "it is written for another shell" });
    }
    await pacer.each("reading", byKind.get("script") ?? [], ({ path }) => {
      if (!this.admit(path, project)) project.release(path);
    });
    await pacer.each("following source", byKind.get("data") ?? [], ({ path, shebang }) => {
      if (shebang === undefined && project.isSourced(path)) this.admit(path, project);
      else if (sources.named.has(path)) {
        this.skipped.push({ path, reason: "it does not look like a shell script, and no script sources it" });
      }
    });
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

  /** Gives whether the script has a site. */
  private admit(path: string, project: Project): boolean {
    this.scripts.add(path);
    const text = project.text(path);
    const hasSites = this.request.transforms.some((transform) => this.sites(transform, path, project, text).length > 0);
    if (hasSites) this.withSites.push(path);
    return hasSites;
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
