/** Plans made in memory with transforms that exist only for the tests. */
import { Database } from "../../src/analysis/db/database.ts";
import { migrate } from "../../src/engine/migrate.ts";
import type { Transform } from "../../src/fix/transform.ts";
import { loadGrammar } from "../../src/syntax/parser/grammar.ts";
import { textOf } from "../../src/syntax/script.ts";
import { checkWithBash } from "../../src/workspace/bash-check.ts";
import { SourceFile } from "../../src/workspace/source-file.ts";
import { contentInMemory } from "../../src/workspace/content.ts";
import type { Files } from "./sandbox.ts";

await loadGrammar();

/** Renames a command. `adjust` is given the fix builder and the site afterwards. */
export function rename(from: string, to: string, adjust?): Transform {
  return {
    id: `${from}-rename`,
    summary: `Rename ${from}`,
    description: `The command ${from} has another name.`,
    example: { before: from, after: to },
    reasons: {
      guess: { verdict: "unsafe", why: "It is a guess.", advice: "Check it." },
      blocked: { verdict: "manual", why: "It is blocked.", advice: "Do it by hand." },
    },
    warnings: [{ code: "SC2045", occursIn: (script, { start, end }) => script.text.slice(start, end).includes(from) }],
    trigger: new RegExp(from),
    sites: (script) => script.all("simple").filter(({ words }) => words[0] && textOf(words[0]) === from),
    check({ site, fix }) {
      fix.report(`Found ${from}`, site.words[0]);
      fix.replace(site.words[0], to);
      adjust?.(fix, site);
    },
  };
}

export const withHazard = (reason: string) => (fix, site) => fix.hazard(reason, site.words[0]);

export function sourcesOf(files: Files, selected = Object.keys(files)) {
  const opened = new Map(
    Object.entries(files).map(([path, text]) => [path, new SourceFile(path, contentInMemory(Buffer.from(text)))]),
  );
  return {
    selected,
    mayEdit: (path) => selected.includes(path),
    named: new Set<string>(),
    paths: () => [...opened.keys()].sort(),
    open: (path) => opened.get(path),
    saved: (path) => opened.get(path).saved(),
  };
}

export const databaseOf = (files: Files) => new Database(sourcesOf(files), { target: () => "4.4" });

export async function plan(files: Files, transforms: Transform[], { selected = Object.keys(files), ...request } = {}) {
  const made = await migrate({
    sources: sourcesOf(files, selected),
    transforms,
    target: () => "4.4",
    unsafe: false,
    accept: [],
    thorough: true,
    checkSyntax: checkWithBash,
    ...request,
  });
  return {
    ...made,
    transforms,
    target: () => ({ version: "4.4" as const, why: "the test says so" }),
    toolVersion: "0.0.0",
    texts: {
      ...files,
      ...Object.fromEntries(made.changes.map(({ path, after }) => [path, after.encode().toString()])),
    },
    reasons: made.findings.map(({ hazards }) => hazards[0]?.reason ?? "safe"),
  };
}
