import type { Transform } from "../src/rewrite/transform.ts";
import { arrayCapture } from "./array-capture/index.ts";
import { arrayReturn } from "./array-return/index.ts";
import { backticks } from "./backticks/index.ts";
import { commandArray } from "./command-array/index.ts";
import { commandFunction } from "./command-function/index.ts";
import { echoPrintf } from "./echo-printf/index.ts";
import { evalAssign } from "./eval-assign/index.ts";
import { evalNeedless } from "./eval-needless/index.ts";
import { evalRead } from "./eval-read/index.ts";
import { lsLoop } from "./ls-loop/index.ts";
import { quoteArgs } from "./quote-args/index.ts";
import { rangeLoop } from "./range-loop/index.ts";
import { readLoop } from "./read-loop/index.ts";
import { wordList } from "./word-list/index.ts";

/** In running order. A transform that can do better by a site comes before the one that would take it otherwise. */
export const transforms: readonly Transform[] = [
  evalAssign,
  evalRead,
  lsLoop,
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
