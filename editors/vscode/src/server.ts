// Finds the server, runs it, and sends it commands.

import { chmodSync, existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, type Middleware } from "vscode-languageclient/node";

const PROGRAM = process.platform === "win32" ? "dcgen.exe" : "dcgen";
/** VS Code takes a `.pl` file for Perl unless a Prolog extension is installed. */
const PROLOG_LANGUAGES = ["prolog", "perl"];

export function isGrammar(document: vscode.TextDocument): boolean {
  if (document.languageId === "dcg") return document.uri.scheme !== "dcgen";
  return PROLOG_LANGUAGES.includes(document.languageId) && /^[a-z'].*-->/m.test(document.getText());
}

/** VS Code itself hides an untrusted workspace's value of the setting. */
function findServer(extension: vscode.Uri): string | undefined {
  const chosen = vscode.workspace.getConfiguration("dcgen").get<string>("serverPath");
  const folders = (process.env.PATH ?? "").split(delimiter).filter(isAbsolute);
  const onPath = (name: string): string[] => folders.map((folder) => join(folder, name));
  if (chosen) return (isAbsolute(chosen) ? [chosen] : onPath(chosen)).find(existsSync);
  const bundled = join(extension.fsPath, "server", PROGRAM);
  if (!existsSync(bundled)) return onPath(PROGRAM).find(existsSync);
  try {
    chmodSync(bundled, 0o755);
  } catch {
    // A read-only installation has the mode that it needs.
  }
  return bundled;
}

export class Server implements vscode.Disposable {
  private client: LanguageClient | undefined;
  private starting: Promise<void> = Promise.resolve();
  /** The documents that the server has been told of. */
  private readonly served = new Set<string>();
  private readonly analysed = new vscode.EventEmitter<vscode.Uri>();
  private readonly rendered = new Map<string, string[]>();
  readonly onDidAnalyse = this.analysed.event;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly intercept: (
      command: string,
      argument: Record<string, unknown>,
    ) => Promise<void>,
  ) {}

  /** Starts the server, or starts it again. */
  restart(): Promise<void> {
    this.starting = this.starting
      .then(() => this.start())
      .catch((error: unknown) => {
        void vscode.window.showErrorMessage(`dcgen could not start: ${String(error)}`);
      });
    return this.starting;
  }

  private async start(): Promise<void> {
    await this.client?.dispose().catch(() => undefined);
    this.client = undefined;
    this.served.clear();
    const command = findServer(this.extension);
    if (!command) {
      void vscode.window.showErrorMessage(
        "The dcgen program was not found. Run `cargo install --path .` in dcgen's source folder, " +
          "or set dcgen.serverPath to its full path. Then run “dcgen: Restart the Server”.",
      );
      return;
    }
    this.client = new LanguageClient(
      "dcgen",
      "dcgen",
      { command, args: ["lsp"] },
      {
        documentSelector: ["dcg", ...PROLOG_LANGUAGES].map((language) => ({ language })),
        initializationOptions: { richClient: true, commandLinks: true },
        markdown: { isTrusted: { enabledCommands: ["dcgen.show"] } },
        middleware: this.middleware(),
      },
    );
    this.client.onNotification("dcgen/didAnalyse", ({ uri }: { uri: string }) => {
      this.analysed.fire(vscode.Uri.parse(uri));
    });
    await this.client.start();
  }

  /** Makes the server ask for its settings again. */
  async reconfigure(): Promise<void> {
    await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: null });
  }

  /** A Prolog file is served from the moment that it has a grammar rule. */
  private middleware(): Middleware {
    return {
      didOpen: async (document, next) => {
        if (!isGrammar(document)) return;
        this.served.add(document.uri.toString());
        await next(document);
      },
      didChange: async (event, next) => {
        const { document } = event;
        if (this.served.has(document.uri.toString())) return next(event);
        if (!isGrammar(document) || !this.client) return;
        this.served.add(document.uri.toString());
        const opened = this.client.code2ProtocolConverter.asOpenTextDocumentParams(document);
        await this.client.sendNotification("textDocument/didOpen", opened);
      },
      didClose: async (document, next) => {
        if (this.served.delete(document.uri.toString())) await next(document);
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
    await this.starting;
    if (!this.client) throw new Error("the dcgen server is not running");
    return (await this.client.sendRequest(ExecuteCommandRequest.type, {
      command,
      arguments: [argument],
    })) as Result;
  }

  dispose(): void {
    void this.client?.dispose();
  }
}
