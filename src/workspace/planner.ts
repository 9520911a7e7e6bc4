import manifest from "../../package.json" with { type: "json" };
import { inferTarget, type Target } from "../analysis/bash-version/target.ts";
import { migrate } from "../engine/migrate.ts";
import { byPath } from "../engine/plan.ts";
import type { Request } from "../engine/request.ts";
import type { Outcome } from "../report/outcome.ts";
import { loadGrammar } from "../syntax/parser/grammar.ts";
import { checkFor } from "./bash-check.ts";
import { rootFinder } from "./globs.ts";
import type { Settings } from "./settings.ts";
import type { Workspace } from "./workspace.ts";

/** Runs the engine on a workspace with the user's settings. */
export class Planner {
  private inferred: Target | undefined;
  private readonly checkSyntax = checkFor(() => this.target().version);

  constructor(
    readonly workspace: Workspace,
    readonly settings: Settings,
  ) {}

  readonly target = (): Target =>
    this.settings.target ?? (this.inferred ??= inferTarget(this.workspace.ownScripts(), this.workspace));

  async plan(overrides: Partial<Request> = {}): Promise<Outcome> {
    const { workspace, settings, target, checkSyntax } = this;
    await loadGrammar();
    const request = {
      ...settings,
      sources: workspace,
      target: () => target().version,
      checkSyntax,
      rootOf: await rootFinder(settings.roots, workspace.root),
      ...overrides,
    };
    const plan = await migrate(request);
    const skipped = [...workspace.skipped, ...plan.skipped].sort(byPath);
    return { ...plan, skipped, transforms: request.transforms, target, toolVersion: manifest.version };
  }
}
