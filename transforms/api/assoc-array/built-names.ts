/** Names that are built in another way than from the prefix, as `${kind}_tea` is, and that may be members. */
import { commandsNamed, literal, type Model, type Node, type Script, templateOf, textOf, type Word } from "#api";
import { arithmeticIn } from "./names.ts";

const operandsAfter = (words: readonly Word[], option: string): Word[] =>
  words.filter((_, index) => literal(words[index - 1]) === option);

/** The model lists the computed names that are expanded or assigned. These are unset, tested with `-v`, or in arithmetic. */
export function builtNameIn(
  model: Model,
  script: Script,
  prefix: string,
  isOther: (node: Node) => boolean,
): Node | undefined {
  const mayBeMember = (text: string): boolean => {
    const [start = ""] = text.split(/[\0{]/);
    return start.startsWith(prefix) || (start !== text && prefix.startsWith(start) && /\w/.test(text));
  };
  const names = [
    ...commandsNamed(script, "unset").flatMap(({ words }) => words.slice(1)),
    ...commandsNamed(script, "[", "test").flatMap(({ words }) => operandsAfter(words, "-v")),
    ...script
      .all("test")
      .flatMap(({ operands }) => operands.filter(({ start }) => /-v\s+$/.test(script.text.slice(start - 6, start)))),
  ];
  const expressions = arithmeticIn(script).map(({ word }) => word);
  const namesIn = (expression: Word): string[] => templateOf(expression).match(/[\w\0]*\0[\w\0]*/g) ?? [];
  return (
    names
      .filter(isOther)
      .find((word) => [textOf(word), ...model.valueOfWord(word).possibleTexts()].some(mayBeMember)) ??
    expressions.find((expression) =>
      namesIn(expression).some((name) => /[a-z_]/i.test(name) && !name.startsWith(prefix) && mayBeMember(name)),
    )
  );
}
