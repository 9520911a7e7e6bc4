import { manual, quiet, unsafe } from "#fix";

/** The reasons that the engine can add to a finding of any transform. */
export const ENGINE_REASONS = {
  "posix-sh": quiet(
    "The rewrite needs Bash, and this file is a POSIX sh script or is sourced by one.",
    "Leave it, or make the script a Bash one. For a file with no shebang that only Bash reads, add `# shellcheck shell=bash` or pass `--shell bash`.",
  ),
  "other-shells": manual(
    "The file tests for zsh or ksh, so they may read it too, and they may lack what the rewrite uses.",
    "Rewrite it by hand, in a form that each of those shells has.",
  ),
  "bash-too-old": manual(
    "The rewrite uses something that the target Bash lacks.",
    "If the scripts only run on a newer Bash, say so with `--bash` or in `.shellshift.json`.",
  ),
  "file-not-editable": manual(
    "Part of the rewrite lies in a file that is outside the given paths, not checked out, excluded, generated, vendored or skipped.",
    "Name that file on the command line too, or change all the places by hand. If it is not on disk, check it out, or stage its deletion.",
  ),
  "partly-suppressed": manual(
    "Part of the rewrite lies under a `# shellshift disable` comment, and a rewrite is whole or absent.",
    "Remove that comment, or put one on this site too.",
  ),
  "unreadable-code": manual(
    "Part of the rewrite lies in text that could not be read as shell code.",
    "Make the change by hand.",
  ),
  "inside-backticks": manual(
    "The rewrite lies inside backticks, where backslashes and backticks mean something else.",
    "Turn the backticks into `$(…)`, then run again.",
  ),
  "shellcheck-directive": unsafe(
    "A `# shellcheck disable` comment for this idiom may mean that the author wants the splitting that the rewrite changes.",
    "Check that nothing relies on the value being split there.",
  ),
  "unseen-users": unsafe(
    "The script came from standard input inside a repository. This assumes that no other file uses the global or the function that changes.",
    "Say which file it is with `--stdin-filename`, so that its users can be found.",
  ),
  "broken-rewrite": manual(
    "The rewritten script did not parse, so the rewrite was dropped. This is a bug in the transform.",
    "Make the change by hand, and please report the line.",
  ),
  "does-not-settle": manual(
    "The rewritten code is rewritten again and again, so it was left as it is. This is a bug in the transform.",
    "Make the change by hand. A transform must not match what it writes.",
  ),
  "internal-error": manual(
    "The transform failed on this site. This is a bug in the transform.",
    "Make the change by hand, and please report the line. `SHELLSHIFT_DEBUG=1` prints the stack trace.",
  ),
};

export type EngineReason = keyof typeof ENGINE_REASONS;
