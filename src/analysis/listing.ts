/** Reads an `ls` command, and the filters after it, as the list of names that it stands for. */
import type { Node, Simple, Statement, Word } from "../syntax/tree.ts";
import { literal } from "../syntax/words.ts";
import { invocationOf, nameRunBy, readArguments, silencesErrors } from "./invocation.ts";

export interface NameFilter {
  pattern: string;
  /** Names that match are left out. */
  negated: boolean;
}

export interface Listing {
  command: Simple;
  operands: Word[];
  /** `-d`: a directory stands for itself, not for what it holds. */
  keepsDirectories: boolean;
  filters: NameFilter[];
  /** What makes the output differ from any glob's. */
  obstacle: { kind: "order" | "format" | "filter"; at: Node } | undefined;
}

/** A regular expression of plain characters, `.*`, classes and anchors, as a glob. */
function toGlob(expression: string, isFixed: boolean): string | undefined {
  if (isFixed) return /^[\w.-]+$/.test(expression) ? `*${expression}*` : undefined;
  const [, start, body, end] = /^(\^?)((?:[\w,=@%-]|\\\.|\.\*?|\[\w[\w-]*\])+)(\$?)$/.exec(expression) ?? [];
  const glob = body?.replace(/\\\.|\.\*?/g, (part) => (part === "." ? "?" : part === ".*" ? "*" : "."));
  return glob === undefined ? undefined : `${start ? "" : "*"}${glob}${end ? "" : "*"}`.replace(/\*+/g, "*");
}

function readFilter(stage: Statement): NameFilter[] | undefined {
  if (stage.type !== "simple" || stage.assignments.length > 0 || !stage.redirects.every(silencesErrors))
    return undefined;
  const { name, args } = invocationOf(stage);
  if ((name === "sort" || name === "cat") && args.length === 0) return [];
  const { flags, operands } = readArguments(args, "e");
  const expression = flags.get("e")?.value ?? literal(operands[0]);
  const isPlain =
    [...flags.keys()].every((flag) => "vEFe".includes(flag)) &&
    args.filter((word) => /^-\w*e/.test(literal(word) ?? "")).length <= 1;
  if (!/^[ef]?grep$/.test(name) || !isPlain || expression === undefined || operands.length !== (flags.has("e") ? 0 : 1))
    return undefined;
  const pattern = toGlob(expression, flags.has("F") || name === "fgrep");
  return pattern === undefined ? undefined : [{ pattern, negated: flags.has("v") }];
}

/** Nothing if the stages do not begin with `ls`. */
export function readListing([command, ...rest]: readonly Statement[]): Listing | undefined {
  if (command?.type !== "simple" || nameRunBy(command) !== "ls") return undefined;
  const { flags, operands } = readArguments(invocationOf(command).args, "", { permute: true });
  const isHarmless = (flag: string): boolean =>
    ["1", "d", "--directory"].includes(flag) ||
    (flag === "--color" && /^(never|none|no|auto)$/.test(flags.get(flag)?.value ?? ""));
  const unusual = [...flags.keys()].filter((flag) => !isHarmless(flag));
  const ordering = unusual.find((flag) => /^([trSXvUcuf]|--sort|--reverse)$/.test(flag));
  const order =
    flags.get(ordering ?? "")?.word ??
    command.assignments[0] ??
    rest.find((stage) => nameRunBy(stage) === "sort" && !readFilter(stage));
  const format = flags.get(unusual[0] ?? "")?.word ?? command.redirects.find((redirect) => !silencesErrors(redirect));
  const filter = rest.find((stage) => !readFilter(stage));
  return {
    command,
    operands,
    keepsDirectories: flags.has("d") || flags.has("--directory"),
    filters: rest.flatMap((stage) => readFilter(stage) ?? []),
    obstacle: order
      ? { kind: "order", at: order }
      : format
        ? { kind: "format", at: format }
        : filter && { kind: "filter", at: filter },
  };
}
