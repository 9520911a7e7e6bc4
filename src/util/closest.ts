import { diffChars } from "diff/lib/diff/character.js";

/** The name that shares most of its letters, in order, with what was typed. */
export function closest(typed: string, names: readonly string[], least = 0.55): string | undefined {
  const scored = names.map((name) => {
    const shared = diffChars(typed, name).reduce((sum, part) => sum + (part.added || part.removed ? 0 : part.count), 0);
    return { name, score: (2 * shared) / (typed.length + name.length) };
  });
  return scored.filter(({ score }) => score >= least).sort((a, b) => b.score - a.score)[0]?.name;
}
