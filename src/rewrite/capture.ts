/** Rewrites `a=($(command))` once the shape of the command's output is known. */
import type { Access } from "../analysis/accesses.ts";
import { functionsRunBy } from "../analysis/calls.ts";
import { lateJobRead } from "../analysis/effects.ts";
import { reaching } from "../analysis/flow.ts";
import { nameRunBy } from "../analysis/invocation.ts";
import { isCertainlyOn, mayBeOn } from "../analysis/options.ts";
import type { Project } from "../analysis/project.ts";
import type { Shape } from "../analysis/shape-table.ts";
import { errexitFor, explicitStatusUse, readOfPreviousStatus } from "../analysis/status.ts";
import { supports } from "../syntax/bash-version.ts";
import { textOf } from "../syntax/script.ts";
import type { ArrayLiteral, Assignment, Node, Simple, Substitution } from "../syntax/tree.ts";
import { isSplit, stagesOf, wordOf } from "../syntax/words.ts";
import { manual, type Draft } from "./draft.ts";
import {
  CAPTURE_TARGET_REASONS,
  checkTarget,
  fillArray,
  hasMapfile,
  readLines,
  readOf,
  readWords,
} from "./fill-array.ts";
import { freshName, isInFunction, stemOf } from "./fresh-names.ts";
import { JOB_READ } from "./reasons.ts";

export const CAPTURE_REASONS = {
  "append-position": manual(
    "The array may have holes or be unset, so its length is not where the new elements go.",
    'Read into another array, and append that with `a+=("${other[@]}")`.',
  ),
  "posix-mode": manual(
    "The script may be in POSIX mode, which has no process substitution before Bash 5.1.",
    "Read from a temporary file, or leave POSIX mode.",
  ),
  ...JOB_READ,
  ...CAPTURE_TARGET_REASONS,
};

type CaptureDraft = Draft<keyof typeof CAPTURE_REASONS>;

export interface Capture {
  assignment: Assignment;
  array: ArrayLiteral;
  substitution: Substitution;
}

/** The capture that a substitution makes, if it is an unquoted element of an assigned array. */
export function captureBy(substitution: Node | undefined): Capture | undefined {
  if (substitution?.type !== "substitution" || !isSplit(substitution) || /^[<>]/.test(substitution.style))
    return undefined;
  const array = wordOf(substitution).parent;
  const assignment = array?.parent?.parent;
  const isWhole = wordOf(substitution).parts.length === 1;
  return isWhole && array?.type === "array" && assignment?.type === "assignment"
    ? { assignment, array, substitution }
    : undefined;
}

/** A substitution's code, as it can stand between `$(` and `)`. */
export function codeOf({ body, unescaped }: Substitution): string {
  const written = unescaped ?? textOf(body);
  const code = written.replace(/^[ \t]+/, "").replace(/(?<![\n\\\s])[ \t]+$/, "");
  const endsInComment =
    /(^|\s)#[^\n]*$/.test(code) &&
    (body.items.at(-1)?.end ?? body.start) + code.length - code.lastIndexOf("#") <= body.end;
  return (code.startsWith("(") ? " " : "") + code + (endsInComment ? "\n" : "");
}

/** A write after which the array's length may not be its next index. */
function mayLeaveHole({ kind, node, name, writes }: Access): boolean {
  if (kind === "unset" || kind === "evaluated") return writes === "partly";
  if (node.type !== "assignment") return false;
  if (!node.subscript) return /[(\s]\[[^\]]*\]=/.test(textOf(node.value));
  const index = textOf(node.subscript);
  return index !== "0" && !index.includes(`#${name}[`) && !textOf(node.value).includes(`${name}[${index}]`);
}

function checkAppend(draft: CaptureDraft, { name }: Assignment, command: Simple): void {
  const { writes, starts } = reaching(draft.project, name, command);
  draft.hazard("append-position", writes.find(mayLeaveHole)?.node);
  const mayBeUnset =
    starts.length > 0 ||
    writes.some(
      ({ kind, node }) => kind !== "input" && !(node.type === "assignment" && node.value.parts[0]?.type === "array"),
    );
  draft.hazard("append-position", mayBeUnset && mayBeOn(draft.project, "nounset", command));
}

/** `set -e` is off in a command substitution, and on in a process substitution. */
function needsErrexitOff(project: Project, substitution: Substitution): boolean {
  const stages = stagesOf(substitution.body);
  const isOneStep =
    stages.length > 0 &&
    stages.every(
      (stage) => stage.type === "simple" && nameRunBy(stage) !== "" && functionsRunBy(project, stage).length === 0,
    );
  return (
    !isOneStep &&
    mayBeOn(project, "errexit", substitution) !== undefined &&
    !isCertainlyOn(project, "inherit_errexit", substitution)
  );
}

/** Runs the command in an assignment of its own, where `set -e` sees it as it did before. */
function saveOutput(
  draft: CaptureDraft,
  { assignment, substitution }: Capture,
): { statements: string[]; text: string } {
  const name = freshName(draft.project, [`${stemOf(assignment.name)}_text`, `${stemOf(assignment.name)}_output`]);
  draft.hazard("status-used", readOfPreviousStatus(draft.project, assignment.parent as Simple));
  return {
    statements: [...(isInFunction(assignment) ? [`local ${name}`] : []), `${name}=$(${codeOf(substitution)})`],
    text: `"$${name}"`,
  };
}

/** What depends on the command's status. A declaration hides it, and `echo` has none to give. */
function statusNeeds(project: Project, { assignment, substitution }: Capture): { explicit?: Node; errexit?: Node } {
  const command = assignment.parent as Simple;
  const stages = stagesOf(substitution.body);
  if (command.words.length > 0 || (stages.length === 1 && /^(echo|printf)$/.test(nameRunBy(stages[0])))) return {};
  return { explicit: explicitStatusUse(project, command), errexit: errexitFor(project, command) };
}

export function linesStatements(draft: CaptureDraft, capture: Capture, shape: Shape, append: boolean): string[] {
  const { project } = draft;
  const { assignment, substitution } = capture;
  const { name } = assignment;
  const { explicit, errexit } = statusNeeds(project, capture);
  const usesMapfile = hasMapfile(project);
  const how = { append, skipsBlank: shape.blank, unterminated: shape.unterminated };
  if (!shape.plain) draft.changesSplitting();
  draft.hazard("job-id-read", lateJobRead(project, substitution));
  draft.hazard("posix-mode", mayBeOn(project, "posix", substitution));

  const canWait = supports(project.target, "wait on a process substitution") && !shape.blank;
  if (errexit && !explicit && !canWait) {
    const { statements, text } = saveOutput(draft, capture);
    const input = usesMapfile ? `< <(${shape.blank ? `sed '/^$/d' <<<${text}` : `printf '%s' ${text}`})` : `<<<${text}`;
    return [...statements, ...readLines(draft, name, assignment, input, { append, skipsBlank: true })];
  }
  const keepsStatus = (explicit ?? errexit) !== undefined;
  if (keepsStatus) draft.needs("wait on a process substitution");
  if (!usesMapfile)
    draft.hazard(
      "reads-old-value",
      readOf(project, name, substitution) ?? readOfPreviousStatus(project, assignment.parent as Simple),
    );

  let code = codeOf(substitution);
  if (shape.blank && usesMapfile) {
    const isPipeline = stagesOf(substitution.body).length > 0 && !/[\n;&]\s*$/.test(code);
    draft.hazard("status-used", !isPipeline && explicit);
    const keepsPipeStatus = keepsStatus && !isCertainlyOn(project, "pipefail", substitution);
    const passOn = keepsPipeStatus ? `; exit "\${PIPESTATUS[${stagesOf(substitution.body).length - 1}]}"` : "";
    code = `${isPipeline ? code : `{ ${code.replace(/[\s;]*$/, "")}; }`} | sed '/^$/d'${passOn}`;
  }
  const input =
    /^<\s*\S+$/.test(code) && !keepsStatus
      ? code
      : `< <(${needsErrexitOff(project, substitution) ? "set +e; " : ""}${code.replace(/^</, "cat <")})`;
  return [...readLines(draft, name, assignment, input, how), ...(keepsStatus ? ['wait "$!"'] : [])];
}

/** `echoed` is the one word that the command prints, if that is all it does. */
export function wordsStatements(
  draft: CaptureDraft,
  capture: Capture,
  isMultiline: boolean,
  echoed: string | undefined,
): string[] {
  const { assignment, substitution } = capture;
  const { explicit, errexit } = statusNeeds(draft.project, capture);
  draft.hazard("status-used", explicit);
  const { statements, text } = errexit
    ? saveOutput(draft, capture)
    : { statements: [], text: echoed ?? `"$(${codeOf(substitution)})"` };
  return [...statements, readWords(draft, assignment, text, isMultiline)];
}

/** Fills the array from its one substitution, which `read` turns into statements. */
export function rewriteCapture(
  draft: CaptureDraft,
  capture: Capture,
  builtin: "mapfile" | "read",
  read: (append: boolean) => string[],
): void {
  const { assignment, array, substitution } = capture;
  const { name } = assignment;
  const command = assignment.parent as Simple;
  const leading = array.elements.slice(0, -1);
  const keepsOld =
    leading.length === 1 && !assignment.append && leading[0] !== undefined && textOf(leading[0]) === `"\${${name}[@]}"`;
  const append = assignment.append || leading.length > 0;
  draft.needs("Bash syntax");
  draft.hazard(
    "tangled-assignment",
    (array.elements.at(-1) !== wordOf(substitution) ||
      assignment.value.parts.length > 1 ||
      (append && command.words.length > 0)) &&
      assignment,
  );
  checkTarget(draft, assignment, substitution, builtin);
  if (assignment.append || keepsOld) checkAppend(draft, assignment, command);
  if (leading.length === 0 || keepsOld) return fillArray(draft, assignment, read(append));
  draft.hazard(
    "tangled-assignment",
    leading.find((element) => textOf(element).startsWith("[")),
  );
  draft.hazard(
    "reads-old-value",
    readOf(draft.project, name, substitution) ?? readOfPreviousStatus(draft.project, command),
  );
  // An earlier substitution would now have its own status seen.
  draft.hazard(
    "status-used",
    leading.some((element) => /\$\(|`/.test(textOf(element))) && errexitFor(draft.project, command),
  );
  fillArray(draft, assignment, [
    `${name}${assignment.append ? "+" : ""}=(${leading.map(textOf).join(" ")})`,
    ...read(true),
  ]);
}
