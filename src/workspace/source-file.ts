import { attempt } from "#util";
import type { RepositoryFile, ShellcheckRc } from "../analysis/db/repository.ts";
import { SavedText } from "../text/saved-text.ts";
import { classify, shebangOf } from "./classify.ts";
import { type Content } from "./content.ts";
import { isCopied, isGenerated } from "./third-party.ts";

const MEGABYTE = 1024 * 1024;
const MOST_MEGABYTES = 5;
/** A string cannot be much longer, so a larger file is not even evidence. */
export const MOST_EVIDENCE_BYTES = 256 * MEGABYTE;

function utf16Of(head: Buffer): "utf-16le" | "utf-16be" | undefined {
  const start = head.toString("latin1", 0, 8);
  if (/^(?:\xff\xfe|(?:[^\0]\0){4})/.test(start)) return "utf-16le";
  return /^(?:\xfe\xff|(?:\0[^\0]){4})/.test(start) ? "utf-16be" : undefined;
}

/** What is known of a file from outside its own text. */
interface Circumstances {
  /** The user gave it as a script, though it may say nothing of itself. */
  presumedScript?: boolean;
  detached?: boolean;
  shellcheckRc?: ShellcheckRc;
  /** The user has said which shell scripts are for, which overrides the `shell=` of a `.shellcheckrc`. */
  shellIsGiven?: boolean;
  /** Says whether a text of this size may stay in memory, to spare reading it again. */
  mayKeep?: (size: number) => boolean;
}

export class SourceFile implements RepositoryFile {
  readonly kind: RepositoryFile["kind"];
  readonly shebang: string | undefined;
  readonly executable: boolean;
  readonly size: number;
  readonly unparsable: boolean;
  /** Why it is not the project's own code. */
  private readonly notOwn: string | undefined;
  readonly isEvidence: boolean;
  readonly detached: boolean;
  readonly shellcheckRc: ShellcheckRc | undefined;
  /** Why it is never parsed. */
  private readonly unfit: string | undefined;
  private readonly bytes: () => Buffer;
  private readonly utf16: string | undefined;
  private readonly mayKeep: (size: number) => boolean;
  private pinned: SavedText | undefined;

  constructor(
    readonly path: string,
    { size, executable, head: headBytes, tail, bytes }: Content,
    { presumedScript = false, detached = false, shellcheckRc, shellIsGiven, mayKeep = () => true }: Circumstances = {},
  ) {
    this.bytes = bytes;
    this.mayKeep = mayKeep;
    this.detached = detached;
    this.shellcheckRc = shellcheckRc;
    this.executable = executable;
    this.size = size;
    this.utf16 = utf16Of(headBytes);
    const head = this.utf16
      ? new TextDecoder(this.utf16).decode(headBytes)
      : headBytes.toString().replace(/^\ufeff/, "");
    this.shebang = shebangOf(head);
    this.kind = classify(path, head, tail.toString(), {
      presumedScript,
      shellcheckRc: shellIsGiven ? undefined : shellcheckRc?.text,
    });
    if (isCopied(path)) this.notOwn = "it is a copy of another project's file";
    else if (isGenerated(path, head)) this.notOwn = "it is generated";
    const binary = head.includes("\0") && (this.kind === "data" || /^[^\n]*\0/.test(head));
    if (binary) this.unfit = "it is a binary file";
    else if (this.utf16) this.unfit = "it is saved as UTF-16, which Bash cannot run";
    else if (size > MOST_MEGABYTES * MEGABYTE) this.unfit = `past a limit: larger than ${MOST_MEGABYTES} MB`;
    else if (/^[^\n]*\r[^\n]+\r[^\n]*$/.test(head))
      this.unfit = "its lines end in a carriage return alone, which Bash cannot run";
    this.unparsable = this.unfit !== undefined;
    this.isEvidence = !binary && size <= MOST_EVIDENCE_BYTES;
  }

  /** Why it is not edited, wherever it lies. A file that the user names may be another project's. */
  whyNotEdited(isNamed: boolean): string | undefined {
    return this.unfit ?? (isNamed ? undefined : this.notOwn);
  }

  read(): string {
    if (this.utf16) return new TextDecoder(this.utf16).decode(this.load()).replaceAll("\r\n", "\n");
    return (this.pinned || this.mayKeep(this.size) ? this.saved() : SavedText.decode(this.load())).text;
  }

  saved(): SavedText {
    return (this.pinned ??= SavedText.decode(this.load()));
  }

  private load(): Buffer {
    return attempt("read", this.path, this.bytes);
  }
}
