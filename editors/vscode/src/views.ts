// Read-only documents: the inverted grammar, the states, and diagnostics in full.

import * as vscode from "vscode";
import type { Shown } from "./protocol";
import type { Server } from "./server";

export class Views implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private diagnostics = "";
  readonly onDidChange = this.changed.event;

  constructor(private readonly server: Server) {}

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    if (uri.scheme === "dcgen-diagnostic") return this.diagnostics;
    const view = uri.path.split(".").pop();
    return (await this.server.run<Shown>("dcgen.show", { uri: uri.toString(), view })).text;
  }

  /** With a `state`, the view opens at that state. */
  async show(argument: Record<string, unknown>): Promise<void> {
    const { uri } = await this.server.run<Shown>("dcgen.show", argument);
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    const editor = await showBeside(
      await vscode.languages.setTextDocumentLanguage(document, "dcg"),
    );
    if (typeof argument.state !== "number") return;
    const offset = document
      .getText()
      .search(new RegExp(`^State ${String(argument.state)}\\b`, "m"));
    const heading = document.positionAt(offset);
    editor.selection = new vscode.Selection(heading, heading);
    editor.revealRange(editor.selection, vscode.TextEditorRevealType.AtTop);
  }

  async showDiagnostics({ document, selection }: vscode.TextEditor): Promise<void> {
    const texts = this.server.renderedDiagnostics(document.uri, selection.active.line);
    this.diagnostics = texts.join("\n") || "This file has no diagnostics.\n";
    const uri = vscode.Uri.parse("dcgen-diagnostic:/diagnostics.txt");
    this.changed.fire(uri);
    await showBeside(await vscode.workspace.openTextDocument(uri));
  }

  refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme === "dcgen") this.changed.fire(uri);
    }
  }
}

async function showBeside(document: vscode.TextDocument): Promise<vscode.TextEditor> {
  return vscode.window.showTextDocument(document, {
    viewColumn: vscode.ViewColumn.Beside,
    preview: true,
  });
}
