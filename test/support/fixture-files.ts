/** Reads and writes the files under `fixtures/`. docs/architecture.md describes their format. */
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../../fixtures", import.meta.url));
const FIELDS = ["transforms", "bash", "args", "env", "findings", "prints"];
const SHEBANG = "#!/bin/bash\n";

export interface Fixture {
  title: string;
  fields: Record<string, string>;
  before: Record<string, string>;
  /** Only the files that change. */
  after: Record<string, string>;
}

function parse(block: string): Fixture {
  const [head, ...sections] = `${block.trimEnd()}\n`.split(/^---- /m);
  const [title, ...lines] = head.trimEnd().split("\n");
  const fixture = { title, fields: {}, before: {}, after: {} };
  for (const line of lines) {
    const [, field, value] = /^(\w+): ?(.*)$/.exec(line) ?? [];
    if (!FIELDS.includes(field)) throw new Error(`${title}: unknown field in "${line}"`);
    fixture.fields[field] = value;
  }
  for (const section of sections) {
    const [, side, path = "main.sh", text] = /^(before|after)(?: (.+))?\n([^]*)$/.exec(section);
    fixture[side][path] = path === "main.sh" && !text.startsWith("#!") ? SHEBANG + text : text;
  }
  return fixture;
}

function format({ title, fields, ...sides }: Fixture): string {
  const head = FIELDS.filter((field) => field in fields).map((field) => `${field}: ${fields[field]}\n`);
  const sections = ["before", "after"].flatMap((side) =>
    Object.entries<string>(sides[side]).map(([path, text]) =>
      path === "main.sh" ? `---- ${side}\n${text.replace(SHEBANG, "")}` : `---- ${side} ${path}\n${text}`,
    ),
  );
  return `#### ${title}\n${head.join("")}${sections.join("")}`;
}

export const fixtureFiles = fs.readdirSync(ROOT).flatMap((folder) =>
  fs.readdirSync(join(ROOT, folder)).map((name) => {
    const path = join(ROOT, folder, name);
    const fixtures = fs
      .readFileSync(path, "utf8")
      .split(/^#### /m)
      .slice(1)
      .map(parse);
    return { folder, name, fixtures, save: () => fs.writeFileSync(path, fixtures.map(format).join("\n")) };
  }),
);
