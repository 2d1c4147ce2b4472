// What the package gets from Node or from the browser, and the compiler that all grammars share.

import { Compiler } from "./compiler.js";

/** What came of reading a path. */
export type File =
  | { text: string }
  | { bytes: string }
  | "missing"
  | "notAFile"
  | { tooLarge: number }
  | { unreadable: string };

interface Host {
  module: WebAssembly.Module;
  /** The path as the compiler wants it, with `/` between its parts. */
  pathOf(path: string | URL): string;
  readFile(path: string): File;
}

/** Each entry point sets it before any of its exports can be used. */
export let host: Host;
let shared: Compiler | undefined;

export function setHost(own: Host): void {
  host = own;
}

/**
 * After a trap it is a new one, which knows no grammar.
 * @internal
 */
export function compiler(): Compiler {
  if (!shared || shared.isBroken) shared = new Compiler(host.module);
  return shared;
}
