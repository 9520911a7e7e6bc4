/** Hands a list back one item a line, which keeps the function's signature and its subshell. */
import type { FixBuilder } from "#fix";
import type { Answer, Model, OutputShape } from "#model";
import { nameRunBy, type Simple, type Substitution, textOf } from "#syntax";
import type { ArrayPrint } from "../shared/array-prints.ts";
import { readOf } from "../shared/array-target.ts";
import { linesReader } from "../shared/capture-readers.ts";
import { captureBy } from "../shared/capture-site.ts";
import { mayEndInFailure } from "../shared/capture-status.ts";
import { rewriteCapture } from "../shared/capture.ts";
import { substitutionOf } from "./consumers.ts";
import type { ReturnReason } from "./reasons.ts";
import { receive, targetOf } from "./receive.ts";
import { type WordUse } from "./word-uses.ts";

type ReturnFix = FixBuilder<ReturnReason>;

export function printAsLines(fix: ReturnFix, { statement, name, at, isString }: ArrayPrint): void {
  const { model } = fix;
  const line = `printf '%s\\n' "\${${name}[@]}"`;
  const isFilled = !isString && model.hasElements(name, at);
  if (statement.type === "for" || (isFilled && textOf(statement) === line)) return;
  const mayBeUnset = model.definitionsAt(name, at).writes.some(({ kind }) => kind === "declare" || kind === "unset");
  const isEmpty =
    mayBeUnset && model.mayBeOn("nounset", statement) ? `[[ -z \${${name}[*]+set} ]]` : `((\${#${name}[@]} == 0))`;
  // With no elements `printf` would still print one empty line.
  const guarded = statement.parent?.type === "list" ? `${isEmpty} || ${line}` : `{ ${isEmpty} || ${line}; }`;
  fix.replace(statement, isFilled ? line : guarded);
}

/** Where a status that the call gave is used. `mapfile` would hide it. */
const lostStatus = (model: Model, { saved, statement, substitution }: WordUse): Answer | false =>
  saved !== undefined &&
  nameRunBy(statement) === "" &&
  mayEndInFailure(model, substitution) &&
  model.statusUse(statement);

/** Makes one caller read the lines into an array. */
export function readAsLines(fix: ReturnFix, call: Simple, use: WordUse | undefined, shape: OutputShape): void {
  const { model } = fix;
  const substitution = substitutionOf(call) as Substitution;
  const capture = captureBy(substitution);
  if (capture) return rewriteCapture(fix, capture, linesReader(fix, substitution, shape));
  if (!use) return;
  const { target, declaration } = targetOf(fix, use, call);
  const reader = linesReader(fix, substitution, shape);
  fix.hazard("shadowed-command", model.shadowOf(call, reader.builtin));
  fix.hazard("status-used", lostStatus(model, use));
  if (declaration ?? reader.clearsFirst) {
    fix.hazard("reads-old-value", readOf(model, target, call));
    fix.hazard("status-used", model.readOfPreviousStatus(use.statement));
  }
  receive(fix, use, target, [...(declaration ? [declaration] : []), ...reader.read(target, false, undefined)]);
}
