/** Puts an idiom into a context, under shell options, to make a small repository. */
import fc from "fast-check";
import { rule } from "./grammar.ts";

/** In an idiom, the statement that goes into a context of its own. */
const SITE = /⟦([^]*?)⟧/g;

const fill = (context: string, code: string) => context.replace("…", () => code);

export const repositoriesFor = (id: string) =>
  fc
    .record({
      idiom: rule(id),
      statement: rule("statement context"),
      layout: rule("script context"),
      target: rule("target"),
      company: rule("other transforms"),
    })
    .map(({ idiom, statement, layout, target, company }) => {
      const code = idiom.replace(SITE, (_, site) => fill(statement, site));
      const [main, library] = `#!/bin/bash\n${fill(layout, code)}\n`.replace(/\n+/g, "\n").split("---- lib.sh\n");
      const files = { "main.sh": main, ...(library && { "lib.sh": library }) };
      return { files, target, withAll: company === "all" };
    });
