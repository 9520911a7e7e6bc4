import { Failure, interruptibly } from "#util";
import { warningText } from "../engine/plan.ts";
import type { Request } from "../engine/request.ts";
import type { Outcome } from "../report/outcome.ts";
import { printable } from "../report/printable.ts";
import { skippedLines, summaryOf } from "../report/summary.ts";
import { loadConfig } from "../workspace/config-file.ts";
import type { TreeVersion } from "../workspace/git/tree-version.ts";
import { type GivenPaths, resolvePaths, resolveUnsaved } from "../workspace/given-paths.ts";
import { workspaceOfInput } from "../workspace/in-memory.ts";
import { parseOperand, selectorOf } from "../workspace/line-selection.ts";
import { Planner } from "../workspace/planner.ts";
import { type Settings, settingsOf } from "../workspace/settings.ts";
import { openWorkspace, type Workspace, type WorkspaceChoice } from "../workspace/workspace.ts";
import type { SharedOptions } from "./options.ts";
import { loadCatalogue } from "./plugins.ts";
import { stackOf, Terminal } from "./terminal.ts";

/** What the commands that read scripts share: the files, the settings, the plan and the summary. */
export class Run {
  readonly terminal: Terminal;
  private readonly planner: Planner;

  private constructor(
    readonly paths: readonly string[],
    readonly options: SharedOptions,
    readonly settings: Settings,
    readonly workspace: Workspace,
    /** Absent unless lines were given, or `--since`. */
    readonly selects: Request["selects"],
  ) {
    this.terminal = new Terminal(options);
    this.planner = new Planner(workspace, settings);
  }

  static async start(
    paths: readonly string[],
    options: SharedOptions,
    version: TreeVersion = "work tree",
  ): Promise<Run> {
    const cwd = process.cwd();
    const settings = settingsOf(options, await loadConfig(options.config, cwd), await loadCatalogue(options), cwd);
    const operands = (paths.length > 0 ? paths : ["."]).map(parseOperand);
    const names = operands.map(({ name }) => name);
    const workspace = await (readsInput(paths, options)
      ? fromInput(paths, options, settings)
      : openWorkspace(filesChosen(resolvePaths(names, cwd), options, settings, version)));
    const run = new Run(paths, options, settings, workspace, selectorOf(operands, options.since, workspace));
    for (const { path, reason } of workspace.unreadable) {
      run.terminal.alert(printable(`shellshift: cannot read ${path}: ${reason}`));
      process.exitCode = 2;
    }
    return run;
  }

  /** Whether the scripts are files of a git repository, as opposed to standard input or a plain folder. */
  get readsGitFiles(): boolean {
    return this.workspace.inGit && !readsInput(this.paths, this.options);
  }

  plan(overrides: Partial<Request> = {}): Promise<Outcome> {
    return this.planner.plan({
      selects: this.selects,
      onProgress: (activity, done, total) => this.terminal.progress(`${activity}: ${done} of ${total} files`),
      interruptibly,
      ...overrides,
    });
  }

  /** Warns of each changed file whose patch is against git's copy, so may not apply to the work tree. */
  warnOfUncommitted({ changes }: Outcome): void {
    for (const { path } of changes.filter(({ path }) => this.workspace.uncommitted.has(path)))
      this.terminal.warn("warning", `${path} has uncommitted changes, and the patch is for the text that git stores`);
  }

  /** Prints skipped files, warnings and counts, and then `closing` if anything was found. */
  summarise(outcome: Outcome, closing: readonly string[]): void {
    const { terminal } = this;
    if (this.options.quiet) return;
    const found = outcome.findings.length > 0;
    if (found && process.stdout.isTTY) terminal.note("");
    for (const line of skippedLines(outcome)) terminal.warn("skipped", line);
    for (const warning of outcome.warnings) {
      terminal.warn("warning", warningText(warning));
      process.stderr.write(stackOf(warning.cause));
    }
    terminal.note(...summaryOf(outcome, terminal.paintNotes), ...(found ? closing.map(printable) : []));
  }
}

export const readsInput = (paths: readonly string[], { stdinFilename }: SharedOptions): boolean =>
  paths.includes("-") || stdinFilename !== undefined;

async function fromInput(paths: readonly string[], options: SharedOptions, settings: Settings): Promise<Workspace> {
  if (paths.length > 1 || paths.some((path) => path !== "-"))
    throw new Failure("standard input cannot be given with other paths");
  if (options.editRelated) throw new Failure("--edit-related cannot be used with standard input");
  const { stdinFilename: name } = options;
  const given = name === undefined ? undefined : resolveUnsaved(name, process.cwd(), "--stdin-filename");
  const input = Buffer.concat((await process.stdin.toArray()) as Buffer[]);
  if (!given) return workspaceOfInput(input, process.cwd());
  return openWorkspace({
    ...filesChosen(given, options, settings, "work tree"),
    standIns: new Map(given.given.map(({ path }) => [path, input])),
  });
}

function filesChosen(
  given: GivenPaths,
  options: SharedOptions,
  settings: Settings,
  version: TreeVersion,
): WorkspaceChoice {
  return {
    paths: given,
    version,
    exclusions: settings.exclusions,
    shellIsGiven: settings.shell !== undefined,
    presumeScripts: options.shell !== undefined,
    editRelated: options.editRelated ?? false,
  };
}
