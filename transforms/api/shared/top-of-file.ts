import { type Fix, type Script, type Statement } from "#api";

/** Adds a block of lines before any code that could need it, and once however many findings ask for it. */
export function addAtTop(fix: Fix<never>, { root, text }: Script, block: string): void {
  const setsOptions = (item: Statement): boolean => item.type === "simple" && /^(set|shopt)$/.test(item.runs);
  const first = root.items.find((item) => !setsOptions(item));
  const before = text.slice(0, first?.start ?? text.length);
  const lines = before.split("\n");
  const indent = lines.pop() ?? "";
  // A comment just above the first statement belongs to it, unless it is the file's header.
  const above = lines.findLastIndex((line) => !/^\s*#/.test(line));
  const offset = indent.trim()
    ? before.length
    : lines.slice(0, above < 0 ? undefined : above + 1).reduce((sum, line) => sum + line.length + 1, 0);
  fix.insert(root, offset, `${block}\n\n`).shared = true;
}
