import picocolors from "picocolors";

export type Paint = ReturnType<typeof picocolors.createColors>;

export function paintFor(colour: boolean): Paint {
  return picocolors.createColors(colour);
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

export function wrap(text: string, width: number, indent = "", firstIndent = indent): string {
  const lines: string[] = [];
  let line = "";
  for (const word of text.split(/\s+/)) {
    if (line && indent.length + line.length + word.length >= width) {
      lines.push(line);
      line = "";
    }
    line += line ? ` ${word}` : word;
  }
  return firstIndent + [...lines, line].join(`\n${indent}`);
}
