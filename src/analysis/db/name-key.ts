import { memoBy } from "#util";
import type { Database } from "./database.ts";

export interface NameKey {
  readonly db: Database;
  readonly name: string;
}

/** One object for each name, so that it can own queries. */
export const nameKey = memoBy((db: Database, name: string): NameKey => ({ db, name }));
