import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Measure {
  seconds: number;
  /** The fastest round and the slowest. */
  range: [number, number];
  megabytes: number;
}

export interface Job {
  command: string[];
  cwd: string;
  /** The highest exit status that is not a failure. */
  tolerates?: number;
}

const REPORT = join(tmpdir(), `shellshift-bench-${process.pid}`);
/** Extra certificates or options slow every start of Node alike, which would flatter the ratio to `node -e 0`. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE|SHELLSHIFT)_/.test(name)),
);

function once({ command, cwd, tolerates = 0 }: Job): Omit<Measure, "range"> {
  const started = performance.now();
  const { status, error } = spawnSync("/usr/bin/time", ["-q", "-f", "%M", "-o", REPORT, ...command], {
    cwd,
    env: ENVIRONMENT,
    stdio: "ignore",
  });
  if (error) throw new Error("the benchmark needs GNU time, as /usr/bin/time", { cause: error });
  if (status === null || status > tolerates) throw new Error(`${command.slice(0, 4).join(" ")} exited ${status}`);
  return { seconds: (performance.now() - started) / 1000, megabytes: Number(readFileSync(REPORT, "utf8")) / 1024 };
}

export const median = (numbers: number[]): number => numbers.sort((a, b) => a - b)[numbers.length >> 1] ?? NaN;

/** The medians of several rounds. The jobs take turns, so that a busy spell hits them alike. */
export function measure<Name extends string>(rounds: number, jobs: Record<Name, Job>): Record<Name, Measure> {
  const names = Object.keys(jobs) as Name[];
  const results = Array.from({ length: rounds }, () => names.map((name) => once(jobs[name])));
  const summarise = (index: number): Measure => {
    const seconds = results.map((round) => round[index]?.seconds ?? NaN);
    return {
      seconds: median(seconds),
      range: [Math.min(...seconds), Math.max(...seconds)],
      megabytes: median(results.map((round) => round[index]?.megabytes ?? NaN)),
    };
  };
  return Object.fromEntries(names.map((name, index) => [name, summarise(index)])) as Record<Name, Measure>;
}

export const isInstalled = (tool: string): boolean => spawnSync(tool, ["--version"]).status === 0;

export const BIN = fileURLToPath(new URL("../bin/shellshift.js", import.meta.url));

export const diff = (cwd: string, ...paths: string[]): Job => ({
  command: [process.execPath, BIN, "diff", "--bash", "4.4", ...paths],
  cwd,
});
