/** Runs git. */
import { causeOf, errorCodeOf, Failure, Interrupted } from "#util";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export interface GitOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
  discardsOutput?: boolean;
}

const SETTINGS = ["-c", "core.fsmonitor=false", "-c", "diff.autoRefreshIndex=true"];

/** Git ran, and exited with an error. */
class GitRefused extends Failure {}

/** Found without starting git, which a hook's run on one file never needs. */
export function gitRootOf(directory: string): string | undefined {
  const marker = join(directory, ".git");
  // In a worktree or a submodule it is a file.
  if (existsSync(join(marker, "HEAD")) || (existsSync(marker) && !existsSync(`${marker}/`))) return directory;
  return dirname(directory) === directory ? undefined : gitRootOf(dirname(directory));
}

export function gitBytes(
  root: string,
  args: readonly string[],
  { input, env, discardsOutput }: GitOptions = {},
): Buffer {
  const { error, status, signal, stdout, stderr } = spawnSync("git", [...SETTINGS, ...args], {
    cwd: root,
    input,
    env: { ...process.env, ...env },
    stdio: ["pipe", discardsOutput ? "ignore" : "pipe", "pipe"],
    maxBuffer: Infinity,
  });
  if (errorCodeOf(error) === "ENOENT") throw new Failure(`${root} is a git repository, and git is not on the PATH`);
  if (signal === "SIGINT" || signal === "SIGTERM" || signal === "SIGHUP") throw new Interrupted(signal);
  // When git fails before it has read its input, its own message says more than the broken pipe does.
  if (error && errorCodeOf(error) !== "EPIPE") throw new Failure(`cannot run git: ${causeOf(error)}`, { cause: error });
  if (status === 0) return stdout;
  const complaint = stderr.toString().trim();
  throw new GitRefused(`git ${args[0] ?? ""} failed: ${complaint.replace(/\s*\n\s*/g, " ") || String(signal)}`);
}

export function git(root: string, args: readonly string[], options?: GitOptions): string {
  return gitBytes(root, args, options).toString().replace(/\n$/, "");
}

/** For a command that is given `-z`. */
export function gitRecords(root: string, args: readonly string[]): string[] {
  return gitBytes(root, args).toString().split("\0").filter(Boolean);
}

/** For a question that git answers with an error when the answer is "none". */
function ask(directory: string, args: readonly string[]): string | undefined {
  try {
    return git(directory, args);
  } catch (error) {
    if (error instanceof GitRefused) return undefined;
    throw error;
  }
}

export const commitNamed = (root: string, name: string): string | undefined =>
  ask(root, ["rev-parse", "--quiet", "--verify", `${name}^{commit}`]);

export const mergeBase = (root: string, commit: string): string | undefined =>
  ask(root, ["merge-base", commit, "HEAD"]);

/** `Name <address>`, if git knows who the user is. */
export const gitAuthor = (root: string): string | undefined =>
  /^.*>/.exec(ask(root, ["var", "GIT_AUTHOR_IDENT"]) ?? "")?.[0];

/** The place of a file of git's own, which a linked worktree or the environment may move. */
export const gitPath = (root: string, name: string): string =>
  resolve(root, git(root, ["rev-parse", "--git-path", name]));

export const gitFolder = (root: string): string => git(root, ["rev-parse", "--absolute-git-dir"]);
