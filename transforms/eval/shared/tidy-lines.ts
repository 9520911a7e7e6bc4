import { indentOf } from "#fix";
import { Script } from "#syntax";

/**
 * Code for `eval` is laid out as a string: each line may end in a `;`, in case the lines are joined, and need not be
 * indented. This drops those, and lines up each statement with the first of its body.
 */
export function tidied(code: string): string {
  if (!code.includes("\n")) return code;
  const edits = new Script("", code).all("list").flatMap(({ items }) => {
    const wanted = items[0] && indentOf(items[0]);
    return items.flatMap((item) => {
      const indent = indentOf(item);
      return [
        ...(wanted && indent !== undefined
          ? [{ start: item.start - indent.length, end: item.start, text: wanted }]
          : []),
        ...(code.startsWith(";\n", item.end) ? [{ start: item.end, end: item.end + 1, text: "" }] : []),
      ];
    });
  });
  return edits
    .sort((a, b) => b.start - a.start)
    .reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), code);
}
