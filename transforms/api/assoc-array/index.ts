import {
  type CheckContext,
  commandsNamed,
  defineTransform,
  type Fix,
  type Model,
  type Node,
  removeDeclared,
  type Script,
  scriptOf,
  textOf,
} from "#api";
import { exportOfFunctionAround } from "../shared/other-shell.ts";
import { addAtTop } from "../shared/top-of-file.ts";
import { candidatesIn, type Family, familyAt, isFilled, type Mention, prefixAt } from "./family.ts";
import { checkKeys, otherComputedAccess } from "./keys.ts";
import { isComputed, keyText, mayBeSourced, type Use } from "./member.ts";
import { reasons, type TableReason } from "./reasons.ts";

type TableFix = Fix<TableReason>;

const MOST_FILES = 3;
const LISTS_EVERY_VARIABLE = /^(set|(declare|typeset)( -p)?|compgen -(v|A variable)\b.*)$/;

function reasonFor({ script, before }: Mention): TableReason {
  if (!script) return "member-set-elsewhere";
  if (/\$\{!$|\bcompgen\b/.test(before)) return "members-listed";
  return /\b(export|declare -\w*x\w*)\b[^;&|]*$/.test(before) ? "member-exported" : "member-used-otherwise";
}

function declare(fix: TableFix, model: Model, { scripts, uses }: Family, array: string): void {
  for (const script of scripts) {
    const own = uses.filter(({ node }) => scriptOf(node) === script);
    if (own.every(({ node }) => model.sourcedBefore(node).some((other) => scripts.includes(other)))) continue;
    addAtTop(fix, script, `declare -${mayBeSourced(model, script) ? "g" : ""}A ${array}`);
  }
}

/** A word that is in a comment or a message may still be a new variable's name. */
const isVariable = ({ text }: { text: string }, name: string): boolean =>
  new RegExp(
    String.raw`[{$][#!]?${name}\b|\b${name}(\[|\+?=)|\b(for|let|read|local|declare|export|unset|mapfile|getopts|printf -v)\b.*\b${name}\b|(=|\(\(.*)["']?\b${name}\b`,
  ).test(text);

function rewrite({ site, model, fix }: CheckContext<Node, TableReason>): void {
  const prefix = prefixAt(site) as string;
  const family = familyAt(model, site, prefix);
  const { uses, strays } = family;
  const isNamedByKey = ({ node, reads, writes }: Use): boolean =>
    prefixAt(node) === prefix && (node.type === "assignment" || [...reads, ...writes].some(isComputed));
  // Only the first such use reports the family.
  if (uses.find(isNamedByKey)?.node !== site || !isFilled(family)) return;

  fix.report(`the variables ${prefix}… are a table`);
  for (const stray of strays) fix.hazard(reasonFor(stray), stray);
  const listing = (script: Script): Node[] =>
    commandsNamed(script, "set", "declare", "typeset", "compgen").filter(
      ({ words, assignments }) => assignments.length === 0 && LISTS_EVERY_VARIABLE.test(words.map(textOf).join(" ")),
    );
  fix.hazard("members-listed", model.closureScripts(site).flatMap(listing)[0]);
  for (const { node } of uses) {
    fix.hazard("member-exported", model.mayBeOn("allexport", node));
    fix.hazard("function-exported", exportOfFunctionAround(model, node));
  }
  fix.stopIfBlocked();
  const other = otherComputedAccess(model, family, prefix, site);
  fix.hazard(other?.type === "unknown" ? "assumes-set-here" : "member-used-otherwise", other);
  checkKeys(fix, model, family, prefix);
  const mayHoldText = uses.some(({ writes, givesNumber }) => writes.length > 0 && !givesNumber);
  fix.hazard("assumes-numbers", mayHoldText && uses.find(({ needsNumbers }) => needsNumbers)?.node);
  fix.stopIfBlocked();

  // `HOST_$n` must not become `HOST`, which the environment may have.
  const stem = prefix.slice(0, -1);
  const candidates = /[a-z]/.test(stem) ? [stem, `${stem}_map`] : [`${stem}_MAP`];
  const array = fix.freshName(candidates, {
    owner: prefix,
    isReusable: (name) => !model.filesContaining(name).some((file) => isVariable(file, name)),
  });
  fix.wordy("The members are spelled out in many files.", family.scripts.length > MOST_FILES);
  fix.changesInterface();
  fix.needs("associative arrays");
  declare(fix, model, family, array);
  removeDeclared(
    fix,
    uses.flatMap(({ removes = [] }) => removes),
  );
  for (const use of uses) use.rewrite(fix, (key) => `${array}[${keyText(key)}]`);
}

export const assocArray = defineTransform({
  id: "assoc-array",
  summary: "Keep a table in an associative array, not in computed names",
  description: `A family of variables with one prefix, such as \`price_$item\`, is a table from before Bash 4. Each key has to be \
valid in a name, and each access needs \`eval\`, \`printf -v\` or \`\${!name}\`.

The rewrite converts the whole family or none of it, with the members that are spelled out. Any other mention of the \
prefix in the repository blocks it. The array is declared at the top of the file, with \`-g\` if the file may be sourced. \
The prefix must end in \`_\`, and a nameref to a member is not rewritten.`,
  example: {
    before: `for item in tea cake; do\n  eval "price_$item=3"\ndone\necho "$price_tea"\n`,
    after: `declare -A price\n\nfor item in tea cake; do\n  price[$item]=3\ndone\necho "\${price[tea]}"\n`,
  },
  optIn: true,
  reasons,
  trigger: /\w_"?\$/,
  sites: candidatesIn,
  check: rewrite,
});
