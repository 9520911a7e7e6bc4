import { type FixBuilder, IFS_CHANGED, manual, SHADOWED, STATUS_USED, unsafe } from "#fix";
import { LOOP_VARIABLE_READ } from "../shared/loop-variable.ts";

export const reasons = {
  "not-plain-integers": manual(
    "The range is padded, has a fraction, a leading zero or a step of unknown sign, or a bound is not a variable or a number.",
    "Count with `for ((…))` and format each number with `printf`, and put a computed bound in a variable first.",
  ),
  "body-changes-range": manual(
    "The body changes the counter or a bound, which `for ((…))` would see and a list made beforehand did not.",
    "Give the bound, or the counter, a variable of its own other than `_`, and run again.",
  ),
  "counts-both-ways": manual(
    "Braces count down when the end is below the start, and the script gives bounds of both kinds.",
    "Decide whether counting down is meant, and write the loop by hand.",
  ),
  "may-count-down": unsafe(
    "Braces, and the `seq` of BSD and macOS, count down when the end is below the start. This assumes that no rounds are wanted then.",
    "Check what should happen when the range is empty.",
  ),
  "bound-from-outside": unsafe(
    "A bound is not known to be a number, and arithmetic on outside text can run code.",
    "Check the bound first, with `[[ $n =~ ^[0-9]+$ ]]`.",
  ),
  "braces-never-expanded": unsafe(
    "Braces are expanded before variables, so the loop ran once over the text. The rewrite makes it count.",
    "Check that the loop works now that it counts.",
  ),
  ...LOOP_VARIABLE_READ,
  ...STATUS_USED,
  ...IFS_CHANGED,
  ...SHADOWED,
};

export type RangeFix = FixBuilder<keyof typeof reasons>;
