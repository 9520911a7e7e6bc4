import { causeOf, Failure } from "#util";
import { type ChildProcess, spawn } from "node:child_process";

const KEPT_OUTPUT = 8192;

export interface CommandResult {
  passed: boolean;
  /** Such as `exit status 1`. */
  ending: string;
  /** The end of what it printed. */
  output: string;
}

/** The command given to `--verify`. */
export class UserCommand {
  private child: ChildProcess | undefined;

  constructor(readonly text: string) {}

  run(): Promise<CommandResult> {
    return new Promise((resolve, reject) => {
      // A group of its own, so that `stop` reaches all that it starts.
      const child = (this.child = spawn(this.text, { shell: true, detached: true, stdio: ["ignore", "pipe", "pipe"] }));
      let output = "";
      const streams = [child.stdout, child.stderr];
      for (const stream of streams)
        stream.setEncoding("utf8").on("data", (data: string) => (output = (output + data).slice(-KEPT_OUTPUT)));
      child.on("error", (cause) => reject(new Failure(`cannot run ${this.text}: ${causeOf(cause)}`, { cause })));
      // A server that it left running would hold the pipes open for ever.
      child.on("exit", () => setTimeout(() => streams.forEach((stream) => stream.destroy()), 200).unref());
      child.on("close", (status, signal) => {
        this.child = undefined;
        resolve({
          passed: status === 0,
          ending: signal ? `signal ${signal}` : `exit status ${String(status)}`,
          output,
        });
      });
    });
  }

  stop(): void {
    try {
      if (this.child?.pid) process.kill(-this.child.pid, "SIGTERM");
    } catch {
      // It has just ended by itself.
    }
  }
}
