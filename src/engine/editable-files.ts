/** Which files are scripts that may be edited, and why the others are skipped. A file is looked into only as far as needed. */
import type { Script } from "#syntax";
import type { Database } from "../analysis/db/database.ts";
import { isSourced } from "../analysis/sources/source-graph.ts";
import { Lines } from "../text/lines.ts";
import type { Skipped, Warning } from "./plan.ts";
import type { Request } from "./request.ts";

/** How far a file has got: it is a `script`, our parser has `read` it, and Bash has `accepted` it. */
type Stage = "no" | "script" | "read" | "accepted";

export class EditableFiles {
  readonly skipped: Skipped[] = [];
  private readonly stages = new Map<string, Stage>();
  private readonly codeEnds = new Map<string, number>();

  constructor(
    private readonly db: Database,
    private readonly request: Request,
    private readonly warn: (warning: Warning) => void,
  ) {}

  /** A file that says nothing of itself is a script if one sources it. */
  isScript(path: string): boolean {
    if (!this.stages.has(path)) {
      const { sources } = this.request;
      const file = sources.mayEdit(path) ? sources.open(path) : undefined;
      const isScript =
        file?.kind === "data" ? file.shebang === undefined && isSourced(this.db, path) : file !== undefined;
      this.stages.set(path, isScript ? "script" : "no");
      if (file?.kind === "other-shell") this.skip(path, "it is written for another shell");
      else if (file && !isScript && sources.named.has(path))
        this.skip(path, "it does not look like a shell script, and no script sources it");
    }
    return this.stages.get(path) !== "no";
  }

  /** Parses the script. */
  isReadable(path: string): boolean {
    if (this.isScript(path) && this.stages.get(path) === "script") {
      const script = this.db.script(path);
      this.stages.set(path, script.problem ? "accepted" : "read");
      this.codeEnds.set(path, script.codeEnd);
      const reason = this.reasonToSkip(script);
      if (reason) this.skip(path, reason);
    }
    return this.isScript(path);
  }

  /** Those of these files that may be edited. Bash rejects some that our parser reads, and is asked about all at once. */
  editableAmong(paths: readonly string[]): string[] {
    this.askBash(paths.filter((path) => this.isReadable(path)));
    return paths.filter((path) => this.isScript(path));
  }

  private askBash(paths: readonly string[]): void {
    const unasked = paths.filter((path) => this.stages.get(path) === "read");
    if (unasked.length === 0) return;
    const codeOf = (path: string): string => this.db.snapshot.text(path).slice(0, this.codeEnds.get(path));
    const complaints = this.request.checkSyntax(unasked.map(codeOf));
    for (const [index, path] of unasked.entries()) {
      this.stages.set(path, "accepted");
      if (complaints?.[index]) this.skip(path, `Bash rejects it: ${complaints[index]}`);
    }
  }

  private skip(path: string, reason: string): void {
    this.stages.set(path, "no");
    this.skipped.push({ path, reason });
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
