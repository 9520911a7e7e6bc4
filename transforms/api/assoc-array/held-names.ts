/** Uses through a variable that holds a member's name: `name=price_$item`, and then `${!name}` or `printf -v "$name"`. */
import {
  type Assignment,
  commandsNamed,
  descendants,
  literal,
  type Model,
  type Node,
  type Parameter,
  scopeOf,
  scriptOf,
  type Simple,
  textOf,
  wordOf,
} from "#api";
import { printedTo, targetOfPrintf } from "./direct-uses.ts";
import { expansionOf, type Key, keyIn, nameIn, type Use } from "./member.ts";

interface HeldName {
  /** The assignment to the variable, which goes. */
  definition: Use;
  uses: Use[];
}

function useThrough(model: Model, read: Parameter, key: Key): Use | undefined {
  const word = wordOf(read);
  const command = word.parent as Simple;
  if (read.subscript || /^[@*]/.test(read.operator)) return undefined;
  if (
    !read.prefix &&
    !read.operator &&
    command.type === "simple" &&
    targetOfPrintf(command) === word &&
    nameIn(word)?.length === 1
  )
    return printedTo(model, command, word, key);
  if (read.prefix !== "!") return undefined;
  const [span] = expansionOf(read, "");
  return {
    node: read,
    claims: [span],
    reads: [key],
    writes: read.operator.includes("=") ? [key] : [],
    rewrite: (fix, element) => void fix.replace(read, element(key), span),
  };
}

/** Nothing unless the name is used only in those ways, and its key is the same at each use. */
export function heldName(model: Model, assignment: Assignment, prefix: string): HeldName | undefined {
  const key = keyIn(nameIn(assignment.value), prefix);
  const { name } = assignment;
  const command = assignment.parent as Simple;
  const isLocal =
    /^(local|declare)$/.test(command.runs) && command.words.every((word) => !literal(word)?.startsWith("-"));
  const isAlone = command.words.length === 0 && command.assignments.length === 1;
  const body = command.parent;
  if (
    !key ||
    assignment.append ||
    assignment.subscript ||
    !(isLocal || isAlone) ||
    body?.type !== "list" ||
    body.items.at(-1) === command
  )
    return undefined;

  const { accesses } = model.variableAt(assignment);
  const writesReaching = (node: Node): Node[] => model.definitionsAt(name, node).writes.map((write) => write.node);
  const reached = accesses.filter(({ node, reads }) => reads && writesReaching(node).includes(assignment));
  const keyVariables = key.flatMap((part) => (typeof part === "string" ? [] : descendants(part, "parameter")));
  const uses = reached.map(({ node }) => {
    const isSteady =
      scopeOf(node) === scopeOf(assignment) &&
      node.start > command.end &&
      node.end <= body.end &&
      writesReaching(node).length === 1 &&
      keyVariables.every(
        (part) => !model.writeBetween(/^\d/.test(part.name) ? "@" : part.name, assignment.value, node),
      );
    return isSteady && node.type === "parameter" ? useThrough(model, node, key) : undefined;
  });
  // In `local item=$1 name=price_$item`, the `$item` is still the caller's.
  const isKeySetHere = command.assignments.some((other) => keyVariables.some((part) => part.name === other.name));
  const isPassedOn = commandsNamed(scriptOf(command), "trap", "export").some((other) =>
    new RegExp(`\\b${name}\\b`).test(textOf(other)),
  );
  if (isKeySetHere || isPassedOn || uses.length === 0 || !uses.every((use) => use !== undefined)) return undefined;

  const others = accesses.filter((access) => access.node !== assignment && !reached.includes(access));
  const declaration =
    others.length === 1 &&
    others[0]?.node.parent?.type === "simple" &&
    others[0].node.parent.runs === "local" &&
    others[0].node.type === "word"
      ? others[0].node
      : undefined;
  // Other assignments to the variable still need it to be local.
  const staysDeclared = isLocal && others.length > 0;
  const definition: Use = {
    removes: [...(staysDeclared ? [] : [assignment]), ...(declaration && isAlone ? [declaration] : [])],
    node: assignment,
    claims: [assignment, ...(declaration ? [declaration] : [])],
    reads: [],
    writes: [],
    rewrite(fix) {
      fix.hazard("status-used", model.readOfPreviousStatus(body.items[body.items.indexOf(command) + 1] as Node));
      if (staysDeclared) fix.replace(assignment, name);
    },
  };
  return { definition, uses };
}
