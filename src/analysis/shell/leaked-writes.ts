/** The writes that a subshell keeps to itself, and what would read them without it. */
import type { Node, Script } from "#syntax";
import { bodyOf, runsInShellOf, scopeOf, scriptOf } from "#syntax";
import { firstOf, groupBy, memo } from "#util";
import { type Answer } from "../answer.ts";
import type { Access } from "../bindings/access.ts";
import { accessesWithin, exportIn, isLocal, isLocalAt, writesIn, writesInScope } from "../bindings/accesses.ts";
import { CALL_GRAPH } from "../calls/call-graph.ts";
import { calleesIn, reachableFrom } from "../calls/reachability.ts";
import { readAfter } from "../dataflow/flow.ts";
import type { Database } from "../db/database.ts";
import { scriptsMentioning } from "../sources/shared-shell.ts";

const variableWritesByScope = memo((script: Script) =>
  groupBy(
    writesIn(script).filter(({ name }) => /^\w/.test(name)),
    ({ scope }) => scope,
  ),
);

export function ownLeakedWrites(code: Node): Access[] {
  const scope = scopeOf(code);
  const keepsLocals = code === bodyOf(scope);
  return (variableWritesByScope(scriptOf(code)).get(scope) ?? []).filter(
    (write) => runsInShellOf(write.node, code) && !(keepsLocals && isLocal(write)),
  );
}

const leaksAny = CALL_GRAPH.search((_db, scope) => ownLeakedWrites(bodyOf(scope)).length > 0);

/** The writes in `node`, and in what it calls, that would outlive it if it no longer ran in a subshell. */
export function* leakedWrites(db: Database, node: Node): Generator<Access> {
  yield* ownLeakedWrites(node);
  for (const scope of reachableFrom(db, calleesIn(db, node), (callee) => leaksAny(db, callee)))
    yield* ownLeakedWrites(bodyOf(scope));
}

/** Variables that the shell or common programs read, and that the environment may well export. */
const READ_IMPLICITLY =
  /^(IFS|PATH|CDPATH|HOME|TZ|LANG|LANGUAGE|TMPDIR|TERM|USER|SHELL|DISPLAY|EDITOR|PAGER|OPTIND|RANDOM|SECONDS|GLOBIGNORE|GLOBSORT|POSIXLY_CORRECT|(LC|LD|XDG|GIT|SSH)_\w+|https?_proxy)$/;

/** What lets a later command read a variable without naming it. */
function unnamedRead(db: Database, { name, node }: Access): Answer {
  if (READ_IMPLICITLY.test(name)) return node;
  return firstOf(scriptsMentioning(db, name, node), (script) => exportIn(script, name));
}

/** A read that would see a variable written by `loop`, if the loop left the subshell of `pipeline`. */
export function readOfLeakedWrite(db: Database, loop: Node, pipeline: Node): Answer {
  const writes = new Map(Array.from(leakedWrites(db, loop), (write) => [write.name, write]));
  // A `local` in the loop would last to the end of the function, and take the later writes to the global.
  const laterWrite = ({ name }: Access): Answer =>
    accessesWithin(loop, name).some(isLocal) && !isLocalAt(name, pipeline)
      ? writesInScope(scopeOf(pipeline), name).find((write) => write.node.start > pipeline.end && !write.declaration)
          ?.node
      : undefined;
  return firstOf(
    writes.values(),
    (write) => readAfter(db, write.name, pipeline) ?? unnamedRead(db, write) ?? laterWrite(write),
  );
}
