/** The repository's files as text, whatever their kind. */
import type { Script } from "#syntax";
import type { Database } from "../db/database.ts";
import { fileNames } from "../db/repository.ts";
import { query } from "../db/store.ts";
import { isIndexedAsScript } from "../index/text-index.ts";

type TextFile = {
  path: string;
  text: string;
};

/** The index knows only whole words, so this reads every file. */
export const filesContaining = query((db: Database, wanted: string): (TextFile & { script: Script | undefined })[] =>
  db.repository.paths().flatMap((path) => {
    const text = db.text(path);
    return text.includes(wanted)
      ? { path, text, script: isIndexedAsScript(db, path) ? db.script(path) : undefined }
      : [];
  }),
);

export const filesNamed = (db: Database, name: string): TextFile[] =>
  (fileNames(db.repository).byName.get(name) ?? []).map((path) => ({ path, text: db.text(path) }));
