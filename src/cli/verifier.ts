import { Failure, keepPassing } from "#util";
import { type Finding, placeOf } from "../engine/plan.ts";
import { type Outcome } from "../report/outcome.ts";
import { printable } from "../report/printable.ts";
import { plural } from "../report/style.ts";
import { type CommandResult, UserCommand } from "../workspace/user-command.ts";
import type { WorkTree } from "../workspace/work-tree.ts";
import type { Run } from "./run.ts";
import type { Terminal } from "./terminal.ts";

const SHOWN_LINES = 20;

/** `apply --verify`: keeps the rewrites with which the user's command passes. */
export class Verifier {
  private readonly command: UserCommand;
  private runs = 0;

  constructor(
    command: string,
    private readonly terminal: Terminal,
    private readonly tree: WorkTree,
  ) {
    if (command.trim() === "") throw new Failure("--verify needs a command");
    this.command = new UserCommand(command);
  }

  async checkUntouchedTree(): Promise<void> {
    const { passed, ending, output } = await this.runCommand("the untouched tree");
    if (passed) return;
    if (output) this.terminal.alert(...output.trimEnd().split(/\r?\n/).slice(-SHOWN_LINES).map(printable));
    throw new Failure(`"${this.command.text}" fails before any rewrite, with ${ending}`);
  }

  /** Leaves the tree as the outcome that it gives. */
  async narrow(whole: Outcome, run: Run): Promise<Outcome> {
    // In the order made, so that a rewrite comes after any that it builds on.
    const rewrites = whole.steps.flatMap(({ findings }) => findings);
    if (rewrites.length === 0) return whole;
    let outcome = whole;
    const kept = await keepPassing(rewrites, async (tried) => {
      outcome = tried === rewrites ? whole : await this.planOnly(run, tried);
      await this.tree.write(outcome.changes);
      return (await this.runCommand(`${tried.length} of ${plural(rewrites.length, "rewrite")}`)).passed;
    });
    if (!kept)
      throw new Failure(
        `"${this.command.text}" fails on a tree with which it passed, so it cannot tell which rewrite is at fault`,
      );
    const made = new Set(outcome.steps.flatMap(({ findings }) => findings.map(({ id }) => id)));
    const tried = new Set(kept);
    const dropped = rewrites.filter(({ id }) => !made.has(id));
    for (const rewrite of dropped) {
      const cause = tried.has(rewrite) ? "it builds on a dropped rewrite" : "the command fails with it";
      this.terminal.alert(
        printable(`dropped: ${placeOf(rewrite.at)}: ${rewrite.transform.id}: ${cause}: ${rewrite.at.source.trim()}`),
      );
    }
    return { ...outcome, dropped };
  }

  stop(): void {
    this.command.stop();
  }

  private planOnly(run: Run, rewrites: readonly Finding[]): Promise<Outcome> {
    const verdicts = new Map(rewrites.map(({ id, verdict }) => [id, verdict]));
    return run.plan({
      unsafe: true,
      thorough: true,
      // The files hold rewrites by now, so a signal has to wait for the handler that puts them back.
      interruptibly: undefined,
      choose: ({ id, verdict }) => verdicts.has(id) && (verdict === "safe" || verdicts.get(id) === "unsafe"),
    });
  }

  private async runCommand(subject: string): Promise<CommandResult> {
    const label = `verify: run ${++this.runs}, on ${subject}`;
    const started = Date.now();
    const seconds = (): number => Math.round((Date.now() - started) / 1000);
    const ticker = setInterval(() => this.terminal.progress(`${label}: ${seconds()} s`), 250);
    const result = await this.command.run().finally(() => clearInterval(ticker));
    this.terminal.note(`${label}: ${result.passed ? "passed" : "failed"} in ${seconds()} s`);
    return result;
  }
}
