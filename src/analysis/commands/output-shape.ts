/** How items lie in a command's output. */
import type { Node } from "#syntax";
import type { Arguments } from "./arguments.ts";

export interface OutputShape {
  /** `lines` is one item a line, `words` is one line of them, and `columns` may be several on each of several lines. */
  layout: "nothing" | "lines" | "words" | "columns" | "unknown";
  /** A line may be empty. Of unknown output, this is only set where there is evidence either way. */
  blank?: boolean;
  /** The last line may lack its newline. */
  unterminated?: boolean;
  /** There is at most one line. */
  oneLine?: boolean;
  /** No item can hold a blank or a pattern, so reading lines gives exactly what splitting gave. */
  plain?: boolean;
  /** It is one value from outside, which nobody would put in an array except to have it split. */
  lone?: boolean;
  /** Its blanks are all spaces, so breaking it at spaces leaves no tab in an item. */
  onlySpaces?: boolean;
  /** Where the script writes out a pattern that may be printed. */
  pattern?: Node;
}

export const UNKNOWN_OUTPUT: OutputShape = { layout: "unknown", unterminated: true };
/** Parts of lines that are not known. Any of them may be empty. */
export const UNKNOWN_FIELDS: OutputShape = { ...UNKNOWN_OUTPUT, blank: true };
export const NO_OUTPUT: OutputShape = { layout: "nothing", plain: true };
export const LINES: OutputShape = { layout: "lines" };
export const NUMBERS: OutputShape = { layout: "lines", plain: true };
export const FIELDS: OutputShape = { layout: "lines", blank: true };
export const WORDS: OutputShape = { layout: "words", blank: true, unterminated: true };
export const COLUMNS: OutputShape = { layout: "columns", blank: true, unterminated: true };

export const isSideBySide = ({ layout }: OutputShape): boolean => layout === "words" || layout === "columns";

/** Text that pathname expansion acts on. */
export const GLOB = /[*?]|\[.*\]/;

/** `input` is the shape of the command's standard input. False stands for unknown output. */
export type OutputRule = (given: Arguments, input: OutputShape) => OutputShape | false;
