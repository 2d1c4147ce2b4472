// The %@example and %@reject lines of open grammars in the Test Explorer. Their results are those of
// the server's last analysis, as are their lenses and their diagnostics.

import { posix } from "node:path";
import * as vscode from "vscode";
import type { Example, Examples, Query, Tested } from "./protocol";
import type { Server } from "./server";

export class ExampleTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("dcgen", "Grammar examples");
  private readonly profile = this.controller.createRunProfile(
    "Run",
    vscode.TestRunProfileKind.Run,
    (request) => this.run(request),
  );
  /** By the URI of their file. */
  private readonly known = new Map<string, Example[]>();

  constructor(private readonly server: Server) {}

  /** The examples of a file that the panel can show, each by its form if it has one. */
  queries(uri: string, line?: number): Query[] {
    const all = this.known.get(uri) ?? [];
    const wanted = all.filter((it) =>
      line === undefined ? it.label.startsWith("example") : it.range.start.line === line,
    );
    return wanted.map(({ form, sentence }) =>
      form ? { kind: "form", text: form } : { kind: "sentence", text: sentence ?? "" },
    );
  }

  /** Lists the examples of a file with their results. Each has its number in the file as its id. */
  update({ uri, examples }: Tested): void {
    const before = this.known.get(uri) ?? [];
    this.known.set(uri, examples);
    if (examples.length === 0) {
      this.controller.items.delete(uri);
      return;
    }
    const address = vscode.Uri.parse(uri);
    const file =
      this.controller.items.get(uri) ??
      this.controller.createTestItem(uri, posix.basename(address.path), address);
    const items = examples.map(({ label, range: { start, end } }, index) => {
      const id = String(index);
      const item = file.children.get(id) ?? this.controller.createTestItem(id, label, address);
      item.label = label;
      item.range = new vscode.Range(start.line, start.character, end.line, end.character);
      return item;
    });
    file.children.replace(items);
    this.controller.items.add(file);
    // A run for each key would fill the history of runs.
    const results = (all: Example[]): string =>
      JSON.stringify(all.map(({ label, message }) => [label, message]));
    if (results(examples) === results(before)) return;
    // As a continuous run, it opens no view and takes no focus.
    const request = new vscode.TestRunRequest([file], undefined, this.profile, true, true);
    const run = this.controller.createTestRun(request, "Analysis", false);
    items.forEach((item, index) => {
      report(run, item, examples[index], false);
    });
    run.end();
  }

  private async run(request: vscode.TestRunRequest): Promise<void> {
    const run = this.controller.createTestRun(request);
    const chosen = request.include ?? [...this.controller.items].map(([, file]) => file);
    const items = chosen.flatMap((item) =>
      item.parent ? [item] : [...item.children].map(([, child]) => child),
    );
    for (const item of items.filter((item) => !request.exclude?.includes(item))) {
      try {
        if (item.uri) await this.server.documents.reopen(item.uri);
        const argument = { uri: item.uri?.toString(), line: item.range?.start.line };
        const [outcome] = (await this.server.run<Examples>("dcgen.examples", argument)).examples;
        report(run, item, outcome, true);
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

/** VS Code opens a peek view on a message. Unasked, that would get in the way of typing. */
function report(
  run: vscode.TestRun,
  item: vscode.TestItem,
  outcome: Example | undefined,
  isAsked: boolean,
): void {
  const message = outcome?.message ?? "The line cannot be read.";
  const output = outcome?.passed ? `passed: ${item.label}` : `FAILED: ${item.label}\n${message}`;
  run.appendOutput(`${output}\n`.replaceAll("\n", "\r\n"), undefined, item);
  if (outcome?.passed) run.passed(item);
  else run.failed(item, isAsked ? [new vscode.TestMessage(message)] : []);
}
