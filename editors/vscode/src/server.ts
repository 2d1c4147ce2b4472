// Runs the server, and sends it commands.

import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  type Middleware,
  State,
} from "vscode-languageclient/node";
import { Documents } from "./documents";
import { findProgram } from "./program";
import type { Tested, Written } from "./protocol";

export class Server implements vscode.Disposable {
  private client: LanguageClient | undefined;
  private starting: Promise<void> = Promise.resolve();
  readonly documents = new Documents(() => void this.wake());
  private isWanted = false;
  private readonly analysed = new vscode.EventEmitter<vscode.Uri>();
  private readonly rendered = new Map<string, string[]>();
  private readonly tested = new vscode.EventEmitter<Tested>();
  readonly onDidAnalyse = this.analysed.event;
  readonly onDidTest = this.tested.event;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly intercept: (
      command: string,
      argument: Record<string, unknown>,
    ) => Promise<void>,
  ) {}

  /** Starts the server if it has never been started. */
  wake(): Promise<void> {
    return this.isWanted ? this.starting : this.restart();
  }

  /** Takes up changed settings. */
  async reconfigure(event: vscode.ConfigurationChangeEvent): Promise<void> {
    const affects = (name: string): boolean => event.affectsConfiguration(`dcgen.${name}`);
    if (this.isWanted && ["serverPath", "include", "exclude"].some(affects)) return this.restart();
    this.documents.review();
    await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: null });
  }

  /** Starts the server, or starts it again. */
  restart(): Promise<void> {
    this.isWanted = true;
    this.starting = this.starting
      .then(() => this.start())
      .catch((error: unknown) => {
        void vscode.window.showErrorMessage(
          `dcgen could not start: ${error instanceof Error ? error.message : String(error)}`,
        );
      });
    return this.starting;
  }

  private async start(): Promise<void> {
    await this.client?.dispose().catch(() => undefined);
    this.client = undefined;
    const command = await findProgram({
      // VS Code itself hides an untrusted workspace's value of the setting.
      chosen: vscode.workspace.getConfiguration("dcgen").get<string>("serverPath") ?? "",
      extension: this.extension.fsPath,
      workspace: vscode.workspace.isTrusted
        ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath
        : undefined,
      home: homedir(),
      searchPath: process.env.PATH ?? "",
      isWindows: process.platform === "win32",
    });
    const client = new LanguageClient(
      "dcgen",
      "dcgen",
      { command, args: ["lsp"] },
      {
        documentSelector: Documents.selector(),
        initializationOptions: { richClient: true, commandLinks: true },
        markdown: { isTrusted: { enabledCommands: ["dcgen.show"] } },
        middleware: this.middleware(),
      },
    );
    this.client = client;
    client.onNotification("dcgen/didAnalyse", ({ uri }: { uri: string }) => {
      this.analysed.fire(vscode.Uri.parse(uri));
    });
    client.onNotification("dcgen/didTest", ({ uri, examples }: Tested) => {
      this.tested.fire({ uri: vscode.Uri.parse(uri).toString(), examples });
    });
    client.onNotification("dcgen/didLoad", ({ uris }: { uris: string[] }) => {
      this.documents.setLoaded(uris.map((uri) => vscode.Uri.parse(uri)));
    });
    // The client starts a server that has died again, and that one knows no document.
    client.onDidChangeState(({ newState }) => {
      this.documents.connect(newState === State.Running ? client : undefined);
    });
    await client.start();
  }

  private middleware(): Middleware {
    const leftToDocuments = (): Promise<void> => Promise.resolve();
    return {
      didOpen: leftToDocuments,
      didChange: leftToDocuments,
      didSave: leftToDocuments,
      didClose: leftToDocuments,
      provideRenameEdits: async (document, position, name, token, next) => {
        const edit = await next(document, position, name, token);
        // An edit to a file that the server read from disk does not fit its unsaved buffer.
        const wasBlind = this.documents.serveUnsaved(edit?.entries().map(([uri]) => uri) ?? []);
        return wasBlind ? next(document, position, name, token) : edit;
      },
      handleDiagnostics: (uri, diagnostics, next) => {
        const texts = diagnostics.map(
          (it) => (it as { data?: { rendered?: string } }).data?.rendered ?? it.message,
        );
        this.rendered.set(uri.toString(), texts);
        next(uri, diagnostics);
      },
      executeCommand: (command, [argument]) =>
        this.intercept(command, argument as Record<string, unknown>),
    };
  }

  /** The diagnostics on a line as the command line draws them, or all if that line has none. */
  renderedDiagnostics(uri: vscode.Uri, line: number): string[] {
    const texts = this.rendered.get(uri.toString()) ?? [];
    const diagnostics = this.client?.diagnostics?.get(uri) ?? [];
    const here = texts.filter((_, index) => diagnostics[index]?.range.start.line === line);
    return here.length > 0 ? here : texts;
  }

  async run<Result>(command: string, argument: object): Promise<Result> {
    await this.wake();
    if (!this.client) throw new Error("the dcgen server is not running");
    return (await this.client.sendRequest(ExecuteCommandRequest.type, {
      command,
      arguments: [argument],
    })) as Result;
  }

  /** Runs a command by which the server writes examples, and shows what it could not do. */
  async write(command: string, argument: object): Promise<void> {
    const progress = { location: vscode.ProgressLocation.Window, title: "Writing examples" };
    try {
      const { notes } = await vscode.window.withProgress(progress, () =>
        this.run<Written>(command, argument),
      );
      if (notes.length > 0) void vscode.window.showInformationMessage(notes.join("; "));
    } catch (error) {
      void vscode.window.showErrorMessage(error instanceof Error ? error.message : String(error));
    }
  }

  dispose(): void {
    this.documents.dispose();
    void this.client?.dispose();
  }
}
