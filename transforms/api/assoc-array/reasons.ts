import { commonReasons } from "#api";
import { FUNCTION_EXPORTED } from "../shared/other-shell.ts";

export const reasons = {
  "member-exported": {
    verdict: "manual",
    why: "A member of the family is exported, and an array cannot be.",
    advice: "Convert it by hand, and export a copy of that member under its old name.",
  },
  "members-listed": {
    verdict: "manual",
    why: "The script lists variables by their names, as `${!prefix@}` and `compgen -v` do.",
    advice: 'Convert it by hand, and loop over `"${!array[@]}"`.',
  },
  "member-used-otherwise": {
    verdict: "manual",
    why: "A name of the family is used in a way that has no rewrite, such as a local, an array, a name in a string, or arithmetic under `set -u`.",
    advice: "Give that variable a name with another prefix, or convert the family by hand.",
  },
  "member-set-elsewhere": {
    verdict: "manual",
    why: "A settings file, or a file that does not share this script's shell, has a name of the family.",
    advice: "Keep the names, or change that file and the script together by hand.",
  },
  "member-never-set": {
    verdict: "manual",
    why: "A computed name is read, and the scripts set none of the members that it can be. Something else must set them.",
    advice: "Keep the names, or change that code and the script together by hand.",
  },
  "value-is-code": {
    verdict: "manual",
    why: "`eval` reads a value as code when it assigns it, and the value can hold a character that Bash acts on.",
    advice: "If it is meant as text, write `\\$value` in the `eval` and run again.",
  },
  "assumes-plain-value": {
    verdict: "unsafe",
    why: "`eval` reads a value as code when it assigns it. This assumes that the value is meant as text.",
    advice: "Check that nobody passes quotes or `$` in it on purpose.",
  },
  "assumes-numbers": {
    verdict: "unsafe",
    why: "An error in arithmetic ended only the `eval`, and would end the loop or the function round it. This assumes that there is none.",
    advice: "Check that each operand is a whole number with no leading zero, and that no divisor is 0.",
  },
  "empty-key": {
    verdict: "manual",
    why: "A key can be empty, or other than letters, digits and `_`. An associative array has no empty key.",
    advice: "Test the key first, and run again.",
  },
  "assumes-key-not-empty": {
    verdict: "unsafe",
    why: "A key comes from outside the script. This assumes that it is never empty, which an associative array does not allow.",
    advice: "Check that, or test the key first.",
  },
  "assumes-set-here": {
    verdict: "unsafe",
    why: "A member may get its value from the environment, or from a file that is not in view. This assumes that none does.",
    advice: "Check that users set no variable with this prefix.",
  },
  ...FUNCTION_EXPORTED,
  "shadowed-command": commonReasons["shadowed-command"],
  "status-used": commonReasons["status-used"],
} as const;

export type TableReason = keyof typeof reasons;
