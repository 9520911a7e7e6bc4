import type { Transform } from "#fix";
import { toTransform } from "../src/api/adapter.ts";
import { assocArray } from "./api/assoc-array/index.ts";
import { evalRecord } from "./api/eval-record/index.ts";
import { lsTest } from "./api/ls-test/index.ts";
import { arrayCapture } from "./arrays/array-capture/index.ts";
import { arrayReturn } from "./arrays/array-return/index.ts";
import { evalAssign } from "./eval/eval-assign/index.ts";
import { evalNeedless } from "./eval/eval-needless/index.ts";
import { evalRead } from "./eval/eval-read/index.ts";
import { lsLoop } from "./loops/ls-loop/index.ts";
import { rangeLoop } from "./loops/range-loop/index.ts";
import { readLoop } from "./loops/read-loop/index.ts";
import { backticks } from "./small/backticks/index.ts";
import { echoPrintf } from "./small/echo-printf/index.ts";
import { quoteArgs } from "./small/quote-args/index.ts";
import { commandArray } from "./strings/command-array/index.ts";
import { commandFunction } from "./strings/command-function/index.ts";
import { wordList } from "./strings/word-list/index.ts";

/** In running order. A transform that can do better by a site comes before the one that would take it otherwise. */
export const transforms: readonly Transform[] = [
  evalAssign,
  evalRead,
  toTransform(assocArray),
  toTransform(evalRecord),
  lsLoop,
  toTransform(lsTest),
  commandFunction,
  commandArray,
  arrayReturn,
  arrayCapture,
  rangeLoop,
  evalNeedless,
  readLoop,
  wordList,
  quoteArgs,
  echoPrintf,
  backticks,
];
