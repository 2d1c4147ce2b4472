// Runs the language server's features off the page's thread, so that they can be stopped.

import type { TextDocumentItem } from "vscode-languageserver-types";
import { Compiler } from "../../../javascript/lib/compiler";

export interface Order {
  module: WebAssembly.Module;
  /** Only if they have changed since this worker's last order. */
  files?: TextDocumentItem[];
  /** One of those in `server/src/session.rs`. Without one, the reply has the quick diagnostics. */
  request?: unknown;
}

export type Reply = { result: unknown } | { error: string };

let compiler: Compiler | undefined;
let files: TextDocumentItem[] = [];
/** Those of the quick checks, if the compiler has read the files. */
let diagnostics: unknown;

function answer(order: Order): unknown {
  if (order.files || compiler?.isBroken) diagnostics = undefined;
  if (!compiler || compiler.isBroken) compiler = new Compiler(order.module);
  files = order.files ?? files;
  diagnostics ??= compiler.send({ editor: { edit: files } });
  return order.request ? compiler.send({ editor: order.request }) : diagnostics;
}

self.onmessage = ({ data }: MessageEvent<Order>) => {
  try {
    self.postMessage({ result: answer(data) } satisfies Reply);
  } catch (error) {
    self.postMessage({ error: (error as Error).message } satisfies Reply);
  }
};
