/** An `eval` that is there for one expansion which Bash can do by itself. Each function says whether it took the site. */
import { replaceStatement } from "#fix";
import type { Model } from "#model";
import {
  type Code,
  evalCode,
  isInFunction,
  isName,
  isProcessSubstitution,
  type Parameter,
  type Simple,
  type Text,
  textOf,
} from "#syntax";
import { isPlain, listSign, piecesOf, soleCommand } from "#words";
import { plainCodeOf } from "../shared/plain-code.ts";
import type { NeedlessFix } from "./reasons.ts";

/** The one variable or argument in the code, with the code's text round it. */
function soleHole(command: Simple): { hole: Parameter; before: string; after: string; code: Code } | undefined {
  const code = evalCode(command);
  const [hole, other] = code?.holes ?? [];
  const isAlone = command.assignments.length + command.redirects.length === 0 && command.written === "eval";
  if (!code?.isReadable || !isPlain(hole) || listSign(hole) || other || !isAlone) return undefined;
  const [before = "", after = ""] = code.script.text.split(code.markOf(hole));
  return { hole, before, after, code };
}

/** `eval "exec $fd>&-"` */
export function closeDescriptor(fix: NeedlessFix, command: Simple): boolean {
  const found = soleHole(command);
  if (!found || !/^exec +$/.test(found.before) || !/^[<>]&-$/.test(found.after) || !isName(found.hole.name))
    return false;
  const value = fix.model.valueOf(found.hole);
  if (value.mayBeEmpty() || value.constantMatching(/\D/)) return false;
  fix.needs("a descriptor in a variable");
  fix.hazard("shadowed-command", fix.model.shadowOf(command, "eval"));
  fix.replace(command, `exec {${found.hole.name}}${found.after}`);
  return true;
}

/** `dir=$(eval echo "$dir")` or `eval dir=$dir`, where the script spells out each path. */
export function expandTilde(fix: NeedlessFix, command: Simple): boolean {
  const found = soleHole(command);
  const texts =
    found && found.after === "" && isName(found.hole.name) ? fix.model.valueOf(found.hole).possibleTexts() : [];
  if (!found || texts.length === 0 || !texts.every((text) => /^~(\/[\w./-]*)?$/.test(text))) return false;
  const expanded = `$HOME\${${found.hole.name}#\\~}`;
  const substitution = command.parent?.parent;
  const isEchoed =
    found.before === "echo " &&
    substitution?.type === "substitution" &&
    soleCommand(substitution.body) &&
    !isProcessSubstitution(substitution);
  if (!isEchoed && !/^\w+=$/.test(found.before)) return false;
  fix.needs("Bash syntax");
  fix.hazard("shadowed-command", fix.model.shadowOf(command, "eval", "echo"));
  fix.hazard("ifs-changed", fix.model.changedIfs(command));
  if (isEchoed) fix.replace(substitution, expanded);
  else fix.replace(command, found.before + expanded);
  return true;
}

/** The `\$` of `probe=\$$1`, if the hole is all that reads `probe`. */
function dollarInDefinition(model: Model, hole: Parameter): Text | undefined {
  const [write, other] = model.definitionsAt(hole.name, hole).writes;
  if (write?.node.type !== "assignment" || other || write.node.append) return undefined;
  const { accesses, isLocal } = model.variableAt(write.node);
  const isPrivate =
    isLocal && accesses.every(({ node, kind }) => node === hole || node === write.node || kind === "declare");
  const [first] = piecesOf(write.node.value);
  return isPrivate && first?.type === "text" && first.value === "$" && textOf(first) === "\\$" ? first : undefined;
}

/** `eval value=$1`, where each caller passes `'$NAME'`, or `probe=\$$1; eval "[ -n $probe ]"`. */
export function readDollarName(fix: NeedlessFix, command: Simple): boolean {
  const { model } = fix;
  const found = soleHole(command);
  if (!found) return false;
  const { hole, before, after, code } = found;
  const value = model.valueOf(hole);
  const texts = value.possibleTexts();
  const only = soleCommand(code.script.root);
  const isExpanded = !/['\\$`{]/.test(before + after) && !/^[\w[]/.test(after) && /[=\s]/.test(before);
  if (!only || !isExpanded || texts.length === 0 || !texts.every((text) => /^\$[A-Za-z_\0][\w\0]*$/.test(text)))
    return false;
  plainCodeOf(fix, command);
  fix.needs("Bash syntax");
  fix.hazard("value-from-input", value.comesFrom("input"));
  fix.hazard("value-untraced", value.comesFrom("settings", "untraced"));
  const dollar = dollarInDefinition(model, hole);
  const holder = dollar ? hole.name : fix.freshName([`${isName(hole.name) ? hole.name : "var"}_name`, "wanted_name"]);
  const naming = `${isInFunction(command) ? "local " : ""}${holder}=\${${hole.name}#\\$}`;
  if (dollar) fix.replace(dollar, "");
  replaceStatement(fix, command, [...(dollar ? [] : [naming]), `${before}\${!${holder}}${after}`.trim()]);
  return true;
}
