/** Reports and patches, as opposed to scripts. */
import { attempt, Failure } from "#util";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { Mail } from "../report/mailbox.ts";
import { StagedFile } from "./staged-file.ts";

/** Finds a mistyped path before any long work is done. */
export function requireWritable(path: string): void {
  if (path === "") throw new Failure("the name of the file to write is empty");
  attempt("write", path, () => {
    if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
    fs.accessSync(fs.existsSync(path) ? path : dirname(path), fs.constants.W_OK);
  });
}

/** A report that appears only when it is published. One for a stream, such as /dev/stdout, is written at once. */
export function stageReport(path: string, text: string): StagedFile | undefined {
  return attempt("write", path, () => {
    if (!fs.lstatSync(path, { throwIfNoEntry: false })) return StagedFile.write(path, text);
    if (fs.statSync(path).isFile() && !path.startsWith("/dev/")) return StagedFile.write(fs.realpathSync(path), text);
    fs.writeFileSync(path, text);
    return undefined;
  });
}

export function publishReport(path: string, staged: StagedFile | undefined): void {
  try {
    attempt("write", path, () => staged?.publish());
  } finally {
    staged?.discard();
  }
}

/** Gives the paths of the files. */
export function writeSeries(folder: string, mails: readonly Mail[]): string[] {
  attempt("write", folder, () => {
    fs.mkdirSync(folder, { recursive: true });
    const isStale = (name: string): boolean =>
      /^\d{4}-.*\.patch$/.test(name) && !mails.some((mail) => mail.name === name);
    const stale = fs.readdirSync(folder).find(isStale);
    if (stale) throw new Error(`it holds ${stale} from another series, which git am would apply too`);
    const staged: StagedFile[] = [];
    try {
      for (const { name, bytes } of mails) staged.push(StagedFile.write(join(folder, name), bytes));
      for (const file of staged) file.publish();
    } finally {
      for (const file of staged) file.discard();
    }
  });
  return mails.map(({ name }) => join(folder, name));
}
