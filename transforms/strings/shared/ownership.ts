/** The hazards of changing what a variable is: everything that sees it must be in view. */
import { type FixBuilder, manual, unsafe, USED_OUTSIDE } from "#fix";
import { type Access, accessesOf, type Answer, type Model, type Variable } from "#model";
import { commandsNamed, enclosing, isBats, nameRunBy, type Node, scopeOf, type Script, scriptOf } from "#syntax";
import { distinct, firstOf, memoBy } from "#util";

export const OWNERSHIP_REASONS = {
  exported: manual(
    "The variable is exported, and only a string can be passed to another program.",
    "Keep a string for the other program, and build it from a separate array.",
  ),
  "from-environment": manual(
    "The variable may be taken from the environment, where it is a string.",
    'Split it once into an array of another name, with `read -ra words <<<"$NAME"`.',
  ),
  "written-as-text": manual(
    "The variable is also written by `read`, a loop, `printf -v` or arithmetic, or has an attribute.",
    "Give that other use a variable of its own, and run again.",
  ),
  "read-by-name": manual(
    "The variable may be reached through its name, where an array would give only its first element.",
    "Reach it through a nameref, and convert it by hand.",
  ),
  "used-in-code-string": manual(
    "The variable is used in code for `trap`, `eval` or another shell.",
    "Put that code in a function, and run again.",
  ),
  "unaccounted-mention": manual(
    "The name appears in text that could not be read.",
    "Check that text, and convert the variable by hand.",
  ),
  "settings-may-override": unsafe(
    "A settings file, or a sourced file that is not in view, may set the variable. This assumes that none gives it a string.",
    "Check the settings files that users have, and tell them of the change.",
  ),
  "unknown-name-used": unsafe(
    "A variable is read or set through a name that comes from a file or a command. This assumes that it is not this one.",
    "Check which names can come up there.",
  ),
  ...USED_OUTSIDE,
};

type OwnershipReason = keyof typeof OWNERSHIP_REASONS;

/** Names that other programs read, so that assigning to one changes the environment if it is already there. */
const READ_BY_PROGRAMS =
  /^((C|CXX|CPP|LD|F|MAKE|RUST|GO)FLAGS|CC|CXX|CPP|LD|LIBS|LDLIBS|MAKE|EDITOR|VISUAL|(MAN|GIT_)?PAGER|LESS|BROWSER|SHELL|GZIP|BZIP2?|XZ_OPT|(TAR|GREP|NODE|_JAVA|JAVA_TOOL|DEB_BUILD)_OPTIONS|(JAVA|MAVEN|GRADLE|ANT|CATALINA)_OPTS|RSYNC_RSH|CVS_RSH|GIT_(SSH_COMMAND|EDITOR)|PERL5OPT|RUBYOPT|PROMPT_COMMAND|PS[0-4]|IFS|COMP_\w+|HISTTIMEFORMAT|TIMEFORMAT)$/;

const exportsIt = ({ kind, declaration }: Access): boolean =>
  kind === "prefix" || declaration?.flags.includes("x") === true;

/** Where any script puts the name in the environment of a program that it starts. */
const exportAnywhere = (model: Model, { name }: Variable): Answer =>
  firstOf(model.allScriptsWith(name), (script) => accessesOf(script, name).find(exportsIt)?.node);

/** Whether anything that gets this mention of a name could reach a variable through it. */
function mayBeDereferenced(model: Model, mention: Node, related: readonly Script[]): boolean {
  const reached = model.reachableFrom(model.functionsRunBy(enclosing(mention, "word")?.parent));
  const scripts = reached.size > 0 ? distinct([...reached].map(scriptOf)) : related;
  return scripts.some((script) =>
    model.computedNameUses(script).some((use) => reached.size === 0 || reached.has(scopeOf(use))),
  );
}

/** Whether it is a local whose name no settings file or document mentions. */
const isPrivate = (model: Model, { name, isLocal, scripts }: Variable): boolean =>
  isLocal && !model.isNamedOutsideCode(name, scripts);

function checkMentions(fix: FixBuilder<OwnershipReason>, variable: Variable): void {
  const { model } = fix;
  const { name, accesses, scripts, isLocal } = variable;
  // A local is seen only by what its functions run.
  const reached = isLocal ? model.reachableFrom(accesses.map(({ scope }) => scope)) : undefined;
  const isInReach = (node: Node): boolean => reached?.has(scopeOf(node)) ?? true;
  const around = (find: (root: Node) => readonly Script[]): Script[] =>
    distinct(reached ? [...reached].map(scriptOf) : distinct(scripts.map(({ root }) => find(root))).flat());
  const isRelated = (node: Node): boolean =>
    isLocal || scripts.some(({ root }) => model.inOneSourceClosure(root, node));
  const related = around(model.scriptsUsingComputedNames);
  const searched = around((root) => model.scriptsMentioning(name, root));
  for (const script of searched) {
    for (const { node, how } of model.strayMentions(script, name)) {
      if (how === "unreadable")
        fix.hazard("unaccounted-mention", (isInReach(node) || !scripts.includes(script)) && node);
      else if (how === "as-code")
        fix.hazard("used-in-code-string", (isInReach(node) || nameRunBy(enclosing(node, "simple")) === "trap") && node);
      else
        fix.hazard(
          "read-by-name",
          isInReach(node) && isRelated(node) && mayBeDereferenced(model, node, related) && node,
        );
    }
  }
  // An `EXIT` handler runs inside the function that exits, and sees its locals.
  const traps = isLocal ? scripts.flatMap((script) => commandsNamed(script, "trap")) : [];
  const readByTrap = firstOf(traps, (trap) => model.readByCallee(name, trap));
  fix.hazard("used-in-code-string", readByTrap?.type !== "unknown" && readByTrap);
  const computed = model.computedAccessTo(related, name, isInReach);
  if (computed?.type === "unknown") fix.hazard("unknown-name-used", !isPrivate(model, variable) && computed);
  else fix.hazard("read-by-name", computed);
}

const exportsIn = memoBy((script: Script, name: string) =>
  accessesOf(script, name).filter((access) => access.kind !== "prefix" && exportsIt(access)),
);

export function checkOwnership(fix: FixBuilder<OwnershipReason>, variable: Variable): void {
  const { model } = fix;
  const { name, accesses } = variable;
  const forbid = (reason: OwnershipReason, test: (access: Access, flags: string) => boolean): void =>
    fix.hazardAmong(reason, accesses, (access) => test(access, access.declaration?.flags ?? "") && access.node);
  const reads = accesses.filter((access) => access.reads).map(({ node }) => model.definitionsAt(name, node));

  forbid("exported", exportsIt);
  fix.hazardAmong("exported", accesses, ({ kind, node }) => kind === "assign" && model.mayBeOn("allexport", node));
  forbid("from-environment", ({ kind }) => kind === "default");
  fix.hazard("from-environment", READ_BY_PROGRAMS.test(name) && accesses[0]?.node);
  const mayBeInherited =
    reads.some(({ liveOnEntry }) => liveOnEntry.length > 0) || (!variable.isLocal && !/[a-z]/.test(name));
  fix.hazard("exported", mayBeInherited && exportAnywhere(model, variable));
  // A local takes the export of the global that it hides.
  const around = variable.isLocal ? model.scriptsMentioning(name, (accesses[0] as Access).node) : [];
  fix.hazardAmong("exported", around, (script) => exportsIn(script, name)[0]?.node);
  forbid("used-in-code-string", ({ kind }) => kind === "evaluated");
  forbid("read-by-name", ({ kind }, flags) => kind === "indirect" || /[pn]/.test(flags));
  forbid(
    "written-as-text",
    ({ kind }, flags) => ["input", "loop", "arithmetic"].includes(kind) || /[^rgxpn]/.test(flags),
  );
  const isSetByRun = /^(output|lines|status|stderr)$/.test(name) && variable.scripts.some(({ path }) => isBats(path));
  fix.hazard("written-as-text", isSetByRun && accesses[0]?.node);
  checkMentions(fix, variable);
  if (!isPrivate(model, variable))
    fix.hazardAmong("settings-may-override", reads, ({ unresolvedSources }) => unresolvedSources[0]);
  if (variable.isLocal)
    return fix.hazard("used-outside-scripts", model.useByPlugin(name, distinct(accesses.map(({ scope }) => scope))));
  fix.changesInterface();
  const { use, documented } = model.outsideUses(name, "variable", variable.scripts);
  fix.hazard("used-outside-scripts", use);
  fix.hazard("documented-name", documented);
  forbid("settings-may-override", ({ kind, node }) => kind === "assign" && model.isInSettingsFile(node));
}
