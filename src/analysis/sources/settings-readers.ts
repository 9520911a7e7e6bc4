/** Commands that set variables named in a file, and so do what sourcing a settings file would. */
import {
  commandsNamed,
  DECLARATIONS,
  descendants,
  isInFunction,
  nameRunBy,
  scopeOf,
  type Script,
  type Simple,
  type Word,
} from "#syntax";
import { piecesOf, solePiece } from "#words";
import { writesInScope } from "../bindings/accesses.ts";
import { declarationOf, makesLocal } from "../commands/builtins.ts";

/** Whether a word starts with a command's output, or with a variable that `read` fills. */
function startsWithData(word: Word): boolean {
  const [first] = piecesOf(word);
  if (first?.type === "substitution") return true;
  return (
    first?.type === "parameter" &&
    writesInScope(scopeOf(word), first.name).some(({ node }) => nameRunBy(node.parent) === "read")
  );
}

const READS_FILE = /^(cat|[ef]?grep|sed|g?awk|head|tail|cut|tr|)$/;

/** `eval "$(grep -v '^#' site.conf)"`, or `eval "$line"` in a loop that reads them. */
function evaluatesData({ words }: Simple): boolean {
  const code = words.length === 2 ? solePiece(words[1]) : undefined;
  if (code?.type !== "substitution") return code !== undefined && startsWithData(words[1] as Word);
  return READS_FILE.test(descendants(code, "simple")[0]?.runs ?? "-");
}

/** `export $(cat .env)`, or `export "$key=$value"` in a loop that reads them. */
function declaresData(command: Simple): boolean {
  const declaration = declarationOf(command);
  if (!declaration || (makesLocal(declaration) && isInFunction(command))) return false;
  return declaration.operands.some(startsWithData);
}

export const settingsReadersIn = (script: Script): Simple[] => [
  ...commandsNamed(script, ...DECLARATIONS).filter(declaresData),
  ...commandsNamed(script, "eval").filter(evaluatesData),
];
