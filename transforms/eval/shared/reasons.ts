/** The reasons that any removal of an `eval` can give. */
import { IFS_CHANGED, manual, SHADOWED, STATUS_USED, unsafe } from "#fix";

const HOLE_REASONS = {
  "value-is-code": manual(
    "The repository gives this value quotes, a `$`, a tilde or other shell syntax, or `eval` makes syntax of it, as in `{1..$n}` or `~$user`.",
    "Store the plain value where it is made, and run again.",
  ),
  "value-is-quoted": manual(
    "The value was quoted for `eval` somewhere else, so without `eval` the quoting would stay in it.",
    "Remove the quoting and the `eval` together.",
  ),
  "value-from-input": unsafe(
    "The value is read from a file or a command. This assumes that it holds no quotes or `$` for `eval` to act on.",
    "Check that the source gives plain text.",
  ),
  "value-untraced": unsafe(
    "The value could not be traced, or a settings file may give it. This assumes that it is plain text.",
    "Check that nothing puts quotes or a `$` in the value on purpose.",
  ),
  "value-may-be-code": unsafe(
    "The value comes from outside, and reading it again as code may be what this `eval` is for.",
    "Check that users do not rely on quotes, a tilde or a `$` in it.",
  ),
  "value-respaced": unsafe(
    "The script gives this value blanks or a pattern that `eval` used to mangle. The rewrite keeps the value whole.",
    "Check that the whole value is what was meant.",
  ),
  "empty-list": unsafe(
    "`printf %q` turns an empty list into one empty item. The rewrite gives no items.",
    "Check that nothing relies on the empty item.",
  ),
  "unreadable-code": manual(
    "The code that `eval` gets is built in a way that cannot be followed.",
    "Write the command out, with an array or a function for the part that varies.",
  ),
  ...IFS_CHANGED,
};

export const EVAL_REASONS = {
  "name-is-not-plain": manual(
    "The repository shows a name that is empty, that is more than a name, or that is of a read-only variable.",
    "Pass the name alone and test for an empty one, and run again.",
  ),
  ...HOLE_REASONS,
  "evaluation-order": manual(
    "`eval` expands its whole text before it runs any of it, and a later part uses what an earlier part changes.",
    "Save the old value in a variable first.",
  ),
  "deferred-parse": manual(
    "The `eval` puts off parsing its code, which has an alias, an extended pattern or syntax that some shell lacks.",
    "Move the code to a file that is sourced once the shell is known and set up, or keep the `eval`.",
  ),
  "length-may-fail": manual(
    "Under `set -u` the length of something that is not yet an array is an error, which `eval` kept to itself.",
    "Start the variable as an array, with `name=()`, and run again.",
  ),
  "temporary-environment": manual(
    "The `eval` has assignments in front of it, which hold while its code is expanded.",
    "Use a local variable in a small function.",
  ),
  "errors-hidden": unsafe(
    "The script hides or handles this `eval`'s errors, so it may expect one. Without `eval`, a bad name or an error in arithmetic stops the script.",
    "Check that the code cannot fail.",
  ),
  ...STATUS_USED,
  ...SHADOWED,
};

export type HoleReason = keyof typeof HOLE_REASONS;
export type EvalReason = keyof typeof EVAL_REASONS;
