import { countBelow } from "#util";

/** Both count from 1. A column counts characters, so an emoji is one. */
export interface Position {
  line: number;
  column: number;
}

const itself = (offset: number): number => offset;

/** Finds lines and columns in a text. Indexes count from 0. */
export class Lines {
  private readonly starts = [0];
  private astral: number[] | undefined;

  constructor(readonly text: string) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.starts.push(at + 1);
  }

  get count(): number {
    return this.starts.length - (this.starts.at(-1) === this.text.length ? 1 : 0);
  }

  indexAt(offset: number): number {
    return countBelow(this.starts, offset + 1, itself) - 1;
  }

  start(index: number): number {
    return this.starts[index] ?? this.text.length;
  }

  /** Where the line's `\n` is, or the end of the text. */
  end(index: number): number {
    return (this.starts[index + 1] ?? this.text.length + 1) - 1;
  }

  offsetAt({ line, column }: Position): number {
    const [start, end] = [this.start(line - 1), this.end(line - 1)];
    const before = [...this.text.slice(start, Math.min(end, start + 2 * column))].slice(0, column - 1);
    return start + before.join("").length;
  }

  position(offset: number): Position {
    const index = this.indexAt(offset);
    const start = this.start(index);
    this.astral ??= Array.from(this.text.matchAll(/[\ud800-\udbff]/g), (match) => match.index);
    const pairs = countBelow(this.astral, offset, itself) - countBelow(this.astral, start, itself);
    return { line: index + 1, column: offset - start - pairs + 1 };
  }
}

export const withoutCommentLines = (text: string): string => text.replace(/^[ \t]*#.*/gm, "");

export const lineStartAt = (text: string, offset: number): number =>
  offset > 0 ? text.lastIndexOf("\n", offset - 1) + 1 : 0;
