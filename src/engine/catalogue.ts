/** Transforms and reasons by the names that users type. `origin` says where a name was written, if not in a flag. */
import type { Reason, Transform } from "#fix";
import { closest, distinct, Failure } from "#util";
import { ENGINE_REASONS } from "./gates/reasons.ts";

/** One meaning of a reason's id. It has no transforms if any can give it. */
export interface Meaning {
  reason: Reason;
  transforms: Transform[];
}

type Lists = string | readonly string[];

const idsIn = (lists: Lists): string[] => [lists].flat().flatMap((list) => list.split(",").map((id) => id.trim()));

function unknown(what: string, id: string, known: readonly string[], help: string): Failure {
  const likely = closest(id.toLowerCase(), known);
  return new Failure(`${what} "${id}". ${likely ? `Did you mean ${likely}? ` : ""}${help}`);
}

export class Catalogue {
  /** In running order. */
  constructor(readonly transforms: readonly Transform[]) {}

  transformsNamed(lists: Lists, origin = ""): Transform[] {
    return idsIn(lists).flatMap((id) => {
      const found = this.transforms.filter((transform) => id === "all" || transform.id === id);
      if (found.length > 0) return found;
      throw unknown(`${origin}unknown transform`, id, this.transformIds(), '"shellshift list" shows them all');
    });
  }

  unsafeReasonsNamed(lists: Lists, origin = ""): string[] {
    const isUnsafe = (id: string): boolean => this.meaningsOf(id).some(({ reason }) => reason.verdict === "unsafe");
    return idsIn(lists).map((id) => {
      if (isUnsafe(id)) return id;
      if (this.meaningsOf(id).length > 0)
        throw new Failure(`${origin}"${id}" is a manual reason, so there is no rewrite to accept`);
      const help = '"shellshift check --statistics" lists those that apply here';
      throw unknown(`${origin}unknown reason`, id, this.reasonIds().filter(isUnsafe), help);
    });
  }

  /** The transform, or else what the reason means. */
  subjectNamed(id: string): Transform | Meaning[] {
    const [transform, meanings] = [this.transforms.find((each) => each.id === id), this.meaningsOf(id)];
    if (transform ?? meanings.length > 0) return transform ?? meanings;
    const known = [...this.transformIds(), ...this.reasonIds()];
    throw unknown("unknown transform or reason", id, known, '"shellshift list" shows the transforms');
  }

  private transformIds(): string[] {
    return this.transforms.map(({ id }) => id);
  }

  private reasonIds(): string[] {
    return distinct([ENGINE_REASONS, ...this.transforms.map(({ reasons }) => reasons)].flatMap(Object.keys));
  }

  private meaningsOf(id: string): Meaning[] {
    const entryIn = (table: Transform["reasons"]): Reason[] => (Object.hasOwn(table, id) ? [table[id] as Reason] : []);
    return distinct([...this.transforms.flatMap(({ reasons }) => entryIn(reasons)), ...entryIn(ENGINE_REASONS)]).map(
      (reason) => ({ reason, transforms: this.transforms.filter(({ reasons }) => reasons[id] === reason) }),
    );
  }
}
