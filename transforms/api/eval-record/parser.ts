/** The function that takes the place of `eval`, and where it is defined. */
import { commandsNamed, type Fix, indentStepOf, type Model, type Node, type Script, scriptOf, textOf } from "#api";
import { addAtTop } from "../shared/top-of-file.ts";

const COMMENT = "# Sets the variables of KEY='value' records, without running them as code.";

/** Its locals start with `_`, so that they are unlikely to hide a key. */
const definitionOf = (name: string): string =>
  String.raw`${name}() {
  local _rest=$1$'\n' _gap=$'^([[:space:]]|#[^\n]*\n)*'
  local _value="'([^']*)'|\"([^\"\\\`\$]*)\"|([-[:alnum:]_.,:/@%+=]*)"
  local _pair="$_gap([[:alpha:]_][[:alnum:]_]*)=($_value)[[:space:]]"
  while [[ $_rest =~ $_pair ]]; do
    _rest=@{_rest:@{#BASH_REMATCH[0]}}
    printf -v "@{BASH_REMATCH[2]}" '%s' "@{BASH_REMATCH[4]}@{BASH_REMATCH[5]}@{BASH_REMATCH[6]}"
  done
  [[ $_rest =~ $_gap$ ]] && return
  printf '%s: not a record: %s' "$0" "$_rest" >&2
  return 1
}`.replaceAll("@{", "${");

/** What that function accepts, with `\0` for text that is not known. */
export const RECORDS = /^(\s|#.*(\n|$)|[A-Za-z_\0][\w\0]*=('[^']*'|"[^"\\`$]*"|[-\w\0.,:/@%+=]*)(?!\S)|\0(?!\S))*$/;

const sameCode = (a: string, b: string): boolean => a.replace(/\s+/g, "") === b.replace(/\s+/g, "");

/** Of the site's file and the libraries that it has loaded, the one that most files with an `eval` see. */
function homeFor(model: Model, site: Node): Script {
  const own = scriptOf(site);
  const isLibrary = (script: Script): boolean =>
    script.all("function").length > 0 &&
    model.dialectAt(script.root) === "bash" &&
    !model.isInSettingsFile(script.root);
  const seenByEachUser = model
    .filesContaining("eval")
    .flatMap(({ script }) => script ?? [])
    .map((script) => commandsNamed(script, "eval").flatMap((command) => [script, ...model.sourcedBefore(command)]));
  const [best] = [own, ...model.sourcedBefore(site).filter(isLibrary)]
    .map((script) => ({ script, users: seenByEachUser.filter((seen) => seen.includes(script)).length }))
    .filter(({ users }) => users > 1)
    // Two libraries may each see the other, and must agree.
    .sort((a, b) => b.users - a.users || (a.script.path < b.script.path ? -1 : 1));
  return best?.script ?? own;
}

/** Gives the parser's name, and defines it unless the site sees it already. */
export function provideParser(fix: Fix<never>, model: Model, site: Node): string {
  const definitionsIn = (script: Script | undefined, name: string): Node[] =>
    script?.all("function").filter((each) => each.name === name) ?? [];
  const isOurs = (name: string): boolean => {
    const definitions = model.filesContaining(name).flatMap(({ script }) => definitionsIn(script, name));
    return definitions.length > 0 && definitions.every((each) => sameCode(textOf(each), definitionOf(name)));
  };
  const name = fix.freshName(["load_record", "load_pairs"], { isReusable: isOurs });
  const isSeen =
    model.sourcedBefore(site).some((script) => definitionsIn(script, name).length > 0) ||
    definitionsIn(scriptOf(site), name).some(({ end }) => end <= site.start);
  if (isSeen) return name;
  const home = homeFor(model, site);
  addAtTop(fix, home, `${COMMENT}\n${definitionOf(name).replace(/(?<=^ *) {2}/gm, indentStepOf(home))}`);
  return name;
}
