// Which documents the server gets: grammars, and all that they load, so that none is edited blindly.

import * as vscode from "vscode";
import type { DocumentSelector, LanguageClient } from "vscode-languageclient/node";
import { setPrologMode } from "./language";
import { hasGrammar, isPerl } from "./text";

/** VS Code takes a `.pl` file for Perl unless a Prolog extension is installed. */
const LANGUAGES = ["dcg", "prolog", "perl"];
/** Others, such as the old side of a diff, have no folder from which to load files. */
const SCHEMES = ["file", "untitled"];

/** A pattern can match at any depth, as in the search view. */
function patterns(setting: "include" | "exclude"): string[] {
  const given = vscode.workspace.getConfiguration("dcgen").get<string[]>(setting) ?? [];
  return given.map((pattern) => `**/${pattern.replaceAll("\\", "/").replace(/^\.?\//, "")}`);
}

function isGrammar(document: vscode.TextDocument): boolean {
  const isIn = (setting: "include" | "exclude"): boolean =>
    patterns(setting).some((pattern) => vscode.languages.match({ pattern }, document) > 0);
  if (!SCHEMES.includes(document.uri.scheme) || isIn("exclude")) return false;
  if (document.languageId === "dcg" || isIn("include")) return true;
  if (!LANGUAGES.includes(document.languageId)) return false;
  const text = document.getText();
  return !(document.languageId === "perl" && isPerl(text)) && hasGrammar(text);
}

export class Documents implements vscode.Disposable {
  private client: LanguageClient | undefined;
  /** The documents that the server has been told of. */
  private readonly served = new Set<vscode.TextDocument>();
  /** The files of the open grammars. */
  private loaded = new Set<string>();
  private readonly subscriptions = [
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (this.isWanted(document)) this.open(document);
    }),
    vscode.workspace.onDidChangeTextDocument((event) => {
      this.change(event);
    }),
    vscode.workspace.onDidSaveTextDocument((document) => {
      if (this.served.has(document)) this.send("didSave", document);
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      this.close(document);
    }),
  ];

  /** `wake` is called when there is a grammar, and no server to take it. */
  constructor(private readonly wake: () => void) {}

  /** The documents for which VS Code may ask the server. It has no answer for those not served. */
  static selector(): DocumentSelector {
    return [
      ...SCHEMES.flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
      ...patterns("include").map((pattern) => ({ scheme: "file", pattern })),
      { scheme: "dcgen" },
    ];
  }

  isServed(document: vscode.TextDocument): boolean {
    return this.served.has(document) || this.isWanted(document);
  }

  connect(client: LanguageClient | undefined): void {
    this.client = client;
    this.served.clear();
    this.loaded.clear();
    this.announce();
    if (client) this.review();
  }

  setLoaded(uris: vscode.Uri[]): void {
    this.loaded = new Set(uris.map(String));
    for (const document of vscode.workspace.textDocuments) {
      if (this.loaded.has(document.uri.toString())) this.open(document);
    }
  }

  /** Serves the documents that are wanted. */
  review(): void {
    for (const document of vscode.workspace.textDocuments) {
      if (this.isWanted(document)) this.open(document);
    }
  }

  /** Serves a file again whose tab has been closed. It needs no new tab for that. */
  async reopen(uri: vscode.Uri): Promise<void> {
    if ([...this.served].some((it) => it.uri.toString() === uri.toString())) return;
    if (uri.scheme !== "file") throw new Error("The grammar was closed without being saved.");
    this.open(await vscode.workspace.openTextDocument(uri));
  }

  /** Serves the unsaved buffers of some files, and tells whether there were any to add. */
  serveUnsaved(uris: vscode.Uri[]): boolean {
    const files = new Set(uris.map(String));
    const unsaved = vscode.workspace.textDocuments.filter(
      (it) => it.isDirty && files.has(it.uri.toString()) && !this.served.has(it),
    );
    for (const document of unsaved) this.open(document);
    return unsaved.length > 0;
  }

  private isWanted(document: vscode.TextDocument): boolean {
    return this.loaded.has(document.uri.toString()) || isGrammar(document);
  }

  private open(document: vscode.TextDocument): void {
    if (!this.client) this.wake();
    if (!this.client || this.served.has(document)) return;
    this.served.add(document);
    this.notify("didOpen", this.client.code2ProtocolConverter.asOpenTextDocumentParams(document));
    this.announce();
    void setPrologMode(document);
  }

  private change(event: vscode.TextDocumentChangeEvent): void {
    const { document, contentChanges } = event;
    if (contentChanges.length === 0) return;
    if (this.client && this.served.has(document)) {
      const converter = this.client.code2ProtocolConverter;
      this.notify(
        "didChange",
        converter.asChangeTextDocumentParams(event, document.uri, document.version),
      );
    } else if (this.isWanted(document)) this.open(document);
  }

  private close(document: vscode.TextDocument): void {
    if (!this.served.delete(document)) return;
    this.send("didClose", document);
    this.announce();
  }

  private send(method: string, document: vscode.TextDocument): void {
    this.notify(method, { textDocument: { uri: document.uri.toString() } });
  }

  /** The client reports a failure itself. */
  private notify(method: string, params: object): void {
    this.client?.sendNotification(`textDocument/${method}`, params).catch(() => undefined);
  }

  /** The Generate button shows for these. As objects, the URIs are translated for a remote window. */
  private announce(): void {
    const uris = [...this.served].map((document) => document.uri);
    void vscode.commands.executeCommand("setContext", "dcgen.served", uris);
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
