// The entry point for Node.

import { readFileSync, statSync } from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type File, setHost } from "./host.js";

/** As for the command. */
const MAX_FILE_BYTES = 64 << 20;

function readFile(path: string): File {
  try {
    const status = statSync(path);
    if (!status.isFile()) return "notAFile";
    if (status.size > MAX_FILE_BYTES) return { tooLarge: MAX_FILE_BYTES };
    // The kernel's endless pseudo-files claim to be empty.
    return { bytes: status.size === 0 ? "" : readFileSync(path, "latin1") };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ENOENT" || code === "ENOTDIR" ? "missing" : { unreadable: message };
  }
}

setHost({
  module: new WebAssembly.Module(readFileSync(new URL("dcgen.wasm", import.meta.url))),
  pathOf: (path) => (typeof path === "string" ? path : fileURLToPath(path)).replaceAll(sep, "/"),
  readFile,
});

export * from "./index.js";
