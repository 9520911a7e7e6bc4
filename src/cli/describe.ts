/** `list` and `explain`. */
import { transforms } from "../../transforms/index.ts";
import { Catalogue } from "../engine/catalogue.ts";
import { explanationText, reasonText } from "../report/explain.ts";
import type { CommonOptions } from "./options.ts";
import { Terminal } from "./terminal.ts";

export function list(options: CommonOptions): void {
  const terminal = new Terminal(options);
  const { bold, dim } = terminal.paintResults;
  const width = Math.max(...transforms.map(({ id }) => id.length));
  const lines = transforms.map(
    ({ id, summary, optIn }) => `${bold(id.padEnd(width))}  ${summary}${optIn ? dim(" (opt-in)") : ""}\n`,
  );
  terminal.print(lines.join(""));
}

export function explain(id: string, options: CommonOptions): void {
  const terminal = new Terminal(options);
  const subject = new Catalogue(transforms).subjectNamed(id);
  const paint = terminal.paintResults;
  terminal.print(Array.isArray(subject) ? reasonText(id, subject, paint) : explanationText(subject, paint));
}
