import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { causeOf, Failure } from "./failure.ts";

export interface GitOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
}

/** Found without starting git, which a hook's run on one file never needs. */
export function gitRootOf(directory: string): string | undefined {
  const marker = join(directory, ".git");
  // In a worktree or a submodule it is a file.
  if (existsSync(join(marker, "HEAD")) || (existsSync(marker) && !existsSync(`${marker}/`))) return directory;
  return dirname(directory) === directory ? undefined : gitRootOf(dirname(directory));
}

export function git(root: string, args: readonly string[], { input, env }: GitOptions = {}): string {
  const { error, status, stdout, stderr } = spawnSync("git", ["-c", "core.fsmonitor=false", ...args], {
    cwd: root,
    input,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (error) throw new Failure(`cannot run git: ${causeOf(error)}`, { cause: error });
  if (status !== 0) throw new Failure(`git ${args[0] ?? ""} failed: ${stderr.trim().replace(/\s*\n\s*/g, " ")}`);
  return stdout;
}

export function gitFiles(root: string, ...flags: string[]): string[] {
  return git(root, ["ls-files", "-z", ...flags])
    .split("\0")
    .filter(Boolean);
}

/** `Name <address>`, if git knows who the user is. */
export function gitAuthor(directory: string): string | undefined {
  try {
    return /^.*>/.exec(git(directory, ["var", "GIT_AUTHOR_IDENT"]))?.[0];
  } catch {
    return undefined;
  }
}
