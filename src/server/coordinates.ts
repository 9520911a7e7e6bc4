/** From our paths and places to the protocol's. It counts UTF-16 units, and takes a lone `\r` for a line end. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Position, Location as ProtocolLocation, Range, WorkspaceEdit } from "vscode-languageserver/node";
import type { Location } from "../engine/plan.ts";
import type { SavedText } from "../text/saved-text.ts";
import type { Span } from "../text/span.ts";
import type { Splice } from "../text/splices.ts";

/** A document as it was when a request began. */
export interface OpenDocument {
  uri: string;
  version: number;
  text: string;
}

export class Coordinates {
  private readonly indexes = new Map<string, TextDocument>();

  constructor(
    private readonly root: string,
    private readonly open: ReadonlyMap<string, OpenDocument>,
    private readonly saved: (path: string) => SavedText,
    /** Whether the editor takes edits that name the version of their document. */
    private readonly hasVersionedEdits: boolean,
  ) {}

  locationOf({ path, line, column, endLine, endColumn }: Location): ProtocolLocation {
    const { lines } = this.saved(path);
    const span = { start: lines.offsetAt({ line, column }), end: lines.offsetAt({ line: endLine, column: endColumn }) };
    return { uri: this.uriOf(path), range: this.rangeOf(path, span) };
  }

  editOf(files: readonly { path: string; splices: readonly Splice[] }[]): WorkspaceEdit {
    const documentChanges = files.map(({ path, splices }) => {
      const saved = this.saved(path);
      const edits = splices.map((splice) => ({
        range: this.rangeOf(path, splice),
        newText: splice.text.replaceAll("\n", saved.endingOf(saved.lines.indexAt(splice.start))),
      }));
      return { textDocument: { uri: this.uriOf(path), version: this.open.get(path)?.version ?? null }, edits };
    });
    if (this.hasVersionedEdits) return { documentChanges };
    return { changes: Object.fromEntries(documentChanges.map(({ textDocument, edits }) => [textDocument.uri, edits])) };
  }

  private uriOf(path: string): string {
    return this.open.get(path)?.uri ?? pathToFileURL(join(this.root, path)).href;
  }

  private rangeOf(path: string, { start, end }: Span): Range {
    // Our text has no byte order mark. Most editors drop it too.
    const mark = this.open.get(path)?.text.startsWith("\ufeff") ? "\ufeff" : "";
    const index = this.indexes.get(path) ?? TextDocument.create("", "", 0, mark + this.saved(path).text);
    this.indexes.set(path, index);
    const positionAt = (offset: number): Position => index.positionAt(mark.length + offset);
    return { start: positionAt(start), end: positionAt(end) };
  }
}
