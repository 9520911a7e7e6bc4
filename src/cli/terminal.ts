/** Results go to standard output, and everything else to standard error. */
import { isatty } from "node:tty";
import { printable, printableLines } from "../report/printable.ts";
import { type Paint, paintFor } from "../report/style.ts";
import type { CommonOptions } from "./options.ts";

/** A run shorter than this shows no progress. */
const PATIENCE_SECONDS = 0.5;
const ERASE_LINE = "\r\x1b[K";

let showingProgress = false;

export function clearProgress(): void {
  if (showingProgress) process.stderr.write(ERASE_LINE);
  showingProgress = false;
}

/** Empty unless the user asked for stack traces. */
export function stackOf(error: unknown): string {
  if (!process.env.SHELLSHIFT_DEBUG || !(error instanceof Error)) return "";
  return `${printableLines(error.stack ?? "")}\n`;
}

// On a pipe `stream.isTTY` is undefined, whatever its type says, and picocolors takes that as "colour if $CI is set".
const isCapable = (stream: { fd: number }): boolean => isatty(stream.fd) && process.env.TERM !== "dumb";

export class Terminal {
  readonly paintResults: Paint;
  readonly paintNotes: Paint;
  private readonly quiet: boolean;

  constructor({ color, quiet = false }: CommonOptions) {
    const paint = (stream: { fd: number }): Paint =>
      paintFor(color === "always" || (color === "auto" && isCapable(stream) && !process.env.NO_COLOR));
    this.paintResults = paint(process.stdout);
    this.paintNotes = paint(process.stderr);
    this.quiet = quiet;
  }

  print(result: string | Buffer): void {
    clearProgress();
    if (result.length > 0) process.stdout.write(result);
  }

  /** Shown even with `-q`. The lines must already be printable. */
  alert(...lines: string[]): void {
    clearProgress();
    process.stderr.write(lines.map((line) => `${line}\n`).join(""));
  }

  note(...lines: string[]): void {
    if (!this.quiet) this.alert(...lines);
  }

  warn(label: string, message: string): void {
    this.note(`${this.paintNotes.yellow(`${label}:`)} ${printable(message)}`);
  }

  progress(text: string): void {
    if (this.quiet || !isCapable(process.stderr) || process.uptime() < PATIENCE_SECONDS) return;
    process.stderr.write(ERASE_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
    showingProgress = true;
  }
}
