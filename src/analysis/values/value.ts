/**
 * What is known of a string at run time, and the questions that can be asked of it.
 *
 * A value is a graph: fixed text and unknown sources at the leaves, and above them joins, choices and edits. A choice is
 * worked out only when a question gets to it, and may lead back to itself where a loop builds on an earlier value. Each
 * question takes at most `MAX_STEPS` steps, and counts what lies beyond as `untraced`.
 */
import type { Node } from "#syntax";
import { distinct } from "#util";
import { ANYTHING } from "#words";
import { lazy } from "../db/store.ts";

export type Origin =
  /** An argument of the script. */
  | "argument"
  | "environment"
  /** A variable or an argument that has no value. */
  | "unset"
  | "number"
  /** The name of a file, or another word that is never empty. */
  | "path"
  /** The blanks between the items of a list that was joined into one string. */
  | "separator"
  /** Text read from a file or a command. */
  | "input"
  /** Text quoted so that `eval` can read it. */
  | "quoted"
  /** Set by a sourced file that is not in the repository, as by `. /etc/default/app`. */
  | "settings"
  | "untraced";

type Form =
  | { kind: "text"; text: string }
  | { kind: "unknown"; origin: Origin }
  | { kind: "join"; parts: readonly Value[] }
  /** `isFilled` says that a test or a default has ruled out the empty string. */
  | { kind: "either"; options: () => readonly Value[]; isFilled?: () => boolean; isIndirect?: true }
  /** Made from other values: by cutting or replacing, by splitting into words, or by picking from a list. */
  | { kind: "derived"; how: "edited" | "split" | "picked"; from: readonly Value[] };

/** Everything that may end up in a value. */
export interface Provenance {
  /** Text that stands in the repository. If `edited`, it may have been cut or replaced on its way. */
  constants: { text: string; at: Node; edited: boolean }[];
  unknown: { origin: Origin; at: Node; split: boolean }[];
}

export const MAX_STEPS = 600;
export const MAX_TEXTS = 300;

export class Value {
  private texts: (() => string[]) | undefined;
  private traced: (() => Provenance) | undefined;

  private constructor(
    readonly form: Form,
    readonly at: Node,
  ) {}

  static text = (text: string, at: Node): Value => new Value({ kind: "text", text }, at);
  static unknown = (origin: Origin, at: Node): Value => new Value({ kind: "unknown", origin }, at);
  static join = (parts: readonly Value[], at: Node): Value => new Value({ kind: "join", parts }, at);
  static derived = (how: "edited" | "split" | "picked", from: Value[], at: Node): Value =>
    new Value({ kind: "derived", how, from }, at);
  static either = (at: Node, options: () => readonly Value[], isFilled?: () => boolean): Value =>
    new Value({ kind: "either", options: lazy([at], options), isFilled }, at);
  static filledIf = (isFilled: () => boolean, value: Value, at: Node): Value =>
    Value.either(at, () => [value], isFilled);
  /** What is read through a computed name. */
  static indirect = (at: Node, options: () => readonly Value[]): Value =>
    new Value({ kind: "either", options: lazy([at], options), isIndirect: true }, at);

  provenance(): Provenance {
    return (this.traced ??= lazy([this.at], () => provenanceOf(this)))();
  }

  /** Where the repository has text that matches and may end up in the value. */
  constantMatching(pattern: RegExp): Node | undefined {
    return this.provenance().constants.find(({ text }) => pattern.test(text))?.at;
  }

  /** Where part of the value comes from one of these origins. */
  comesFrom(...origins: Origin[]): Node | undefined {
    return this.provenance().unknown.find(({ origin }) => origins.includes(origin))?.at;
  }

  /** Where text that may hold blanks enters the value, other than through an argument or a file's name. */
  unsplitInput(): Node | undefined {
    const origins: Origin[] = ["input", "quoted", "settings", "untraced", "separator"];
    return this.provenance().unknown.find(({ origin, split }) => !split && origins.includes(origin))?.at;
  }

  /** Where several items are joined with blanks into the value. */
  mayJoinList(): Node | undefined {
    return this.comesFrom("separator");
  }

  /** Where part of the value comes from outside the scripts, other than a number or an unset variable. */
  unshownPart(): Node | undefined {
    return this.provenance().unknown.find(({ origin }) => origin !== "number" && origin !== "unset")?.at;
  }

  /**
   * `isRecord` says that the script itself puts the blanks between the items. An argument, a variable of the environment
   * or a file's name is then one item, and so one line. Otherwise it may be the list.
   */
  mayHoldNewline(isRecord = this.constantMatching(/[ \t]/) !== undefined): boolean {
    const isOneLine = ({ origin, at, split }: Provenance["unknown"][number]): boolean =>
      split ||
      ["number", "unset", ...(isRecord ? ["argument", "environment", "path"] : [])].includes(origin) ||
      (origin === "separator" && at.type !== "substitution");
    return this.constantMatching(/\n/) !== undefined || !this.provenance().unknown.every(isOneLine);
  }

  /** Where text of the repository may be cut down to nothing, as by `${a[@]/x}`. */
  mayBeCutAway(): Node | undefined {
    return this.mayBeEmpty() ? this.provenance().constants.find(({ edited }) => edited)?.at : undefined;
  }

  mayBeEmpty(): boolean {
    return findEmpty(this, (origin) => origin !== "number" && origin !== "path", new Map());
  }

  /** Whether the repository itself gives the value as an empty string. */
  isGivenEmpty(): boolean {
    return findEmpty(this, () => false, new Map());
  }

  /** The strings that it may be, with `ANYTHING` for each part that is not known. */
  possibleTexts(): string[] {
    return (this.texts ??= lazy([this.at], () => textsOf(this, true, new Map())))();
  }

  /** Whether a possible text matches. An unknown part is the one character `ANYTHING`, so `/^-/` does not match it. */
  hasTextMatching(pattern: RegExp): boolean {
    return this.possibleTexts().some((text) => pattern.test(text));
  }

  /** As `possibleTexts`, but `${!name}` counts as unknown. Otherwise `p=${!p}` would depend on itself. */
  possibleNames(): string[] {
    return textsOf(this, false, new Map());
  }
}

/** A breadth-first walk. A value is visited once for each way of getting to it: edited or not, and split or not. */
function provenanceOf(root: Value): Provenance {
  const found: Provenance = { constants: [], unknown: [] };
  const seen = new Map<Value, number>();
  const pending = [{ value: root, edited: false, split: false }];
  // Where the walk stopped, by whether what lies beyond is split on its way.
  const stops = new Map<boolean, Value>();
  for (const { value, edited, split } of pending) {
    const { form, at } = value;
    const way = 1 << (Number(edited) + 2 * Number(split));
    if ((seen.get(value) ?? 0) & way) continue;
    seen.set(value, (seen.get(value) ?? 0) | way);
    if (form.kind === "unknown") {
      if (!split || form.origin !== "separator") found.unknown.push({ origin: form.origin, at, split });
    } else if (form.kind === "text")
      found.constants.push({ text: split ? form.text.replace(/\s/g, "") : form.text, at, edited });
    else if (pending.length > MAX_STEPS) stops.set(split, stops.get(split) ?? value);
    else if (form.kind === "derived") {
      for (const from of form.from)
        pending.push({ value: from, edited: edited || form.how === "edited", split: split || form.how === "split" });
    } else
      for (const part of form.kind === "join" ? form.parts : form.options())
        pending.push({ value: part, edited, split });
  }
  for (const [split, stop] of stops)
    found.unknown.push({ origin: "untraced", at: (found.unknown[0] ?? found.constants[0] ?? stop).at, split });
  return found;
}

function findEmpty(value: Value, isEmptyUnknown: (origin: Origin) => boolean, seen: Map<Value, boolean>): boolean {
  const known = seen.get(value);
  if (known !== undefined) return known;
  if (seen.size > MAX_STEPS) return isEmptyUnknown("untraced");
  seen.set(value, false);
  const { form } = value;
  const isEmpty = (part: Value): boolean => findEmpty(part, isEmptyUnknown, seen);
  let empty: boolean;
  if (form.kind === "text") empty = form.text === "";
  else if (form.kind === "unknown") empty = isEmptyUnknown(form.origin);
  else if (form.kind === "join") empty = form.parts.every(isEmpty);
  else if (form.kind === "either") empty = form.options().some(isEmpty) && !form.isFilled?.();
  else
    empty = form.how !== "split" && (isEmptyUnknown("untraced") || (form.how === "picked" && form.from.some(isEmpty)));
  seen.set(value, empty);
  return empty;
}

/** Every way to join one text of each part. Past `MAX_TEXTS`, the start counts as unknown. */
function joinedTexts(parts: readonly string[][]): string[] {
  let starts = [""];
  for (const [index, texts] of parts.entries()) {
    if (index < parts.length - 1 && starts.length * texts.length > MAX_TEXTS) starts = [ANYTHING];
    else starts = starts.flatMap((start) => texts.map((text) => start + text));
  }
  return starts;
}

function textsOf(value: Value, followsNames: boolean, known: Map<Value, string[]>): string[] {
  const { form } = value;
  if (form.kind === "text") return [form.text];
  let texts = known.get(value);
  if (texts) return texts;
  if (known.size >= MAX_STEPS || (form.kind === "either" && form.isIndirect && !followsNames)) return [ANYTHING];
  // A value that is built on itself may be anything.
  known.set(value, [ANYTHING]);
  const inner = (part: Value): string[] => textsOf(part, followsNames, known);
  if (form.kind === "unknown") texts = [form.origin === "unset" ? "" : ANYTHING];
  else if (form.kind === "join") texts = joinedTexts(form.parts.map(inner));
  else if (form.kind === "either")
    texts = form
      .options()
      .flatMap(inner)
      .filter((text) => text !== "" || !form.isFilled?.());
  else if (form.how === "edited") texts = [ANYTHING];
  else texts = form.from.flatMap(inner).flatMap((text) => (form.how === "split" ? (text.match(/\S+/g) ?? []) : text));
  texts = distinct(texts);
  known.set(value, texts.length > MAX_TEXTS ? (texts = [ANYTHING]) : texts);
  return texts;
}
