import { nameRunBy, silencesErrors } from "../../src/analysis/invocation.ts";
import { scriptOf, textOf } from "../../src/syntax/script.ts";
import type { Simple, Statement } from "../../src/syntax/tree.ts";
import { isOneArgument, literal } from "../../src/syntax/words.ts";

function findWithNuls(command: Simple): string | undefined {
  const { words, redirects } = command;
  const texts = words.map((word) => literal(word) ?? "");
  const last = words.at(-1);
  const expression = texts.findIndex(
    (text, index) =>
      index > 0 && /^([!(]|-[a-z])/.test(text) && !/^-(m(ax|in)depth|depth|xdev|mount|follow)$/.test(text),
  );
  // An unquoted expansion in the expression may hold any operator or action.
  const isHidden = words.some(
    (word, index) =>
      expression >= 0 && index >= expression && !isOneArgument(word) && !/^-/.test(texts[index - 1] ?? ""),
  );
  if (
    !last ||
    isHidden ||
    !redirects.every(silencesErrors) ||
    texts.some((text) => /^-(f?print[0f]|fprint|f?ls|exec(dir)?|ok(dir)?|delete|quit)$/.test(text))
  )
    return undefined;

  // With no action, `find` prints what its whole expression accepts. An added action binds only to the last test.
  const groups = !texts.includes("-print") && texts.some((text) => /^(-o|-or|,)$/.test(text));
  let spelled = "";
  let position = command.start;
  words.forEach((word, index) => {
    spelled +=
      scriptOf(word).text.slice(position, word.start) +
      (groups && index === expression ? "\\( " : "") +
      (texts[index] === "-print" ? "-print0" : textOf(word));
    position = word.end;
  });
  return (
    spelled +
    (groups ? " \\)" : "") +
    (texts.includes("-print") ? "" : " -print0") +
    scriptOf(last).text.slice(last.end, command.end)
  );
}

/** `find …`, or `find … | sort`, with a NUL after each name. */
export function printingNuls([find, sort, other]: readonly Statement[]): string | undefined {
  const found = find?.type === "simple" && !other ? findWithNuls(find) : undefined;
  if (!found || !sort) return found;
  return nameRunBy(sort) === "sort" && /^(\w+=\w+ )?sort( -[runV]+)*$/.test(textOf(sort))
    ? `${found} | ${textOf(sort)} -z`
    : undefined;
}
