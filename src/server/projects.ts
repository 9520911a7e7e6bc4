/** The projects of the open documents. */
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { TextDocuments } from "vscode-languageserver/node";
import { Coordinates, type OpenDocument } from "./coordinates.ts";
import type { DocumentContext } from "./diagnostics.ts";
import { type DocumentLocation, locateDocument } from "./home.ts";
import { Project, type ServerOptions } from "./project.ts";

const projectKey = ({ key, cwd }: DocumentLocation): string => `${key}\0${cwd}`;

export class Projects {
  folders: readonly string[] = [];
  hasVersionedEdits = false;
  private readonly projects = new Map<string, Project>();

  constructor(
    private readonly documents: TextDocuments<TextDocument>,
    private readonly options: ServerOptions,
  ) {}

  hasChangedOnDisk(): boolean {
    return [...this.projects.values()].some((project) => project.hasChangedOnDisk());
  }

  /** Frees the projects that have no open document left. */
  prune(): void {
    const used = new Set(this.homes().map(({ home }) => projectKey(home)));
    for (const key of this.projects.keys()) if (!used.has(key)) this.projects.delete(key);
  }

  /** Gives what `use` makes of a document as it is now. Calls must not overlap, as they share the databases. */
  async withDocument<T>(uri: string, use: (context: DocumentContext) => Promise<T>): Promise<T> {
    const home = locateDocument(uri, this.folders);
    const project = this.projects.get(projectKey(home)) ?? new Project(home, this.options);
    this.projects.set(projectKey(home), project);
    // One file may be open under two names, and then the one that was asked about counts.
    const neighbours = this.homes()
      .filter((other) => other.home.key === home.key)
      .sort((a, b) => Number(a.uri === uri) - Number(b.uri === uri));
    const open = new Map<string, OpenDocument>(neighbours.map((other) => [other.home.path, other]));
    try {
      const state = await project.stateWith(new Map(Array.from(open, ([path, { text }]) => [path, Buffer.from(text)])));
      const coordinates = new Coordinates(home.root, open, state.saved, this.hasVersionedEdits);
      return await use({ path: home.path, state, coordinates });
    } catch (error) {
      project.reset();
      throw error;
    }
  }

  private homes(): (OpenDocument & { home: DocumentLocation })[] {
    return this.documents.all().flatMap((document) => {
      const { uri, version } = document;
      try {
        return { uri, version, text: document.getText(), home: locateDocument(uri, this.folders) };
      } catch {
        // It names a folder, say. The error is shown when that document itself is checked.
        return [];
      }
    });
  }
}
