import { commonReasons } from "#api";

export const reasons = {
  "match-may-be-directory": {
    verdict: "manual",
    why: "The pattern may match a directory. `ls` then prints what is in it, which may be nothing or many lines.",
    advice: "If the matches themselves are meant, give `ls` the option `-d` and run again.",
  },
  "not-one-pattern": {
    verdict: "manual",
    why: "`ls` has several operands, braces, or an option or a redirection that changes what it prints. `compgen -G` takes one pattern.",
    advice: "Put the matches in an array, and test or count that.",
  },
  "glob-options": {
    verdict: "manual",
    why: "An option such as `nullglob` or `dotglob`, or `GLOBIGNORE`, may change what the pattern gives here.",
    advice: "Put the matches in an array, and test or count that.",
  },
  "quoted-pattern-characters": {
    verdict: "manual",
    why: "A quoted part holds a character such as `*`, `[` or a backslash, which `compgen -G` would take for a pattern.",
    advice: "Put the matches in an array, and test or count that.",
  },
  "assumes-plain-path": {
    verdict: "unsafe",
    why: "`compgen -G` takes all of its operand for a pattern. This assumes that the quoted value holds no `*`, `?`, `[` or backslash.",
    advice: "Check which paths it can be.",
  },
  "assumes-pattern": {
    verdict: "unsafe",
    why: "Only its brackets make the word a pattern. This assumes that they are not part of a file's name, which `ls` would also find.",
    advice: "If they are, quote the name and use `[ -e … ]`.",
  },
  "assumes-bash": {
    verdict: "unsafe",
    why: "The function's text is printed, as if for another shell. This assumes that the shell is Bash, as no other has `compgen`.",
    advice: "Check which shell gets it.",
  },
  "shadowed-command": commonReasons["shadowed-command"],
  "status-used": commonReasons["status-used"],
  "ifs-changed": commonReasons["ifs-changed"],
  "ifs-may-leak": commonReasons["ifs-may-leak"],
} as const;

export type LsTestReason = keyof typeof reasons;
