/** A client of the language server, for the tests and the benchmark. */
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

export class Editor {
  readonly child;
  readonly connection;
  /** What the server has asked to be shown. */
  readonly messages: string[] = [];
  private readonly documents = new Map<string, TextDocument>();
  private waiting = [];

  /** `command` is the arguments of Node. */
  constructor(
    private readonly root: string,
    command: string[],
    env = process.env,
  ) {
    this.child = spawn(process.execPath, command, { cwd: root, env, stdio: ["pipe", "pipe", "inherit"] });
    this.connection = createMessageConnection(
      new StreamMessageReader(this.child.stdout),
      new StreamMessageWriter(this.child.stdin),
    );
    this.connection.onNotification("window/showMessage", ({ message }) => void this.messages.push(message));
    this.connection.onNotification("textDocument/publishDiagnostics", (published) => {
      this.waiting = this.waiting.filter((take) => !take(published));
    });
    this.connection.listen();
  }

  async start(capabilities = {}) {
    await this.connection.sendRequest("initialize", { processId: null, rootUri: this.uri(""), capabilities });
    await this.connection.sendNotification("initialized", {});
    return this;
  }

  uri(path: string) {
    return path.startsWith("untitled:") ? path : pathToFileURL(join(this.root, path)).href;
  }

  /** The next diagnostics of the document's present version that pass the test. */
  diagnostics(path: string, passes: (diagnostics) => boolean = () => true) {
    const uri = this.uri(path);
    return new Promise<{ message: string }[]>((resolve) =>
      this.waiting.push((published) => {
        const isCurrent = published.uri === uri && published.version === this.documents.get(uri)?.version;
        return isCurrent && passes(published.diagnostics) && (resolve(published.diagnostics), true);
      }),
    );
  }

  /** Opens the document or replaces its text, and gives its diagnostics. */
  type(path: string, text = readFileSync(join(this.root, path), "utf8")) {
    const uri = this.uri(path);
    const version = (this.documents.get(uri)?.version ?? 0) + 1;
    this.documents.set(uri, TextDocument.create(uri, "sh", version, text));
    if (version === 1)
      this.connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri, languageId: "sh", version, text },
      });
    else
      this.connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
    return this.diagnostics(path);
  }

  close(path: string) {
    this.documents.delete(this.uri(path));
    return this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uri(path) } });
  }

  /** `line` counts from 1. */
  actions(path: string, line: number, only?: string[]) {
    const position = { line: line - 1, character: 0 };
    return this.connection.sendRequest("textDocument/codeAction", {
      textDocument: { uri: this.uri(path) },
      range: { start: position, end: position },
      context: { diagnostics: [], only },
    });
  }

  /** The texts that an action's edit would give, by path. */
  result({ edit }) {
    const files =
      edit.documentChanges?.map(({ textDocument, edits }) => [textDocument.uri, edits]) ?? Object.entries(edit.changes);
    return Object.fromEntries(
      files.map(([uri, edits]) => {
        const document =
          this.documents.get(uri) ?? TextDocument.create(uri, "sh", 0, readFileSync(fileURLToPath(uri), "utf8"));
        return [uri.replace(`${this.uri("")}/`, ""), TextDocument.applyEdits(document, edits)];
      }),
    );
  }

  /** Gives the server's exit status. */
  async stop() {
    const exited = new Promise((resolve) => this.child.on("exit", resolve));
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    return exited;
  }
}
