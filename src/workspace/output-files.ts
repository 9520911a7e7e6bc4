/** Reports and patches, as opposed to scripts. */
import { accessSync, constants, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Mail } from "../report/mailbox.ts";
import { causeOf, Failure } from "./failure.ts";

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (cause) {
    throw new Failure(`cannot write ${path}: ${causeOf(cause)}`, { cause });
  }
}

/** Finds a mistyped path before any long work is done. */
export function requireWritable(path: string): void {
  writing(path, () => accessSync(existsSync(path) ? path : dirname(path), constants.W_OK));
}

export function writeReport(path: string, text: string): void {
  writing(path, () => writeFileSync(path, text));
}

/** Gives the paths of the files. */
export function writeSeries(folder: string, mails: readonly Mail[]): string[] {
  writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    const stale = readdirSync(folder).find(
      (name) => /^\d{4}-.*\.patch$/.test(name) && !mails.some((mail) => mail.name === name),
    );
    if (stale) throw new Error(`it holds ${stale} from another series, which git am would apply too`);
    for (const { name, bytes } of mails) writeFileSync(join(folder, name), bytes);
  });
  return mails.map(({ name }) => join(folder, name));
}
