// The %@example and %@reject lines of open grammars, in the Test Explorer.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { Examples } from "./protocol";
import type { Server } from "./server";

export class ExampleTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("dcgen", "Grammar examples");

  constructor(private readonly server: Server) {
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request) =>
      this.run(request),
    );
  }

  /** Lists the examples of a grammar. Each has its line as its id. */
  discover(document: vscode.TextDocument): void {
    const { uri } = document;
    const items = document
      .getText()
      .split(/\r\n|\r|\n/)
      .flatMap((text, line) => {
        const label = /^\s*%@((?:example|reject)\b.*)/.exec(text)?.[1];
        if (label === undefined) return [];
        const item = this.controller.createTestItem(String(line), label, uri);
        item.range = new vscode.Range(line, 0, line, text.length);
        return [item];
      });
    if (items.length === 0) {
      this.controller.items.delete(uri.toString());
      return;
    }
    const file =
      this.controller.items.get(uri.toString()) ??
      this.controller.createTestItem(uri.toString(), posix.basename(uri.path), uri);
    file.children.replace(items);
    this.controller.items.add(file);
  }

  /** Runs the example on a line, as its code lens does, and says how it went. */
  async runLine(uri: string, line: number): Promise<void> {
    const { examples } = await this.server.run<Examples>("dcgen.examples", { uri, line });
    for (const { passed, message } of examples) {
      void (passed
        ? vscode.window.showInformationMessage("The example holds.")
        : vscode.window.showErrorMessage(withoutLinks(message)));
    }
  }

  private async run(request: vscode.TestRunRequest): Promise<void> {
    const run = this.controller.createTestRun(request);
    const chosen = request.include ?? [...this.controller.items].map(([, file]) => file);
    const items = chosen.flatMap((item) =>
      item.parent ? [item] : [...item.children].map(([, child]) => child),
    );
    for (const item of items.filter((item) => !request.exclude?.includes(item))) {
      try {
        if (item.uri) await vscode.workspace.openTextDocument(item.uri);
        const argument = { uri: item.uri?.toString(), line: Number(item.id) };
        const [outcome] = (await this.server.run<Examples>("dcgen.examples", argument)).examples;
        run.appendOutput(
          `${outcome?.passed ? "passed" : "FAILED"}: line ${String(argument.line + 1)}\r\n`,
        );
        if (outcome?.passed) run.passed(item);
        else
          run.failed(item, new vscode.TestMessage(outcome?.message ?? "The line cannot be read."));
      } catch (error) {
        run.errored(item, new vscode.TestMessage(String(error)));
      }
    }
    run.end();
  }

  dispose(): void {
    this.controller.dispose();
  }
}

/** A notification makes a link of `[text](target)`, and grammar text must stay text. */
function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}
