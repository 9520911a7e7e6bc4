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
    why: "A name of the family is used in a way that has no rewrite, such as a local, an array, a sum or a name in a string.",
    advice: "Give that variable a name with another prefix, or convert the family by hand.",
  },
  "member-set-elsewhere": {
    verdict: "manual",
    why: "A settings file, or a file that does not share this script's shell, has a name of the family.",
    advice: "Keep the names, or change that file and the script together by hand.",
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
