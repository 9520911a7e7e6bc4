/** The language server: the protocol's events, and when each document is checked. */
import { causeOf, yieldToEventLoop } from "#util";
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  type CodeAction,
  type CodeActionParams,
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  type InitializeResult,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import manifest from "../../package.json" with { type: "json" };
import { ACTION_KINDS, actionsFor, editFor, type Rewrite } from "./actions.ts";
import { checkDocument, diagnosticsOf } from "./diagnostics.ts";
import type { ServerOptions } from "./project.ts";
import { Projects } from "./projects.ts";

const POLL_MILLISECONDS = 1500;
/** In a large repository the wait grows, so that polling takes no more than this share of the time. */
const POLL_SHARE = 1 / 50;

export function serve(options: ServerOptions): void {
  new Server(options).listen();
}

class Server {
  private readonly connection = createConnection(process.stdin, process.stdout);
  private readonly documents = new TextDocuments(TextDocument);
  private readonly projects: Projects;
  /** The documents whose diagnostics may be out of date, in the order in which to check them. */
  private outdated = new Set<string>();
  private queue: Promise<unknown> = Promise.resolve();
  private isChecking = false;
  private resolvesEdits = false;
  private watchesFiles = false;
  /** For each document that cannot be checked, why. */
  private readonly errors = new Map<string, string>();

  constructor(options: ServerOptions) {
    this.projects = new Projects(this.documents, options);
  }

  listen(): void {
    const { connection, documents } = this;
    connection.onInitialize((parameters) => this.initialize(parameters));
    connection.onInitialized(() => this.watchDisk());
    connection.onDidChangeWatchedFiles(() => void this.lookAtDisk());
    connection.onCodeAction((parameters) => this.inTurn(() => this.codeActions(parameters)).catch(() => []));
    connection.onCodeActionResolve((action) => this.inTurn(() => this.resolve(action)));
    documents.onDidChangeContent(({ document }) => this.recheck(document.uri));
    documents.onDidSave(() => void this.lookAtDisk());
    documents.onDidClose(({ document: { uri } }) => {
      void connection.sendDiagnostics({ uri, diagnostics: [] });
      this.errors.delete(uri);
      this.recheck();
    });
    documents.listen(connection);
    connection.listen();
  }

  private initialize({ capabilities, workspaceFolders, rootUri }: InitializeParams): InitializeResult {
    const { workspace, textDocument } = capabilities;
    this.projects.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    this.projects.hasVersionedEdits = workspace?.workspaceEdit?.documentChanges === true;
    this.watchesFiles = workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
    const { dataSupport, resolveSupport } = textDocument?.codeAction ?? {};
    this.resolvesEdits = dataSupport === true && resolveSupport?.properties.includes("edit") === true;
    return {
      serverInfo: { name: manifest.name, version: manifest.version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeActionProvider: { codeActionKinds: ACTION_KINDS, resolveProvider: true },
      },
    };
  }

  /** An editor's watcher is quicker, but some have none, and none sees outside its own folders. */
  private watchDisk(): void {
    if (this.watchesFiles) {
      const watchers = [{ globPattern: "**/*" }];
      this.connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
    }
    const pollAfter = (milliseconds: number): void =>
      void setTimeout(
        () => void this.lookAtDisk().then((taken) => pollAfter(taken / POLL_SHARE)),
        Math.max(milliseconds, POLL_MILLISECONDS),
      ).unref();
    pollAfter(0);
  }

  /** Gives the milliseconds that it took. */
  private lookAtDisk(): Promise<number> {
    return this.inTurn(() => {
      const started = performance.now();
      if (this.projects.hasChangedOnDisk()) this.recheck();
      return performance.now() - started;
    }).catch(() => 0);
  }

  /** An edit to one file can change the verdicts in any other. */
  private recheck(...first: string[]): void {
    this.outdated = new Set([...first, ...this.outdated, ...this.documents.keys()]);
    if (!this.isChecking) void this.checkOutdated();
  }

  private async checkOutdated(): Promise<void> {
    this.isChecking = true;
    while (this.outdated.size > 0) {
      // Keystrokes that have already arrived are read first, so that only the last version is checked.
      await yieldToEventLoop();
      const [uri = ""] = this.outdated;
      this.outdated.delete(uri);
      await this.inTurn(() => this.publish(uri));
    }
    this.projects.prune();
    this.isChecking = false;
  }

  private async publish(uri: string): Promise<void> {
    const version = this.documents.get(uri)?.version;
    if (version === undefined) return;
    const diagnostics = await this.projects
      .withDocument(uri, async (context) => {
        const checked = await checkDocument(context);
        this.errors.delete(uri);
        return checked ? diagnosticsOf(checked, context) : [];
      })
      .catch((error: unknown) => (this.showOnce(uri, `shellshift: ${causeOf(error)}`), []));
    if (this.documents.get(uri)?.version === version)
      await this.connection.sendDiagnostics({ uri, version, diagnostics });
  }

  private async codeActions(parameters: CodeActionParams): Promise<CodeAction[]> {
    const { uri } = parameters.textDocument;
    const version = this.documents.get(uri)?.version;
    if (version === undefined) return [];
    return this.projects.withDocument(uri, async (context) => {
      const checked = await checkDocument(context);
      const actions = checked ? actionsFor(parameters, checked, context, { uri, version }) : [];
      if (this.resolvesEdits) return actions;
      for (const action of actions) action.edit ??= await editFor(action.data as Rewrite, context);
      return actions.filter(({ edit }) => edit);
    });
  }

  private async resolve(action: CodeAction): Promise<CodeAction> {
    const rewrite = action.data as Rewrite | undefined;
    if (action.edit || !rewrite) return action;
    const isCurrent = this.documents.get(rewrite.uri)?.version === rewrite.version;
    const edit = isCurrent && (await this.projects.withDocument(rewrite.uri, (context) => editFor(rewrite, context)));
    if (!edit)
      throw new ResponseError(LSPErrorCodes.ContentModified, "The scripts have changed since this was offered.");
    return { ...action, edit };
  }

  /** Work on the projects takes turns, as the engine pauses now and then with a database between snapshots. */
  private inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch((error: unknown) => this.connection.console.error(causeOf(error)));
    return result;
  }

  /** A bad config file would otherwise be reported at each keystroke. */
  private showOnce(uri: string, message: string): void {
    if (![...this.errors.values()].includes(message))
      void this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Error, message });
    this.errors.set(uri, message);
  }
}
