// The entry point for browsers and their workers.

import { setHost } from "./host.js";

const address = new URL("./dcgen.wasm", import.meta.url);
const response = await fetch(address);
if (!response.ok) throw new Error(`cannot load ${address.href}: ${response.statusText}`);

setHost({
  // Compiling the stream would need a server that knows the file's type.
  module: await WebAssembly.compile(await response.arrayBuffer()),
  pathOf: String,
  readFile: () => ({ unreadable: "a browser has no files; use Grammar.fromSource" }),
});

export * from "./index.js";
