/** The commands after which a function, or the shell, does not go on. */
import { groupBy } from "../syntax/groups.ts";
import { scriptOf, type Script } from "../syntax/script.ts";
import type { Node, Simple } from "../syntax/tree.ts";
import { functionsRunBy } from "./calls.ts";
import { commandsNamed, nameRunBy } from "./invocation.ts";
import { memo, memoIn } from "./memo.ts";
import type { Project } from "./project.ts";
import { scopeOf, type Scope } from "./scopes.ts";

const returnsByScope = memo((script: Script) => groupBy(commandsNamed(script, "return"), scopeOf));
export const returnsIn = (scope: Scope): readonly Simple[] => returnsByScope(scriptOf(scope)).get(scope) ?? [];

/** Whether a command never comes back: `exit`, or a function that ends in one. */
export const endsShell = memoIn(
  (project: Project, node: Node): boolean => {
    if (nameRunBy(node) === "exit") return true;
    const definitions = functionsRunBy(project, node);
    const exits = (definition: Scope): boolean => {
      const last =
        definition.type === "function" && definition.body.type === "group"
          ? definition.body.body.items.at(-1)
          : undefined;
      return last !== undefined && returnsIn(definition).length === 0 && endsShell(project, last);
    };
    return definitions.length > 0 && definitions.every(exits);
  },
  () => false,
);
