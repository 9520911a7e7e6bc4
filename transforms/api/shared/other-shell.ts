import { type Answer, commandsNamed, enclosing, literal, type Model, type Node } from "#api";

/**
 * Where a function round a node is sent to another shell, as by `export -f` or `ssh host "$(declare -f name)"`. That
 * shell lacks whatever a rewrite adds at the top of the file.
 */
export function exportOfFunctionAround(model: Model, node: Node, by = ["export", "declare", "typeset"]): Answer {
  const around = enclosing(node, "function");
  if (!around) return undefined;
  return model
    .closureScripts(node)
    .flatMap((script) => commandsNamed(script, ...by))
    .find(({ words }) => {
      const [, option = "", ...names] = words.map((word) => literal(word));
      return (
        /^-\w*f/.test(option) && (names.length === 0 || names.some((name) => (name ?? around.name) === around.name))
      );
    });
}

export const FUNCTION_EXPORTED = {
  "function-exported": {
    verdict: "manual",
    why: "The function is sent to another shell, which would lack the definition that the rewrite adds to this file.",
    advice: "Make the change by hand, and send that definition too.",
  },
} as const;
