import type { Transform } from "../src/rewrite/transform.ts";
import { evalAssign } from "./eval-assign/index.ts";
import { evalNeedless } from "./eval-needless/index.ts";
import { evalRead } from "./eval-read/index.ts";
import { lsLoop } from "./ls-loop/index.ts";

/** In running order. A transform that can do better by a site comes before the one that would take it otherwise. */
export const transforms: readonly Transform[] = [evalAssign, evalRead, lsLoop, evalNeedless];
