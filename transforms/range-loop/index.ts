import { shadowOf } from "../../src/analysis/calls.ts";
import { codeFrom, evalCode, type Code } from "../../src/analysis/eval-code.ts";
import { readAfter, writeDuring } from "../../src/analysis/flow.ts";
import { invocationOf, nameRunBy, silencesErrors } from "../../src/analysis/invocation.ts";
import { firstOf } from "../../src/analysis/memo.ts";
import { separatorsAt } from "../../src/analysis/options.ts";
import { readOfPreviousStatus } from "../../src/analysis/status.ts";
import {
  ANYTHING,
  comesFrom,
  isSpelledEmpty,
  spelledWith,
  spellingsOf,
  unshownPart,
} from "../../src/analysis/value.ts";
import { valueOf } from "../../src/analysis/values.ts";
import { manual, propose, unsafe, type Draft } from "../../src/rewrite/draft.ts";
import { IFS_CHANGED, LOOP_VARIABLE_READ, SHADOWED, STATUS_USED } from "../../src/rewrite/reasons.ts";
import type { Transform } from "../../src/rewrite/transform.ts";
import { textOf } from "../../src/syntax/script.ts";
import type { For, Simple } from "../../src/syntax/tree.ts";
import { descendants } from "../../src/syntax/walk.ts";
import {
  bareText,
  isNumeric,
  isPlain,
  isSplit,
  literal,
  soleCommand,
  solePiece,
  unquotedShape,
  type Expansion,
} from "../../src/syntax/words.ts";

const reasons = {
  "not-plain-integers": manual(
    "The range is padded, has a fraction, a leading zero or a computed step, or a bound is not a variable or a number.",
    "Count with `for ((…))` and format each number with `printf`, and put a computed bound in a variable first.",
  ),
  "body-changes-range": manual(
    "The body changes the counter or a bound, which `for ((…))` would see and a list made beforehand did not.",
    "Copy the bound, or the counter, to a variable of its own, and run again.",
  ),
  "counts-both-ways": manual(
    "Braces count down when the end is below the start, and the script gives bounds of both kinds.",
    "Decide whether counting down is meant, and write the loop by hand.",
  ),
  "may-count-down": unsafe(
    "Braces count down when the end is below the start. This assumes that no rounds are wanted then.",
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

type RangeDraft = Draft<keyof typeof reasons>;
type Bound = string | Expansion | undefined;

interface Range {
  kind: "seq" | "braces" | "broken";
  first: Bound;
  last: Bound;
  step: Bound;
  command?: Simple;
}

const INTEGER = /^(0|-?[1-9]\d*)$/;

function bracedRange(code: Code | undefined, lead: string): Omit<Range, "kind"> | undefined {
  const bounds = new RegExp(`^${lead}\\{([^{}]+?)\\.\\.([^{}]+?)(?:\\.\\.([^{}]+))?\\}$`).exec(code?.script.text ?? "");
  const bound = (text: string | undefined): Bound => (text?.length === 1 ? (code?.holeAt(text) ?? text) : text);
  return bounds && code?.holes.length
    ? { first: bound(bounds[1]), last: bound(bounds[2]), step: bound(bounds[3] ?? "1") }
    : undefined;
}

function rangeOf({ items, select }: For): Range | undefined {
  const [item, other] = items ?? [];
  if (!item || other || select) return undefined;
  const broken = /^\{.*\.\..*\}$/.test(unquotedShape(item)) ? bracedRange(codeFrom([item]), "") : undefined;
  if (broken) return { kind: "broken", ...broken };
  const piece = solePiece(item);
  const command =
    piece?.type === "substitution" && isSplit(piece) && piece.unescaped === undefined
      ? soleCommand(piece.body)
      : undefined;
  if (!command?.redirects.every(silencesErrors)) return undefined;
  const braced = nameRunBy(command) === "eval" ? bracedRange(evalCode(command), "echo ") : undefined;
  if (braced) return { kind: "braces", command, ...braced };
  if (nameRunBy(command) !== "seq") return undefined;
  const bounds = invocationOf(command).args.map((word) => literal(word) ?? (solePiece(word) as Expansion | undefined));
  const [first, step] =
    bounds.length === 1 ? ["1", "1"] : bounds.length === 2 ? [bounds[0], "1"] : bounds.length === 3 ? bounds : [];
  return { kind: "seq", command, first, step, last: bounds.at(-1) };
}

/** A bound as arithmetic, and the numbers that it may be if they are all known. */
function readBound(
  draft: RangeDraft,
  loop: For,
  bound: Bound,
  isFixedOnce: boolean,
): { text: string; numbers: number[] | undefined } {
  const { project } = draft;
  if (typeof bound !== "object")
    return INTEGER.test(bound ?? "")
      ? { text: bound ?? "", numbers: [Number(bound)] }
      : draft.decline("not-plain-integers");
  draft.hazard(
    "not-plain-integers",
    (!(isPlain(bound) || isNumeric(bound)) ||
      /\$\?|RANDOM|\+\+|--|[^=!<>]=[^=]/.test(textOf(bound)) ||
      descendants(bound, "substitution").length > 0) &&
      bound,
  );
  const value = valueOf(project, bound);
  const spellings = spellingsOf(value);
  draft.hazard("not-plain-integers", spelledWith(value, /[^\d-]|^-?0\d/) ?? (isSpelledEmpty(value) && bound));
  draft.hazard("bound-from-outside", unshownPart(value) ?? comesFrom(value, "unset"));
  const names = [...textOf(bound).matchAll(/[A-Za-z_]\w*|\$\{?[\d#@]\}?(?!\w)/g)].map(([name]) =>
    name.startsWith("$") ? "@" : name,
  );
  if (!isFixedOnce)
    draft.hazard(
      "body-changes-range",
      firstOf(names, (name) => (name === bareText(loop.variable) ? bound : writeDuring(project, name, loop.body))),
    );
  const inner = bound.type === "arithmetic" ? textOf(bound.expression).trim() : "";
  const text = inner
    ? /[<>&|^?,=]/.test(inner)
      ? `(${inner})`
      : inner
    : isPlain(bound) && /^[A-Za-z_]/.test(bound.name)
      ? bound.name
      : textOf(bound);
  return {
    text,
    numbers: spellings.some((spelling) => spelling.includes(ANYTHING)) ? undefined : spellings.map(Number),
  };
}

function rewrite(draft: RangeDraft, loop: For, range: Range): void {
  const { project } = draft;
  const name = bareText(loop.variable) ?? "";
  draft.needs("Bash syntax");
  draft.hazard("shadowed-command", range.command && shadowOf(project, loop, "seq", "echo", "eval"));
  draft.hazard(
    "ifs-changed",
    range.kind === "seq" ? separatorsAt(project, loop).unusual : separatorsAt(project, loop).changed,
  );
  const step =
    typeof range.step === "string" && INTEGER.test(range.step) && range.step !== "0"
      ? Number(range.step)
      : draft.decline("not-plain-integers");
  const first = readBound(draft, loop, range.first, true);
  const last = readBound(draft, loop, range.last, false);
  draft.hazard("body-changes-range", writeDuring(project, name, loop.body));
  draft.hazard("variable-read-later", readAfter(project, name, loop));
  draft.hazard("status-used", readOfPreviousStatus(project, loop.body));
  draft.hazard("braces-never-expanded", range.kind === "broken" && loop);

  const spans =
    first.numbers && last.numbers
      ? first.numbers.flatMap((from) => last.numbers?.map((to) => to - from) ?? [])
      : undefined;
  const countsDown =
    range.kind === "seq"
      ? step < 0
      : (spans?.some((span) => span < 0) ?? last.numbers?.every((to) => to <= 1) === true);
  if (range.kind === "braces") {
    draft.hazard("counts-both-ways", countsDown && spans?.some((span) => span > 0) && loop);
    draft.hazard("may-count-down", !spans && loop);
  }
  const size = Math.abs(step);
  const advance = size === 1 ? name + (countsDown ? "--" : "++") : `${name} ${countsDown ? "-=" : "+="} ${size}`;
  const head = `((${name} = ${first.text}; ${name} ${countsDown ? ">=" : "<="} ${last.text}; ${advance}))`;
  draft.replace(loop, head, { start: loop.variable.start, end: loop.items?.[0]?.end ?? loop.variable.end });
}

export const rangeLoop: Transform<For> = {
  id: "range-loop",
  summary: "Count with for ((…)), not with seq or eval round braces",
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
  judge: (loop, project) =>
    propose(project, loop, "a loop counts over a list of numbers", reasons, (draft) =>
      rewrite(draft, loop, rangeOf(loop) as Range),
    ),
};
