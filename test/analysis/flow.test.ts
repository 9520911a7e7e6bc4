import { expect, test } from "vitest";
import { readAfter } from "../../src/analysis/dataflow/flow.ts";
import { Database } from "../../src/analysis/db/database.ts";
import { mayBeOn } from "../../src/analysis/shell/options.ts";
import { changedIfs } from "../../src/analysis/shell/separators.ts";
import { statusUse } from "../../src/analysis/shell/status.ts";
import { valueOfWord } from "../../src/analysis/values/trace.ts";
import { commandsNamed } from "../../src/syntax/invocation.ts";
import { databaseOf, sourcesOf } from "../support/toy-plan.ts";

/** The db, and the command `here` in its one script. */
function marked(text: string) {
  const db = databaseOf({ "main.sh": `#!/bin/bash\n${text}\n` });
  return { db, here: commandsNamed(db.script("main.sh"), "here")[0] };
}

test.each([
  ['v=a; v=b; here "$v"', "b"],
  ['v=a; if x; then v=b; else v=c; fi; here "$v"', "b c"],
  ['v=a; x && v=b; here "$v"', "a b"],
  ['v=a; (v=b); x | v=c; here "$v"', "a"],
  ['v=a; if x; then v=b; exit; fi; here "$v"', "a"],
  ['v=a; while x; do here "$v"; v=b; done', "a b"],
  ['v=a; while x; do v=b; y && break; v=c; done; here "$v"', "a b c"],
  ['f() { v=b; }; v=a; f; here "$v"', "b"],
  ['f() { local v=b; }; v=a; f; here "$v"', "a"],
  ['f() { x && return; v=b; }; v=a; f; here "$v"', "a b"],
  ['g() { here "$v"; }; f() { local v=b; g; }; v=a; f', "b"],
  ['g() { here "$v"; }; v=a; v=b g', "b"],
  ['f() { shift; here "$1"; }; f a b; f c d', "b d"],
  ['for v in a "b"; do here "x$v"; done', "xa xb"],
  ['x && v=a; here "$v"', "? a"],
  ['a=b; b=c; v=a; while x; do v=${!v}; done; here "$v"', " ? a b"],
  ['v=a; ((v = 1, w++)); here "$v"', "?"],
  ['v=a; ((w && (v = 1))); here "$v"', "? a"],
  ['f() { v=b; }; run=f; v=a; $run; here "$v"', "a b"],
])("in %j the value is %s", (text, expected) => {
  const { db, here } = marked(text);
  expect(valueOfWord(db, here.words[1]).possibleTexts().sort().join(" ").replaceAll("\0", "?")).toBe(expected);
});

test.each([
  ['v=$1; here "$v"', true],
  ['v=$1; [ -d "$v" ] || exit; here "$v"', false],
  ['v=$1; [ -d $v ] || exit; here "$v"', true],
  ['v=$1; if [[ -z $v ]]; then x; else here "$v"; fi', false],
  ['v=$1; [[ -n $v || -n $2 ]] && here "$v"', true],
  ['v=$1; [ -n "$v" ] || exit; v=$2; here "$v"', true],
  ['v=$1; [[ ! ( -z $v || -z $2 ) ]] && here "$v"', false],
  ['v=$1; [[ ! ( -z $v && -z $2 ) ]] && here "$v"', true],
  ['v=$1; [ "x$v" != x -a -n "$2" ] && here "$v"', false],
  ['v=${1:-.}; here "$v"', false],
])("in %j, that the value may be empty is %s", (text, expected) => {
  const { db, here } = marked(text);
  expect(valueOfWord(db, here.words[1]).mayBeEmpty()).toBe(expected);
});

test.each([
  ["here; x", false],
  ["here || x; y", true],
  ["here; code=$?", true],
  ["f() { here; }; f; x", false],
  ["f() { here; return; }; if f; then x; fi; y", true],
  ["report() { echo $?; }; here; report; x", true],
  ["set -e; here; x", true],
  ["set -e; set +e; here; x", false],
  ["x; here", true],
  ["flags=-e; set $flags; here; x", true],
  ["trap report err; here; x", true],
])("in %j, that the status is used is %s", (text, expected) => {
  const { db, here } = marked(text);
  expect(statusUse(db, here) !== undefined).toBe(expected);
});

test.each([
  ["here; echo $v", true],
  ["here; v=1; echo $v", false],
  ["here; for v in $x; do echo $v; done", false],
  ["while x; do echo $v; here; done", true],
  ["(here); echo $v", false],
  ["f() { here; }; f; echo $v", true],
  ["f() { local v; here; }; f; echo $v", false],
  ["g() { echo $v; }; here; g", true],
  ["trap 'echo $v' EXIT; here", true],
])("in %j, that v is read later is %s", (text, expected) => {
  const { db, here } = marked(text);
  expect(readAfter(db, "v", here) !== undefined).toBe(expected);
});

test.each([
  ["IFS=,; here", true],
  ["old=$IFS; IFS=,; x; IFS=$old; here", false],
  ["IFS=, read a b; here", false],
  ["f() { local IFS=,; x; }; f; here", false],
  ["g() { here; }; f() { local IFS=,; g; }; f", true],
  ["IFS=; here", true],
  ["on() { old=$IFS; IFS=$1; }; off() { IFS=$old; }; f() { on ,; off; }; g() { here; }", false],
])("in %j, that IFS is changed is %s", (text, expected) => {
  const { db, here } = marked(text);
  expect(changedIfs(db, here) !== undefined).toBe(expected);
});

test.each([
  ["f() { set -f; x; }; f; here", true],
  ["f() { local undo=$(shopt -po noglob); set -f; x; $undo; }; f; here", false],
  ['set -f; undo=$(shopt -po noglob); set +f; eval "$undo"; here', true],
])("in %j, that globbing may be off is %s", (text, expected) => {
  const { db, here } = marked(text);
  expect(mayBeOn(db, "noglob", here) !== undefined).toBe(expected);
});

test("an option on the shebang counts", () => {
  const db = new Database(sourcesOf({ a: "#!/bin/bash -eu\nhere\n" }), { target: () => "4.4" });
  const [here] = db.script("a").root.items;
  expect([mayBeOn(db, "nounset", here), mayBeOn(db, "noglob", here)].map(Boolean)).toEqual([true, false]);
});
