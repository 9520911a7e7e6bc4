import { ERROR_ENDS_SCRIPT, IFS_CHANGED, manual, unsafe } from "#fix";
import { STRING_ARRAY_REASONS } from "../../strings/shared/reasons.ts";
import { SIGNATURE_REASONS } from "../../strings/shared/signature.ts";
import { CAPTURE_REASONS } from "../shared/capture.ts";

export const reasons = {
  "other-consumer": manual(
    "A caller uses the output in another way, such as for a line of text.",
    "Have that caller join the array itself, and run again.",
  ),
  "other-output": manual(
    "Something else in the function writes to standard output, or the array is printed more than once.",
    "Send messages to standard error, or add the items to the array, and run again.",
  ),
  "subshell-effect": manual(
    "The capture's subshell hid a change to a global, a `cd`, an `exit` or a failure under `set -e`.",
    "Make the variables local and return in place of exiting, and run again.",
  ),
  "name-collision": manual(
    "A caller's array has a name that the function, or something that it calls, also uses.",
    "Rename one of them, and run again.",
  ),
  "element-changes": manual(
    "The script gives the array an empty element, a pattern or an option of `echo`, which printing and splitting changed.",
    "Decide whether that was meant, and convert the function by hand.",
  ),
  "element-has-blank": unsafe(
    "The script gives an element a blank, at which it used to be split. The rewrite keeps it whole.",
    "Check that it is one item, and not two on purpose.",
  ),
  "element-from-input": unsafe(
    "An element is read from a file or a command. This assumes that it is one item, and was not meant to be split.",
    "Check what the source gives.",
  ),
  "empty-result": unsafe(
    "`printf %q` turned an empty array into one empty element. The rewrite gives an empty array.",
    "Check that no caller counts on that element.",
  ),
  "element-may-be-empty": unsafe(
    "An element comes from the environment or a settings file, may be unset, or is cut from other text. If it was empty, splitting dropped it.",
    "Add the element only when it has a value.",
  ),
  ...ERROR_ENDS_SCRIPT,
  ...SIGNATURE_REASONS,
  ...STRING_ARRAY_REASONS,
  ...IFS_CHANGED,
  ...CAPTURE_REASONS,
};

export type ReturnReason = keyof typeof reasons;
