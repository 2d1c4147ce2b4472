// Gives a served `.pl` file the language of Prolog, since VS Code takes it for Perl.

import * as vscode from "vscode";

/** Each is changed once, so that a user who changes it back is left alone. */
const seen = new WeakSet<vscode.TextDocument>();

export async function setPrologMode(document: vscode.TextDocument): Promise<void> {
  if (document.languageId !== "perl" || seen.has(document)) return;
  seen.add(document);
  if (!vscode.workspace.getConfiguration("dcgen").get("prologMode") || isMeantAsPerl(document))
    return;
  // Another extension's Prolog comes first, so that its own features work.
  const hasProlog = (await vscode.languages.getLanguages()).includes("prolog");
  if (!document.isClosed)
    await vscode.languages.setTextDocumentLanguage(document, hasProlog ? "prolog" : "dcg");
}

function isMeantAsPerl(document: vscode.TextDocument): boolean {
  const files = vscode.workspace.getConfiguration("files", document);
  return Object.entries(files.get<Record<string, string>>("associations") ?? {}).some(
    ([pattern, language]) =>
      language === "perl" && vscode.languages.match({ pattern: `**/${pattern}` }, document) > 0,
  );
}
