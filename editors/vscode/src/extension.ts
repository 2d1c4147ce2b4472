// Wires the server, the panel, the views and the tests to VS Code.

import * as vscode from "vscode";
import { ExampleTests } from "./examples";
import { Panel } from "./panel";
import type { Query } from "./protocol";
import { Server } from "./server";
import { Views } from "./views";

export function activate(context: vscode.ExtensionContext): void {
  const server: Server = new Server(context.extensionUri, async (command, argument) => {
    const uri = vscode.Uri.parse(String(argument.uri));
    if (command === "dcgen.generate")
      await panel.open(uri, { kind: "form", text: String(argument.form) });
    else if (command === "dcgen.parse")
      await panel.open(uri, { kind: "sentence", text: String(argument.sentence) });
    else if (command === "dcgen.examples")
      await panel.open(uri, tests.queries(uri.toString(), Number(argument.line))[0]);
    else if (command === "dcgen.cover") await server.write(command, argument);
    else await views.show(argument);
  });
  const tests = new ExampleTests(server);
  const panel = new Panel(context.extensionUri, server, tests);
  const views = new Views(server);

  const ask =
    (kind: Query["kind"]) =>
    async ({ document, selection }: vscode.TextEditor) => {
      const text = await vscode.window.showInputBox({
        prompt: kind === "sentence" ? "Sentence" : "Logical form",
        value: document.getText(selection),
      });
      if (text !== undefined) await panel.open(document.uri, { kind, text });
    };
  const show = (view: string) => (editor: vscode.TextEditor) =>
    views.show({ uri: editor.document.uri.toString(), view });

  context.subscriptions.push(
    server,
    tests,
    onGrammar(server, "dcgen.openPanel", (editor) => panel.open(editor.document.uri)),
    onGrammar(server, "dcgen.askForm", ask("form")),
    onGrammar(server, "dcgen.askSentence", ask("sentence")),
    onGrammar(server, "dcgen.askSteps", ask("steps")),
    onGrammar(server, "dcgen.addExamples", (editor) =>
      server.write("dcgen.cover", { uri: editor.document.uri.toString() }),
    ),
    onGrammar(server, "dcgen.showInverted", show("inverted")),
    onGrammar(server, "dcgen.showStates", show("states")),
    onGrammar(server, "dcgen.showDiagnostic", (editor) => views.showDiagnostics(editor)),
    vscode.commands.registerCommand("dcgen.restart", () => server.restart()),
    vscode.workspace.registerTextDocumentContentProvider("dcgen", views),
    vscode.workspace.registerTextDocumentContentProvider("dcgen-diagnostic", views),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration("dcgen")) await server.reconfigure(event);
    }),
    vscode.window.onDidChangeActiveTextEditor(async (editor) => {
      if (editor && server.documents.isServed(editor.document))
        await panel.follow(editor.document.uri);
    }),
    server.onDidTest((tested) => {
      tests.update(tested);
    }),
    server.onDidAnalyse(async () => {
      views.refresh();
      await panel.refresh();
    }),
  );
  server.documents.review();
}

/** A command on the active grammar, or else on one that is visible. */
function onGrammar(
  server: Server,
  name: string,
  run: (editor: vscode.TextEditor) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async () => {
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    const editor = editors.find((it) => it && server.documents.isServed(it.document));
    if (editor) await run(editor);
    else
      void vscode.window.showInformationMessage(
        "Open a grammar first: a .dcg file, or Prolog with --> rules.",
      );
  });
}
