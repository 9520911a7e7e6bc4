/** Builds a `Fix`. A transform calls `report`, then `hazard` for each risk, and then makes its edits. */
import { type Answer, evidenceOf, type Feature, FEATURES, type Model } from "#model";
import { endOfHead, type Node, type Place, scriptOf, type Span } from "#syntax";
import { type Edit, type Fix, isBlocked, type NameClaims, type Reason } from "./fix.ts";
import { keyOfNode } from "./fresh-names.ts";

/** Thrown to end a check that cannot go on. One object serves, as a stack trace would only cost time. */
const DECLINED = new Error("declined");

const MOST_PLACES = 10;

interface NameOptions {
  /** Fixes with the same owner get the same name, and no other fix gets it. Without one, any fix may share it. */
  owner?: string;
  /** Fixes that use the name `during` the same node share it only if they give it the same `value`. */
  holding?: { during: Node; value: string };
  /** Whether a name that scripts already mention may serve here too, as one that an earlier rewrite wrote may. */
  isReusable?: (name: string) => boolean;
}

export interface Checker<Site extends Node = Node> {
  /** The message of a finding that is given no other. */
  summary?: string;
  /** Keyed by the stable kebab-case id that findings report. */
  reasons: Readonly<Record<string, Reason>>;
  /** Leaves `fix` untouched if the site is not this idiom, or if another site's finding covers it. */
  check(context: { site: Site; model: Model; fix: FixBuilder<string> }): void;
}

interface CheckOptions {
  /** The new names of the other fixes in this pass. */
  takenNames?: NameClaims;
  /** Asked after each hazard and each need. It ends the check, for a caller that wants less than the whole fix. */
  isEnough?: (fix: Fix) => boolean;
}

export class FixBuilder<in R extends string> {
  private reported: Fix | undefined;

  private constructor(
    readonly model: Model,
    private readonly site: Node,
    private readonly reasons: Readonly<Record<string, Reason>>,
    private readonly summary: string,
    private readonly options: CheckOptions,
  ) {}

  /** Undefined if the site is not reported. */
  static check(transform: Checker, site: Node, model: Model, options: CheckOptions = {}): Fix | undefined {
    const fix = new FixBuilder(model, site, transform.reasons, transform.summary ?? "", options);
    try {
      transform.check({ site, model, fix });
    } catch (error) {
      if (error !== DECLINED) throw error;
    }
    return fix.reported;
  }

  /** The first use of it reports the site. */
  get result(): Fix {
    const at = (): Place => ({ path: scriptOf(this.site).path, start: this.site.start, end: this.site.end });
    return (this.reported ??= {
      at: at(),
      head: { ...at(), end: endOfHead(this.site) },
      message: this.summary,
      edits: [],
      hazards: [],
      needs: [],
      names: new Map(),
      changesSplitting: false,
      changesInterface: false,
      wordy: undefined,
      temporaryWarnings: [],
      covers: [],
    });
  }

  get edits(): readonly Edit[] {
    return this.reported?.edits ?? [];
  }

  /** Says that the site is the idiom. The message is a sentence with no full stop. */
  report(message: string, node: Node = this.site): void {
    const at = this.placeOf(node);
    Object.assign(this.result, { at, head: { ...at, end: endOfHead(node) }, message: String(message) });
  }

  /** Records a reason unless the answer is no. The check goes on, so that `check` can list every blocker at once. */
  hazard(reason: R, answer: Answer | Place | false): void {
    if (!answer) return;
    const isUnknown = "type" in answer && answer.type === "unknown";
    this.record((isUnknown && this.reasons[reason]?.ifUnknown) || reason, answer);
  }

  private record(reason: string, evidence: NonNullable<Answer> | Place): void {
    if (!this.isFullyShown(reason)) this.result.hazards.push({ reason, at: this.placeOf(evidence) });
    if (this.options.isEnough?.(this.result)) throw DECLINED;
  }

  /** An unsafe reason is recorded once. A manual one is recorded at several places, as the user must fix each. */
  private isFullyShown(reason: string): boolean {
    const most = this.reasons[reason]?.verdict === "manual" ? MOST_PLACES : 1;
    return this.result.hazards.filter((hazard) => hazard.reason === reason).length >= most;
  }

  /** Ends the check if a manual reason has been recorded. What follows may then take every such hazard to be absent. */
  stopIfBlocked(): void {
    if (this.reported && isBlocked(this.reported, this.reasons)) throw DECLINED;
  }

  /** Calls `hazard` with each truthy result of `ask`. For `true`, the hazard points at the item. */
  hazardAmong<T extends Node>(reason: R, items: Iterable<T>, ask: (item: T) => Answer | boolean): void;
  hazardAmong<T>(reason: R, items: Iterable<T>, ask: (item: T) => Answer | false): void;
  hazardAmong<T>(reason: R, items: Iterable<T>, ask: (item: T) => Answer | boolean): void {
    for (const item of items) {
      if (this.isFullyShown(reason)) return;
      const answer = ask(item);
      this.hazard(reason, answer === true ? (item as Node) : answer);
    }
  }

  /** Records a manual reason and ends the check, where nothing more can be learnt of the site. */
  decline(reason: R, answer?: Answer | Place): never {
    this.record(reason, answer ?? this.result.at);
    throw DECLINED;
  }

  /** Says, if `condition` holds, that the rewrite is right and yet not worth its lines. */
  wordy(why: string, condition = true): void {
    if (condition) this.result.wordy ??= why;
  }

  /** Says that the new code has a warning only until another rewrite removes it. */
  allowsWarning({ code }: { code: string }): void {
    this.result.temporaryWarnings.push(code);
  }

  /** Says that the finding accounts for this code too. */
  covers(node: Node): void {
    this.result.covers.push(this.placeOf(node));
  }

  needs(feature: Feature): void {
    if (!Object.hasOwn(FEATURES, feature)) throw new Error(`"${feature}" is not a known feature of Bash`);
    if (!this.result.needs.includes(feature)) this.result.needs.push(feature);
    if (this.options.isEnough?.(this.result)) throw DECLINED;
  }

  changesSplitting(): void {
    this.result.changesSplitting = true;
  }

  changesInterface(): void {
    this.result.changesInterface = true;
  }

  /** The first candidate that no script mentions and no other fix has claimed, or else `first_2`, `first_3`, … */
  freshName(candidates: readonly string[], { owner = "", holding, isReusable }: NameOptions = {}): string {
    const { names } = this.result;
    for (let attempt = 0; ; attempt++) {
      const name = candidates[attempt] ?? `${candidates[0] ?? "item"}_${attempt - candidates.length + 2}`;
      const claims = [
        [name, owner],
        ...(holding ? [[`${name} ${keyOfNode(holding.during)}`, holding.value] as const] : []),
      ] as const;
      const isFree = claims.every(
        ([key, purpose]) => (names.get(key) ?? this.options.takenNames?.get(key) ?? purpose) === purpose,
      );
      if (!isFree || (this.model.isMentionedAnywhere(name) && !isReusable?.(name))) continue;
      for (const [key, purpose] of claims) names.set(key, purpose);
      return name;
    }
  }

  /** Replaces a node, or another span of the node's file. */
  replace(node: Node, text: string, span: Span = node): Edit {
    if (typeof node?.start !== "number" || typeof text !== "string") throw new Error("an edit needs a node and a text");
    const edit = { path: scriptOf(node).path, start: span.start, end: span.end, text };
    if (edit.path === "") throw new Error("it edited a node that is in no file, such as one of an eval's code");
    this.result.edits.push(edit);
    return edit;
  }

  insert(node: Node, offset: number, text: string): Edit {
    return this.replace(node, text, { start: offset, end: offset });
  }

  /** A node parsed from an `eval` string has no file, so the reported place is used instead. */
  private placeOf(evidence: NonNullable<Answer> | Place): Place {
    if (!("type" in evidence)) return evidence;
    const node = evidenceOf(evidence);
    const { path } = scriptOf(node);
    return path === "" ? this.result.at : { path, start: node.start, end: node.end };
  }
}
