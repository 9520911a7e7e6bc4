// Compiled in strict mode against the installed package, to check its type declarations.
import { commandsNamed, defineTransform, migrate, textOf } from "shellshift";
import { fixtureTests } from "shellshift/testing";

const transform = defineTransform({
  id: "egrep",
  summary: "Use grep -E",
  reasons: { shadowed: { verdict: "manual", why: "It is a function.", advice: "Leave it." } },
  sites: (script) => commandsNamed(script, "egrep"),
  check({ site, model, fix }) {
    fix.hazard("shadowed", model.shadowOf(site, "egrep"));
    // @ts-expect-error: it is not among the reasons.
    fix.hazard("mistyped", site);
    fix.replace(site.words[0], textOf(site.words[0]).replace("egrep", "grep -E"));
  },
});

export const lines: number[] = (await migrate({ files: {}, plugins: [transform] })).findings.map(({ line }) => line);
export const titles: string[] = fixtureTests("fixtures", { transforms: [transform] }).map(({ title }) => title);
