/** Runs scripts in real Bash. `BASH_UNDER_TEST` names another Bash than the one on the path. */
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { type BashVersion, compareVersions } from "../analysis/bash-version/features.ts";
import { versionOfBash } from "../workspace/bash-check.ts";

const NAMED = process.env.BASH_UNDER_TEST ?? "bash";

/** Found once, as the scripts run in another folder and with another `PATH`. */
export const BASH = NAMED.includes("/")
  ? resolve(NAMED)
  : ((process.env.PATH ?? "")
      .split(delimiter)
      .map((folder) => resolve(folder, NAMED))
      .find((path) => fs.existsSync(path)) ?? NAMED);

interface BashResult {
  stdout: string;
  stderr: string;
  status: unknown;
}

let version: BashVersion | undefined;

export const versionUnderTest = (): BashVersion => (version ??= versionOfBash(BASH));

/** The target under which to run a test that asks for `wanted`: never one that the Bash under test falls short of. */
export const runnableTarget = (wanted: BashVersion): BashVersion =>
  compareVersions(versionUnderTest(), wanted) < 0 ? versionUnderTest() : wanted;

export const isOldBash = (): boolean => compareVersions(versionUnderTest(), "4.4") < 0;

/** Whether a script failed for syntax or a builtin that the Bash under test is too old to have. */
export const needsNewerBash = ({ stderr }: BashResult): boolean =>
  isOldBash() &&
  /syntax error|bad substitution|: invalid (shell )?option|(mapfile|readarray|coproc): command not found|conditional binary/.test(
    stderr,
  );

/** `show a 'b c'` prints `[a][b c]`. It is a program, so that it sees what any other would. */
const SHOW = "#!/bin/sh\nfor argument do printf '[%s]' \"$argument\"; done\necho\n";

/** Runs `main.sh` in an empty directory. `env` and `args` are shell text. */
export async function runInBash(files: Record<string, string>, { args = "", env = "" } = {}): Promise<BashResult> {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "shellshift-run-")));
  try {
    const all = {
      ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text])),
      "bin/show": SHOW,
    };
    for (const [path, text] of Object.entries(all)) {
      fs.mkdirSync(dirname(join(root, path)), { recursive: true });
      fs.writeFileSync(join(root, path), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
    }
    const cwd = join(root, "work");
    fs.mkdirSync(cwd);
    const command = ["-c", `${env} "$0" ../src/main.sh ${args} </dev/null`, BASH];
    const settings = {
      cwd,
      env: { PATH: `${root}/bin:/usr/bin:/bin`, HOME: "/home/user", LC_ALL: "C" },
      timeout: 30_000,
    };
    return await new Promise<BashResult>((done, fail) => {
      execFile("bash", command, settings, (error, stdout, stderr) =>
        error?.killed
          ? fail(new Error(`the script did not end in ${settings.timeout / 1000} seconds`))
          : done({ stdout: stdout.replaceAll(root, ""), stderr, status: error ? (error.code ?? error.signal) : 0 }),
      );
    });
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
