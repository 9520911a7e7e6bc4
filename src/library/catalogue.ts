import { causeOf, Failure } from "#util";
import { transforms } from "../../transforms/index.ts";
import { queryOf, toTransform } from "../api/adapter.ts";
import { defineTransform } from "../api/define.ts";
import type { TransformDefinition } from "../api/types.ts";
import { Catalogue } from "../engine/catalogue.ts";
import { loadGrammar } from "../syntax/parser/grammar.ts";

/** The built-in transforms, and then the user's. `origin` says where a definition is from, for errors. */
export async function catalogueWith(added: readonly { definition: unknown; origin: string }[]): Promise<Catalogue> {
  const all = [...transforms];
  if (added.length > 0) await loadGrammar();
  for (const { definition: given, origin } of added) {
    let subject = "";
    try {
      const definition = defineTransform(given as TransformDefinition);
      subject = `the transform "${definition.id}": `;
      if (all.includes(toTransform(definition))) continue;
      if (all.some(({ id }) => id === definition.id)) throw new Error("another transform already has that id");
      queryOf(definition)?.compiled();
      all.push(toTransform(definition));
    } catch (cause) {
      throw new Failure(origin + subject + causeOf(cause), { cause });
    }
  }
  return new Catalogue(all);
}
