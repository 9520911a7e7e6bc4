/** What a user's transform is given and gives back. All of it is frozen: `types/index.d.ts` shows any change. */
import type { Reason } from "#fix";
import type { Answer, Feature, Origin, ShellOption } from "#model";
import type {
  Assignment,
  FunctionDefinition,
  Node,
  Part,
  Place,
  Scope,
  Script,
  Simple,
  Span,
  Statement,
  Word,
} from "#syntax";

export interface TransformDefinition<Site extends Node = Node, Reasons extends string = string> {
  /** In lower case, with hyphens. */
  id: string;
  /** One line, with no full stop. It is also a finding's message, unless `fix.report` gives one. */
  summary: string;
  /** Markdown paragraphs for `explain` and for commit messages. */
  description?: string;
  example?: { before: string; after: string };
  /** Runs only when named, or with `-t all`. */
  optIn?: boolean;
  /** All that `fix.hazard` may give, by id. */
  reasons?: Readonly<Record<Reasons, Reason>>;
  /** A file whose text does not match is not searched. */
  trigger?: RegExp;
  /** A tree-sitter query over tree-sitter-bash's nodes. Give this or `sites`. */
  query?: string;
  /** The candidates in one script's typed tree. */
  sites?(script: Script): readonly Site[];
  /** Names the hazards and makes the edits. If it does neither, there is no finding. It must not catch errors. */
  check(context: CheckContext<Site, Reasons>): void;
}

export interface CheckContext<Site extends Node = Node, Reasons extends string = string> {
  /** What `sites` gave, or the query's `@site`. */
  site: Site;
  /** The first node of each of the query's captures. */
  captures: Readonly<Record<string, Node>>;
  /** All of them, for a capture with `*` or `+`. */
  captureLists: Readonly<Record<string, readonly Node[]>>;
  model: Model;
  fix: Fix<Reasons>;
}

export interface Fix<in Reasons extends string = string> {
  /** Gives the finding a message of its own, and perhaps another place. */
  report(message: string, at?: Node): void;
  /** Records a reason, unless the answer is no. A manual one may end the check, so call `report` and `covers` first. */
  hazard(reason: Reasons, answer: Answer | Place | false): void;
  /** Records a manual reason, and ends the check. */
  decline(reason: Reasons, answer?: Answer | Place): never;
  /** Ends the check if a manual reason has been recorded. */
  stopIfBlocked(): void;
  /** Leaves the rewrite for `--thorough`. */
  wordy(why: string, condition?: boolean): void;
  /** Keeps other transforms from reporting this code as manual. */
  covers(node: Node): void;
  /** Names a Bash feature that the new text uses. The common ones are seen without this. */
  needs(feature: Feature): void;
  /** Says that a global or a function changes in a way that other files would notice. */
  changesInterface(): void;
  /** The first candidate that no script mentions, or for which `isReusable` holds. */
  freshName(
    candidates: readonly string[],
    options?: { owner?: string; isReusable?: (name: string) => boolean },
  ): string;
  /** Replaces a node of any file, or another span of that file. Set `shared` on an edit that several findings may make. */
  replace(node: Node, text: string, span?: Span): { shared?: boolean };
  insert(node: Node, offset: number, text: string): { shared?: boolean };
}

/** The text that a word may give. */
export interface Value {
  /** With `\0` for each part that is not known. */
  possibleTexts(): string[];
  mayBeEmpty(): boolean;
  /** Where the repository has text that matches and may end up in the value. */
  constantMatching(pattern: RegExp): Node | undefined;
  /** Where part of the value comes from one of these origins. */
  comesFrom(...origins: Origin[]): Node | undefined;
  /** Where part of it comes from outside the scripts, other than a number or an unset variable. */
  unshownPart(): Node | undefined;
}

/** One place where a variable is read or written. */
export interface Access {
  node: Node;
  reads: boolean;
  writes: "wholly" | "partly" | "no";
}

/** Questions about the whole repository. An `Answer` is falsy only for a certain no. */
export interface Model {
  valueOf(part: Exclude<Part, { type: "double" }>): Value;
  /** Where Bash splits the word, the value of any one of the results. */
  valueOfWord(word: Word): Value;
  /** Every access of the variable that an assignment writes, across functions and files. */
  variableAt(assignment: Assignment): { accesses: readonly Access[] };
  /** The writes whose value a variable may hold at a node, and any `source` of an unknown file that may have set it. */
  definitionsAt(
    name: string,
    at: Node,
  ): { writes: readonly Access[]; unresolvedSources: readonly Simple[]; overflowed: boolean };
  /** A read that may see the value which a variable has after a node. */
  readAfter(name: string, node: Node): Answer;
  /** A write that may come between two nodes of one scope. The arguments are the variable `@`. */
  writeBetween(name: string, from: Node, to: Node): Answer;
  /** Where, among the nodes that pass the test, a computed name may stand for this variable. */
  computedAccessTo(scripts: readonly Script[], name: string, test: (node: Node) => boolean): Answer;

  /** The definitions that a command's name may have at a node. */
  functionsNamed(name: string, at: Node): readonly FunctionDefinition[];
  /** The commands that may run a function, or source a file. Only a `direct` or `source` one is certain. */
  callersOf(scope: Scope): readonly { command: Simple; how: "direct" | "computed" | "chosen" | "passed" | "source" }[];
  /** A function or an alias that stands in for one of these commands. */
  shadowOf(at: Node, ...names: string[]): Answer;

  /** Where an option such as `errexit` is turned on, if it may be on at a node. */
  mayBeOn(option: ShellOption, at: Node): Answer;
  changedIfs(at: Node): Answer;
  /** What depends on a statement's exit status: a test, `$?`, a caller or `set -e`. */
  statusUse(statement: Statement): Answer;
  /** Where a statement reads `$?` or `PIPESTATUS` of the command before it, itself or in what it calls. */
  readOfPreviousStatus(statement: Node): Answer;
  /** Where `set -e` or an `ERR` trap is set up, if a failure of the statement may trigger it. */
  errexitFor(statement: Statement): Answer;

  /** The node's file, those that source it, and all that they source. */
  closureScripts(at: Node): readonly Script[];
  /** The files that have certainly been sourced by the time that a node runs, earliest first. */
  sourcedBefore(at: Node): readonly Script[];
  /** Every text file that holds some text. A script comes with its tree. */
  filesContaining(text: string): readonly { path: string; text: string; script: Script | undefined }[];
  /** Every text file of this name, in any folder. */
  filesNamed(name: string): readonly { path: string; text: string }[];
  /** Whether the node's file is there to be sourced. */
  isInLibrary(node: Node): boolean;
  /** Whether code outside the repository may source it. */
  isInPublicLibrary(node: Node): boolean;
  /** Whether users seem meant to edit it. */
  isInSettingsFile(node: Node): boolean;
  dialectAt(node: Node): "bash" | "sh";
  /** Whether the target Bash has a feature. */
  supports(feature: Feature): boolean;
}
