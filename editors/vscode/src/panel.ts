// The Generate panel, as the extension sees it.

import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient";
import type { Answer, Generated, PanelMessage, Parsed, Query } from "./protocol";
import type { Server } from "./server";

/** A sentence with more forms than this shows the first ones. */
const MAX_FORMS = 10;

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private grammar: vscode.Uri | undefined;
  private query: Query = { kind: "form", text: "" };
  private latestRequest = 0;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {}

  async open(grammar: vscode.Uri, query?: Query): Promise<void> {
    this.grammar = grammar;
    this.query = query ?? this.query;
    if (this.panel) this.panel.reveal(undefined, true);
    else this.panel = this.create();
    await this.refresh(true);
  }

  /** Answers the query again, as after an edit to the grammar. */
  async refresh(isNewQuery = false): Promise<void> {
    if (!this.panel || !this.grammar) return;
    const request = ++this.latestRequest;
    const answer: Answer = {
      grammar: posix.basename(this.grammar.path),
      query: this.query,
      isNewQuery,
      problems: [],
      forms: [],
    };
    try {
      await this.fill(answer, this.grammar.toString());
    } catch (error) {
      answer.problems.push(error instanceof Error ? error.message : String(error));
    }
    if (isNewQuery || request === this.latestRequest) await this.post(answer);
  }

  private async post(answer: Answer): Promise<void> {
    await this.panel?.webview.postMessage(answer);
  }

  private async fill(answer: Answer, uri: string): Promise<void> {
    const { kind, text } = answer.query;
    if (text.trim() === "") return;
    let forms = [text];
    if (kind === "sentence") {
      const parsed = await this.server.run<Parsed>("dcgen.parse", { uri, sentence: text });
      answer.problems.push(...parsed.notes, ...(parsed.error ? [parsed.error] : []));
      if (parsed.forms.length > MAX_FORMS)
        answer.problems.push(`These are the first of ${String(parsed.forms.length)} forms.`);
      forms = parsed.forms.slice(0, MAX_FORMS);
    }
    answer.forms = await Promise.all(
      forms.map((form) => this.server.run<Generated>("dcgen.generate", { uri, form })),
    );
  }

  private create(): vscode.WebviewPanel {
    const asset = (path: string): vscode.Uri => vscode.Uri.joinPath(this.extension, path);
    const panel = vscode.window.createWebviewPanel(
      "dcgen.panel",
      "Generate",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [asset("dist"), asset("media")] },
    );
    const { webview } = panel;
    const nonce = randomUUID();
    webview.html = `<!DOCTYPE html>
      <html lang="en">
      <head>
        <meta charset="UTF-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
        <link rel="stylesheet" href="${webview.asWebviewUri(asset("media/panel.css")).toString()}">
      </head>
      <body>
        <header>
          <select id="kind" aria-label="Kind of input"><option value="form">Form</option><option value="sentence">Sentence</option></select>
          <input id="text" aria-label="Logical form or sentence" spellcheck="false">
        </header>
        <main id="results" aria-live="polite"></main>
        <script nonce="${nonce}" src="${webview.asWebviewUri(asset("dist/panel.js")).toString()}"></script>
      </body>
      </html>`;
    webview.onDidReceiveMessage(async (message: PanelMessage) => {
      if ("reveal" in message) return reveal(message.reveal);
      if ("query" in message) this.query = message.query;
      await this.refresh("ready" in message);
    });
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }
}

async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  const target = vscode.Uri.parse(uri);
  const visible = vscode.window.visibleTextEditors.find(
    (editor) => editor.document.uri.toString() === target.toString(),
  );
  await vscode.window.showTextDocument(target, {
    viewColumn: visible?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(start.line, start.character, end.line, end.character),
  });
}
