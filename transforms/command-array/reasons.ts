import { manual, type Draft } from "../../src/rewrite/draft.ts";
import { EVAL_REASONS } from "../../src/rewrite/eval/reasons.ts";
import { STRING_ARRAY_REASONS } from "../../src/rewrite/string-arrays/reasons.ts";

export const reasons = {
  ...STRING_ARRAY_REASONS,
  "expanded-by-eval": manual(
    "`eval` expands a variable in the string, or reads an assignment or a keyword, each time that it runs it.",
    "Make the command a function.",
  ),
  ...EVAL_REASONS,
};

export type CommandDraft = Draft<keyof typeof reasons>;
