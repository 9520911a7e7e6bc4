/** `list` and `explain`. */
import { explanationText, reasonText } from "../report/explain.ts";
import type { CommonOptions } from "./options.ts";
import { loadCatalogue } from "./plugins.ts";
import { Terminal } from "./terminal.ts";

export async function list(options: CommonOptions): Promise<void> {
  const { transforms } = await loadCatalogue(options);
  const terminal = new Terminal(options);
  const { bold, dim } = terminal.paintResults;
  const width = Math.max(...transforms.map(({ id }) => id.length));
  const lines = transforms.map(
    ({ id, summary, optIn }) => `${bold(id.padEnd(width))}  ${summary}${optIn ? dim(" (opt-in)") : ""}\n`,
  );
  terminal.print(lines.join(""));
}

export async function explain(id: string, options: CommonOptions): Promise<void> {
  const terminal = new Terminal(options);
  const subject = (await loadCatalogue(options)).subjectNamed(id);
  const paint = terminal.paintResults;
  terminal.print(Array.isArray(subject) ? reasonText(id, subject, paint) : explanationText(subject, paint));
}
