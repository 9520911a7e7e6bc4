import type { Node, Script, Span } from "#syntax";
import type { Checker } from "./builder.ts";

/** A ShellCheck warning about the idiom that a transform removes. */
export interface ShellcheckWarning {
  code: `SC${number}`;
  /** It is not about splitting, so a comment that silences it does not say that the splitting is wanted. */
  isAboutSyntax?: true;
  /** Whether the warning could still be given for this stretch of a script. */
  occursIn(script: Script, span: Span): boolean;
}

export interface Transform<Site extends Node = Node> extends Checker<Site> {
  id: string;
  /** One line, with no full stop. */
  summary: string;
  /** Markdown paragraphs: what is rewritten, and why. */
  description: string;
  /** For a commit message, which must be true whichever new forms the commit holds. Without it, the summary and the description serve. */
  commit?: { subject: string; why: string };
  /** A script that the transform rewrites safely, and the result. */
  example?: { before: string; after: string };
  /** Runs only when named, or with `-t all`. */
  optIn?: boolean;
  /** The Bash features that its edits use are read from the new text, as its author may not name them. */
  infersNeeds?: boolean;
  warnings?: readonly ShellcheckWarning[];
  /** A file whose text does not match has no site, and need not be parsed. */
  trigger: RegExp;
  /** Candidates, from this script's text alone. */
  sites(script: Script): readonly Site[];
}
