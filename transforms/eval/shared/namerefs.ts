/** One nameref for each function and name, declared before the first `eval` that certainly needs it. */
import { type FixBuilder, insertBefore, keyOfNode } from "#fix";
import { accessesIn, declarationOf, type Model, query } from "#model";
import {
  type Assignment,
  commandsNamed,
  dominates,
  evalCode,
  HOLE,
  isInFunction,
  isWithin,
  loopsAround,
  type Node,
  type Scope,
  scopeOf,
  type Script,
  scriptOf,
  type Simple,
  splitAtHoles,
  textOf,
} from "#syntax";
import { addTo, memo } from "#util";
import { isPlain, solePiece } from "#words";
import { canReuseNameref } from "./reusable-names.ts";

/** A name made of fixed text and plain variables, as `team_${group}`. Other names are never shared. */
function keyOf(command: Simple, template: string): string | undefined {
  const parts = splitAtHoles(template).map((text) => {
    const hole = evalCode(command)?.holeAt(text);
    return hole ? isPlain(hole) && `\${${hole.name}}` : text;
  });
  return parts.includes(false) ? undefined : parts.join("");
}

const namesIn = (key: string): string[] =>
  [...key.matchAll(/\$\{(.+?)\}/g)].map(([, name = ""]) => (/^\w*[a-z_]/i.test(name) ? name : "@"));

function isUnchanged(model: Model, key: string, from: Simple, to: Simple): boolean {
  const isBetween = (node: Node): boolean =>
    scopeOf(node) === scopeOf(to) && node.start >= from.start && node.end <= to.start;
  const isWritten = (name: string): unknown =>
    model.writeBetween(name, from, to) ?? model.computedAccessTo([scriptOf(to)], name, isBetween);
  return dominates(from, to) && !namesIn(key).some(isWritten);
}

function templatesUsedAsArrays(command: Simple): string[] {
  const code = evalCode(command)?.script;
  const assigned =
    code?.all("assignment").filter(({ subscript, value }) => subscript ?? solePiece(value)?.type === "array") ?? [];
  const read = code?.all("parameter").filter(({ subscript, prefix }) => subscript ?? prefix === "#") ?? [];
  return [...assigned, ...read].map(({ name }) => name).filter((name) => HOLE.test(name));
}

/** For each `eval` and name, the `eval` before which the nameref is declared. */
const anchorsIn = query((model: Model, script: Script): ((command: Simple) => Map<string, Simple>) => {
  const anchors = memo<Simple, Map<string, Simple>>(() => new Map());
  const earlier = memo<Scope, Map<string, Simple[]>>(() => new Map());
  for (const command of commandsNamed(script, "eval")) {
    for (const key of new Set(templatesUsedAsArrays(command).flatMap((template) => keyOf(command, template) ?? []))) {
      const open = earlier(scopeOf(command));
      const anchor = open
        .get(key)
        ?.slice(-8)
        .find((candidate) => isUnchanged(model, key, candidate, command));
      if (anchor) anchors(command).set(key, anchor);
      else if (
        command.parent?.type === "list" &&
        command.parent.parent?.type !== "substitution" &&
        !model.readOfPreviousStatus(command)
      ) {
        anchors(command).set(key, command);
        addTo(open, key, command);
      }
    }
  }
  return anchors;
});

/** One spelling for `$list`, `${list}` and `"$list"`. */
const withBraces = (text: string): string => text.replace(/\$([A-Za-z_]\w*|\d)/g, "${$1}").replaceAll('"', "");

const namerefsIn = memo((script: Script): Map<string, Assignment[]> => {
  const groups = new Map<string, Assignment[]>();
  for (const command of commandsNamed(script, "local", "declare")) {
    if (declarationOf(command)?.flags === "n")
      for (const assignment of command.assignments) addTo(groups, withBraces(textOf(assignment.value)), assignment);
  }
  return groups;
});

/** A function that declares all its locals with `declare` gets another in that way. */
function localKeywordIn(scope: Scope): string {
  const has = (name: string): boolean => commandsNamed(scriptOf(scope), name).some((each) => each.scope === scope);
  return has("declare") && !has("local") ? "declare" : "local";
}

export const declaresNameref = (statement: string): boolean => /^(local|declare) -n /.test(statement);

/** The nameref for a name, and its declaration if the caller has to place that. */
export function namerefFor(
  fix: FixBuilder<never>,
  command: Simple,
  template: string,
  value: string,
  candidates: readonly string[],
): { name: string; declaration?: string } {
  const { model } = fix;
  const scope = scopeOf(command);
  const key = keyOf(command, template);
  const isCurrent = (declared: Assignment): boolean =>
    key !== undefined &&
    scopeOf(declared) === scope &&
    isUnchanged(model, key, declared.parent as Simple, command) &&
    accessesIn(scope, declared.name).every(({ declaration, node }) => !declaration || node === declared);
  const existing = namerefsIn(scriptOf(command)).get(withBraces(value))?.findLast(isCurrent);
  if (existing) return { name: existing.name };

  // A local nameref hides any other of its name, so each function may have the same one.
  const name = fix.freshName(
    // `arr_ref` would be mistaken for an `arrref` that is there already.
    candidates.filter((each, index) => index > 0 || accessesIn(scope, each.replaceAll("_", "")).length === 0),
    isInFunction(command)
      ? {
          owner: "nameref",
          holding: { during: scope, value: key ?? value },
          isReusable: (taken) => canReuseNameref(model, taken, scope),
        }
      : { owner: `${keyOfNode(scope)} ${key ?? value}` },
  );
  const loop = loopsAround(command).find((each) => each.type !== "for" || isWithin(command, each.body));
  const isSteady = loop && key !== undefined && !namesIn(key).some((each) => model.writeDuring(each, loop));
  fix.wordy("The same nameref would be declared again in each round of a loop.", Boolean(isSteady));
  const keyword = isInFunction(command) ? localKeywordIn(scope) : "declare";
  const anchor = key === undefined ? undefined : anchorsIn(model, scriptOf(command))(command).get(key);
  if (!anchor || key === undefined) return { name, declaration: `${keyword} -n ${name}=${value}` };
  // Every finding that shares the declaration has to write it alike.
  const printed = key.replace(/\$\{([A-Za-z_]\w*|\d)\}(?!\w)/g, "$$$1");
  const text = `${keyword} -n ${name}=${printed}`;
  if (!fix.edits.some((edit) => edit.text.includes(text)))
    for (const edit of insertBefore(fix, anchor, text)) edit.shared = true;
  return { name };
}
