// The Generate panel, as the extension sees it.

import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient";
import { fill } from "./answers";
import type { ExampleTests } from "./examples";
import type { Answer, PanelMessage, Query } from "./protocol";
import type { Server } from "./server";

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private grammar: vscode.Uri | undefined;
  private query: Query = { kind: "form", text: "" };
  private latestRequest = 0;
  /** Whether the next new query is to put the cursor in the input. */
  private takesFocus = false;
  private readonly lit = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.stackFrameHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.infoForeground"),
  });

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
    private readonly tests: ExampleTests,
  ) {}

  async open(grammar: vscode.Uri, query?: Query): Promise<void> {
    this.grammar = grammar;
    this.query = query ?? this.query;
    this.takesFocus = true;
    if (!this.panel) {
      // It asks for its first answer when it is ready.
      this.panel = this.create();
      return;
    }
    this.panel.reveal();
    await this.refresh(true);
  }

  /** Answers the same query for the grammar that the user has gone to. */
  async follow(grammar: vscode.Uri): Promise<void> {
    if (grammar.toString() === this.grammar?.toString()) return;
    this.grammar = grammar;
    await this.refresh();
  }

  /** Answers the query again, as after an edit to the grammar. */
  async refresh(isNewQuery = false): Promise<void> {
    if (!this.panel || !this.grammar) return;
    const request = ++this.latestRequest;
    const answer: Answer = {
      grammar: posix.basename(this.grammar.path),
      query: this.query,
      isNewQuery,
      takesFocus: isNewQuery && this.takesFocus,
      problems: [],
      examples: this.query.text.trim() === "" ? this.tests.queries(this.grammar.toString()) : [],
      forms: [],
    };
    if (isNewQuery) this.takesFocus = false;
    try {
      const uri = this.grammar.toString();
      await this.server.documents.reopen(this.grammar);
      await fill(answer, (command, argument) => this.server.run(command, { uri, ...argument }));
    } catch (error) {
      answer.problems.push(error instanceof Error ? error.message : String(error));
    }
    if (isNewQuery || request === this.latestRequest) await this.post(answer);
  }

  private async post(answer: Answer): Promise<void> {
    await this.panel?.webview.postMessage(answer);
  }

  /** Marks the rules of a step in the editors that show them. */
  private light(rules: Location[]): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const own = rules.filter((it) => isIn(editor, it)).map(rangeOf);
      editor.setDecorations(this.lit, own);
      const last = own.at(-1);
      if (last) editor.revealRange(last, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  private create(): vscode.WebviewPanel {
    const asset = (path: string): vscode.Uri => vscode.Uri.joinPath(this.extension, path);
    const panel = vscode.window.createWebviewPanel(
      "dcgen.panel",
      "Generate",
      vscode.ViewColumn.Beside,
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
        <link rel="stylesheet" href="${webview.asWebviewUri(asset("media/stepper.css")).toString()}">
      </head>
      <body>
        <header>
          <select id="kind" aria-label="Kind of input"><option value="form">Form</option><option value="sentence">Sentence</option><option value="steps">Steps</option></select>
          <input id="text" aria-label="Logical form or sentence" spellcheck="false">
        </header>
        <main id="results" aria-live="polite"></main>
        <script nonce="${nonce}" src="${webview.asWebviewUri(asset("dist/panel.js")).toString()}"></script>
      </body>
      </html>`;
    webview.onDidReceiveMessage(async (message: PanelMessage) => {
      if ("reveal" in message) return reveal(message.reveal);
      if ("light" in message) {
        this.light(message.light);
        return;
      }
      if ("prefer" in message)
        return this.server.write("dcgen.prefer", {
          uri: this.grammar?.toString(),
          ...message.prefer,
        });
      if ("query" in message) this.query = message.query;
      await this.refresh("ready" in message);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.light([]);
    });
    return panel;
  }
}

function isIn(editor: vscode.TextEditor, { uri }: Location): boolean {
  return editor.document.uri.toString() === vscode.Uri.parse(uri).toString();
}

function rangeOf({ range: { start, end } }: Location): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

async function reveal(location: Location): Promise<void> {
  const visible = vscode.window.visibleTextEditors.find((editor) => isIn(editor, location));
  await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), {
    viewColumn: visible?.viewColumn ?? vscode.ViewColumn.One,
    selection: rangeOf(location),
  });
}
