/** Reads and writes fixture files. docs/library.md describes their format. */
import * as fs from "node:fs";
import { join } from "node:path";
import { readTextFile } from "../workspace/text-file.ts";

const FIELDS = ["transforms", "bash", "args", "env", "findings", "prints"] as const;
const SHEBANG = "#!/bin/bash\n";

type Field = (typeof FIELDS)[number];

export interface Fixture {
  title: string;
  fields: Partial<Record<Field, string>>;
  before: Record<string, string>;
  /** Only the files that change. */
  after: Record<string, string>;
}

interface FixtureFile {
  location: string;
  fixtures: Fixture[];
}

function parse(block: string, location: string): Fixture {
  const [head = "", ...sections] = `${block.trimEnd()}\n`.split(/^---- /m);
  const [title = "", ...lines] = head.trimEnd().split("\n");
  const fault = (message: string): Error => new Error(`${location}: "${title}": ${message}`);
  const fixture: Fixture = { title, fields: {}, before: {}, after: {} };
  for (const line of lines) {
    const [, name, value] = /^(\w+): ?(.*)$/.exec(line) ?? [];
    const field = FIELDS.find((each) => each === name);
    if (!field) throw fault(`"${line}" is none of ${FIELDS.join(", ")}`);
    fixture.fields[field] = value;
  }
  for (const section of sections) {
    const [, side, path = "main.sh", text = ""] = /^(before|after)(?: (.+))?\n([^]*)$/.exec(section) ?? [];
    if (side !== "before" && side !== "after") throw fault('a section must be "---- before" or "---- after"');
    fixture[side][path] = path === "main.sh" && !text.startsWith("#!") ? SHEBANG + text : text;
  }
  if (fixture.fields.findings === undefined) throw fault('it has no "findings:" line');
  if (fixture.before["main.sh"] === undefined) throw fault('it has no "---- before" section for main.sh');
  return fixture;
}

function format({ title, fields, ...sides }: Fixture): string {
  const head = FIELDS.filter((field) => field in fields).map((field) => `${field}: ${fields[field]}\n`);
  const sections = (["before", "after"] as const).flatMap((side) =>
    Object.entries(sides[side]).map(([path, text]) =>
      path === "main.sh"
        ? `---- ${side}\n${text.startsWith(SHEBANG) ? text.slice(SHEBANG.length) : text}`
        : `---- ${side} ${path}\n${text}`,
    ),
  );
  return `#### ${title}\n${head.join("")}${sections.join("")}`;
}

/** A file, or the `.txt` files under a folder. */
export function readFixtureFiles(location: string): FixtureFile[] {
  if (fs.statSync(location).isDirectory()) {
    const entries = fs.readdirSync(location, { withFileTypes: true });
    const wanted = entries.filter((entry) => entry.isDirectory() || entry.name.endsWith(".txt"));
    return wanted
      .map(({ name }) => join(location, name))
      .sort()
      .flatMap(readFixtureFiles);
  }
  const blocks = readTextFile(location)
    .replaceAll("\r\n", "\n")
    .split(/^#### /m);
  return [{ location, fixtures: blocks.slice(1).map((block) => parse(block, location)) }];
}

/** Text before the first fixture stays. */
export function saveFixtureFile({ location, fixtures }: FixtureFile): void {
  const [preface] = readTextFile(location).split(/^#### /m);
  fs.writeFileSync(location, preface + fixtures.map(format).join("\n"));
}
