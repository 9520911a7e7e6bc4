/** What a user's transform is written with. `#api` leads here, and the package exports all of it. */
import { IFS_CHANGED, type Reason, SHADOWED, STATUS_USED } from "#fix";

export { indentStepOf, insertBefore, interpolate, quote, type Reason, removeDeclared, removeStatement } from "#fix";
export type { Answer } from "#model";
export {
  commandsNamed,
  conditionOf,
  descendants,
  enclosing,
  evalCode,
  isProcessSubstitution,
  scopeOf,
  scriptOf,
  textOf,
} from "#syntax";
export type {
  Assignment,
  Code,
  FunctionDefinition,
  Node,
  Parameter,
  Script,
  Simple,
  Span,
  Statement,
  Word,
} from "#syntax";
export { isOneArgument, isQuoted, literal, piecesOf, templateOf, wordOf } from "#words";
export { defineTransform } from "./define.ts";
export type { CheckContext, Fix, Model, TransformDefinition, Value } from "./types.ts";

/** Reasons that the built-in transforms give too, to spread into a transform's own. */
export const commonReasons: Readonly<
  Record<"shadowed-command" | "status-used" | "ifs-changed" | "ifs-may-leak", Reason>
> = Object.freeze({ ...SHADOWED, ...STATUS_USED, ...IFS_CHANGED });
