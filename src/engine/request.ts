/** What the engine is given. It touches no disk and starts no process, so these are passed in. */
import type { Transform } from "#fix";
import type { Database, DatabaseSettings } from "../analysis/db/database.ts";
import type { Repository } from "../analysis/db/repository.ts";
import type { FileChange } from "../text/file-change.ts";
import type { SavedText } from "../text/saved-text.ts";
import type { Catalogue } from "./catalogue.ts";
import type { Finding } from "./plan.ts";

export interface Sources extends Repository {
  /** The files to look for sites in, if they turn out to be scripts. Sorted. */
  readonly selected: readonly string[];
  /** True of those, and of any others that a rewrite may reach into. */
  mayEdit(path: string): boolean;
  /** Those of them that the user named one by one, and so expects to hear about. */
  readonly named: ReadonlySet<string>;
  /** The file as it was when first asked for. From then on `read` gives this text too, whatever is on disk. */
  saved(path: string): SavedText;
  /** The texts that an editor holds. `saved` gives these, and `read` does not. */
  readonly unsaved?: ReadonlyMap<string, string>;
}

/** A plain copy without `unsaved`, so that members can be replaced by spreading. */
export const viewOf = (sources: Sources): Sources => ({
  selected: sources.selected,
  named: sources.named,
  mayEdit: (path) => sources.mayEdit(path),
  paths: () => sources.paths(),
  links: () => sources.links?.() ?? [],
  open: (path) => sources.open(path),
  saved: (path) => sources.saved(path),
});

/** For each text, why Bash rejects it, or nothing if it does not. Gives nothing at all if there is no Bash to ask. */
export type SyntaxCheck = (texts: readonly string[]) => (string | undefined)[] | undefined;

/** Decides whether a rewrite is made. `preview` gives what it alone would change. */
export type Chooser = (finding: Finding, preview: () => FileChange[]) => boolean | Promise<boolean>;

/** Which rewrites are made, besides the safe ones that are not wordy. */
export interface Policy {
  unsafe: boolean;
  /** An unsafe rewrite is made if all its reasons are listed. */
  accept: readonly string[];
  /** Whether wordy rewrites are made too. */
  thorough: boolean;
}

export function isWanted({ verdict, hazards, wordy }: Finding, { unsafe, accept, thorough }: Policy): boolean {
  const isAccepted = unsafe || hazards.every(({ reason }) => accept.includes(reason));
  return verdict !== "manual" && isAccepted && (!wordy || thorough);
}

export interface Request extends DatabaseSettings, Policy {
  sources: Sources;
  transforms: readonly Transform[];
  /** Every transform, chosen or not. With it, a `# shellshift disable` that silences none of them gets a warning. */
  catalogue?: Catalogue;
  /** A finding that fails this test is left out, and its rewrite is not made. */
  selects?: (finding: Finding) => boolean;
  /** No reason will be shown, so the check of a manual site ends at its first. That saves 11%: see docs/figures.md. */
  verdictsOnly?: boolean;
  /** The database of each root, for a caller that keeps their answers from one request to the next. */
  databases?: Map<string | undefined, Database>;
  checkSyntax: SyntaxCheck;
  /** Asked once about each rewrite that would otherwise be made. */
  choose?: Chooser;
  /** The folder round a file that shares no shell with any other such folder. Without it there is one root. */
  rootOf?: (path: string) => string | undefined;
  /** Runs a slice of the work in such a way that the caller can cut it short, however long it takes. */
  interruptibly?: <T>(work: () => T) => T;
  onProgress?: (activity: string, done: number, total: number) => void;
}
