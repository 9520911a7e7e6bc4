import type { Transform } from "#fix";
import { exportIn } from "#model";
import { type For, scriptOf } from "#syntax";
import { bareText } from "#words";
import { checkLoopVariable } from "../shared/loop-variable.ts";
import { type Operand, operandFor } from "./bounds.ts";
import { type Range, rangeOf } from "./range.ts";
import { type RangeFix, reasons } from "./reasons.ts";

/** The differences between the bounds, if both are known. */
const spansOf = ({ numbers: starts }: Operand, { numbers: ends }: Operand): number[] | undefined =>
  starts && ends && starts.flatMap((start) => ends.map((end) => end - start));

function advance(name: string, step: Operand, countsDown: boolean): string {
  const size = step.text.replace(/^-/, "");
  if (size === "1") return name + (countsDown ? "--" : "++");
  return `${name} ${countsDown ? "-=" : "+="} ${size}`;
}

function rewrite(fix: RangeFix, loop: For, range: Range): void {
  const { model } = fix;
  const { kind } = range;
  const name = bareText(loop.variable) ?? "";
  const separators = model.separatorsAt(loop);
  fix.needs("Bash syntax");
  if (kind === "braces" && range.step !== "1") fix.needs("a step in braces");
  fix.hazard("shadowed-command", model.shadowOf(loop, ...(kind === "seq" ? ["seq"] : ["echo", "eval"])));
  fix.hazard("ifs-changed", kind === "seq" ? separators.unusual : separators.changed);

  const first = operandFor(fix, range.first);
  const last = operandFor(fix, range.last);
  const step = operandFor(fix, range.step);
  const isFixedStep = typeof range.step === "string";
  const hasDirection = step.numbers?.every((size) => size > 0 || (size < 0 && isFixedStep));
  fix.hazard("not-plain-integers", !hasDirection && loop);

  const readEachRound = [...last.names, ...step.names];
  // Every command sets `$_`.
  fix.hazard("body-changes-range", (name === "_" || readEachRound.includes(name)) && loop);
  fix.hazardAmong("body-changes-range", new Set([name, ...readEachRound]), (each) =>
    model.writeDuring(each, loop.body),
  );
  checkLoopVariable(fix, name, loop);
  fix.hazard("variable-read-later", exportIn(scriptOf(loop), name));
  fix.hazard("status-used", model.readOfPreviousStatus(loop.body));
  fix.hazard("braces-never-expanded", kind === "broken" && loop);

  const spans = spansOf(first, last);
  const bracesCountDown = spans?.some((span) => span < 0) ?? last.numbers?.every((end) => end <= 1) === true;
  const countsDown = kind === "seq" ? step.text.startsWith("-") : bracesCountDown;
  fix.hazard("counts-both-ways", kind !== "seq" && countsDown && spans?.some((span) => span > 0) && loop);
  fix.hazard("may-count-down", kind === "braces" && !spans && loop);
  const endsAtCount = /^\$\{?#/.test(last.text) && first.numbers?.every((start) => start <= 0);
  fix.hazard("may-count-down", range.hasNoStep && !endsAtCount && !spans?.every((span) => span >= 0) && loop);

  const condition = `${name} ${countsDown ? ">=" : "<="} ${last.text}`;
  const head = `((${name} = ${first.text}; ${condition}; ${advance(name, step, countsDown)}))`;
  fix.replace(loop, head, { start: loop.variable.start, end: loop.items?.[0]?.end ?? loop.variable.end });
}

export const rangeLoop: Transform<For> = {
  id: "range-loop",
  summary: "Count with for ((…)), not with seq or eval round braces",
  commit: { subject: "Count with arithmetic loops", why: "An arithmetic loop starts no process and builds no list." },
  description: `A loop over \`$(seq …)\` or \`$(eval echo {1..$n})\` becomes an arithmetic loop, which starts no process. So does \
\`{1..$n}\`, which never counted, as an unsafe repair.`,
  example: {
    before: `tries=5\nfor try in $(seq 1 $tries); do\n  echo "attempt $try"\ndone\n`,
    after: `tries=5\nfor ((try = 1; try <= tries; try++)); do\n  echo "attempt $try"\ndone\n`,
  },
  optIn: true,
  reasons,
  trigger: /\bseq\b|\.\./,
  sites: (script) => script.all("for").filter(rangeOf),
  check({ site, fix }) {
    fix.report("a loop counts over a list of numbers");
    rewrite(fix, site, rangeOf(site) as Range);
  },
};
